"""The pass that allows symbols, in which a long number is replaced by a name for it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from operator import itemgetter

from concordant_core._numbers.exact import Exact, naming, phases_of
from concordant_core._numbers.fixed_point.balls import Ball
from concordant_core._numbers.sums.monomials import UNIT
from concordant_core._numbers.sums.phases import ONE, ZERO, PhaseSum
from concordant_core._numbers.symbolic.symbols import (
    LEAST_BITS,
    MOST_BITS,
    Symbol,
    Symbolic,
    at,
    ball_of,
    first_bits,
    set_to,
)

_UNNAMED_TERMS = 4


@contextmanager
def allowing_symbols(given: Iterable[Exact]) -> Iterator[None]:
    """`given` has the input's numbers. The finer their angles, the smaller the numbers that they can make."""
    monomials = (m for value in given if isinstance(value, PhaseSum) for m in value.terms)
    finest = max((max(m[1], m[3]) for m in monomials), default=0).bit_length()
    with set_to(first_bits, min(LEAST_BITS + 3 * finest, MOST_BITS)), set_to(naming, _with_name):
        yield


class _Name(Symbol):
    def __init__(self, meaning: Exact) -> None:
        super().__init__(meaning)
        self._meaning = meaning

    def evaluate(self, bits: int) -> Ball:
        return ball_of(self._meaning, bits)

    def multiplied_out(self) -> Exact:
        return self._meaning

    def is_root_of(self, coefficients: Sequence[Exact]) -> bool:
        return not at(coefficients, self._meaning)


def _with_name(value: Exact) -> Exact:
    """A rational, and a rational multiple of a name. With those left outside, p and 1 - p have one name."""
    if isinstance(value, PhaseSum) and any(monomial[2] for monomial in value.terms):
        plain = first = value
    elif isinstance(value, Symbolic) and len(phases_of(value)) > _UNNAMED_TERMS:
        last = max(value.terms, key=lambda term: [symbol.serial for symbol in term])
        plain, first = (x if isinstance(x, PhaseSum) else ONE for x in (value.terms.get((), ZERO), value.terms[last]))
    else:
        return value
    constant = Fraction(plain.terms.get(UNIT, 0), plain.denominator)
    factor = Fraction(first.terms[max(first.terms, key=itemgetter(2, 3, 0, 1, 4))], first.denominator)
    with set_to(naming, None):
        return _named((value - constant) / factor) * factor + constant


@lru_cache(maxsize=4096)
def _named(value: Exact) -> Exact:
    name, mirror = _Name(value), value.conjugate()
    if hash(mirror) != hash(value) or mirror != value:
        name.mirror = _Name(mirror)
        name.mirror.mirror = name
    return name.value()

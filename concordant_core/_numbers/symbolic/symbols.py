"""Polynomials in symbols, which stand for numbers that are too long to multiply out or that need a square root.

Such a number is not zero if a ball around it misses zero. It is zero if its terms cancel, or if they do so once
its symbols are taken out. Where neither can be shown, the question raises `LongNumberError`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import count
from operator import attrgetter
from typing import Any, TypeAlias

from concordant_core._base.errors import LongNumberError
from concordant_core._base.limits import active_limits, applied
from concordant_core._numbers.exact import Exact, Scalar, naming, phases_of, rounded, shortened, size_of, times_i
from concordant_core._numbers.fixed_point.balls import Ball, TooCoarse
from concordant_core._numbers.fixed_point.rounding import decimal_text
from concordant_core._numbers.gaussian.rays import Pair
from concordant_core._numbers.sums.phases import ONE, PRODUCT_WORK, ZERO, as_exact
from concordant_core._numbers.vectors import total

LEAST_BITS, MOST_BITS = 128, 12_000
_SHOWN_DIGITS, _SHOWN_TERMS = 30, 64
# The factors of a product with more terms than this are given names first.
_UNNAMED_PRODUCT = 128

_serials = count()
# The first precision of the pass in progress, if it allows symbols.
first_bits: ContextVar[int | None] = ContextVar("symbols", default=None)


def symbols_allowed() -> bool:
    """A program cannot hold symbols, so they are made only in a pass that gives nothing but a verdict."""
    return first_bits.get() is not None


def precisions() -> tuple[int, int]:
    """The bits at which a ball is asked to miss zero: before any exact work, and after that has failed."""
    first = first_bits.get() or LEAST_BITS
    return first, min(8 * first, MOST_BITS)


@contextmanager
def set_to(variable: ContextVar[Any], value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


class Symbol(ABC):
    """A number that the `given` ones define. If `modulus` is set, it is this symbol times its `mirror`."""

    def __init__(self, *given: Exact) -> None:
        self.serial, self.mirror = next(_serials), self
        self.modulus: Exact | None = None
        self.earlier = {symbol for x in given if isinstance(x, Symbolic) for term in x.terms for symbol in term}
        self.balls: dict[int, Ball] = {}

    @abstractmethod
    def evaluate(self, bits: int) -> Ball:
        """The value's ball. Those of the earlier symbols are known by now."""

    @abstractmethod
    def is_root_of(self, coefficients: Sequence[Exact]) -> bool:
        """Whether the polynomial with these coefficients, which hold earlier symbols only, is zero here."""

    def multiplied_out(self) -> Exact | None:
        """The value in earlier symbols, if it has such a form."""
        return None

    def value(self) -> Exact:
        return Symbolic({(self,): ONE})


Term: TypeAlias = tuple[Symbol, ...]


class Symbolic(Exact):
    """A sum of products of symbols, each in the order of their serials and with a coefficient that has none."""

    __slots__ = ("_hash", "_near", "_nonzero", "terms")

    def __init__(self, terms: dict[Term, Exact]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._nonzero: bool | None = None
        self._near: Pair | None = None

    def __add__(self, other: Scalar) -> Exact:
        return _collected([*self.terms.items(), *_terms(as_exact(other))])

    def __mul__(self, other: Scalar) -> Exact:
        mine, theirs = _terms(self), _terms(as_exact(other))
        if len(mine) * len(theirs) > _UNNAMED_PRODUCT:
            mine, theirs = _terms(shortened(self)), _terms(shortened(as_exact(other)))
        active_limits().check("terms", len(mine) * len(theirs) // PRODUCT_WORK, "the number of terms in a product")
        return _collected(
            (term, factor * product)
            for left, a in mine
            for right, b in theirs
            for product in [a * b]
            for term, factor in _product(left + right)
        )

    def __bool__(self) -> bool:
        if self._nonzero is None:
            try:
                self._nonzero = self._misses_zero(precisions()[0]) or not self._vanishes()
            except LongNumberError:
                if not self._misses_zero(precisions()[1]):
                    raise
                self._nonzero = True
        return self._nonzero

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Symbolic):
            if self.terms == other.terms:
                return True
            # Lists of weights are searched one by one, so each keeps a ball.
            (a, b), (c, d) = self.near(), other.near()
            if abs(a - c) > 4 or abs(b - d) > 4:
                return False
        return super().__eq__(other)

    def near(self) -> Pair:
        self._near = self._near or self._rounded(LEAST_BITS)
        return self._near

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __str__(self) -> str:
        with suppress(LongNumberError), applied(replace(active_limits(), terms=_SHOWN_TERMS)):
            if (plain := multiplied_out(self)) is not None and len(phases_of(plain)) <= _SHOWN_TERMS:
                return str(plain)
        for bits in precisions():
            if size := max(map(abs, rounded(self, 2 * bits))) >> bits:
                places = _SHOWN_DIGITS + max(bits - size.bit_length(), 0) * 3 // 10
                return f"about {decimal_text(rounded(self, 2 * bits), 2 * bits, places)}"
        return "about 0"

    def conjugate(self) -> Exact:
        return _collected(
            (term, factor * c.conjugate())
            for symbols, c in self.terms.items()
            for term, factor in _product(tuple([symbol.mirror for symbol in symbols]))
        )

    def rational(self) -> Fraction | None:
        return None  # It may be rational all the same. Only `==` tells.

    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        real = self._rounded(bits + 2)[0]
        return Fraction(real - 2, 4 << bits), Fraction(real + 2, 4 << bits)

    def _rounded(self, bits: int) -> Pair:
        scale = 1 << max(bits + 32, LEAST_BITS).bit_length()
        while True:
            with suppress(TooCoarse):
                real, imag, radius = ball_of(self, scale)
                if radius.bit_length() < scale - bits:
                    return real >> scale - bits, imag >> scale - bits
            scale *= 2

    def _misses_zero(self, bits: int) -> bool:
        return max(map(abs, self._rounded(bits))) > 2

    def _vanishes(self) -> bool:
        last, coefficients = _in_last_symbol(self)
        # Symbols are being taken out, so no new ones may come in.
        with set_to(naming, None):
            try:
                return not any(coefficients) or last.is_root_of(coefficients)
            except RecursionError:
                raise LongNumberError("a number has too many symbols to take them all out") from None

    def _inverse(self) -> Exact:
        if not self:
            raise ZeroDivisionError("division by zero")
        mirror = self.conjugate()
        norm = self * mirror
        if not isinstance(norm, Symbolic):
            return mirror * (1 / norm)
        return (
            mirror * _reciprocal(norm) if isinstance(self - mirror, Symbolic) or self != mirror else _reciprocal(self)
        )

    def _times_i(self) -> Exact:
        return Symbolic({term: times_i(c) for term, c in self.terms.items()})

    def _size(self) -> int:
        return max(map(size_of, self.terms.values()))

    def _phases(self) -> Collection[Hashable]:
        return [(term, phase) for term, c in self.terms.items() for phase in phases_of(c)]


def ball_of(value: Exact, bits: int) -> Ball:
    if not isinstance(value, Symbolic):
        return Ball(*rounded(value, bits), 3)
    # Definitions can be nested deeper than Python's stack.
    pending = [symbol for term in value.terms for symbol in term]
    while pending:
        if bits in (symbol := pending[-1]).balls:
            pending.pop()
        elif missing := [other for other in symbol.earlier if bits not in other.balls]:
            pending += missing
        else:
            symbol.balls[bits] = symbol.evaluate(bits)
    products = []
    for term, coefficient in value.terms.items():
        products.append(ball_of(coefficient, bits))
        for symbol in term:
            products[-1] = products[-1].times(symbol.balls[bits], bits)
    return Ball(*map(sum, zip(*products, strict=True)))


def _terms(value: Exact) -> Collection[tuple[Term, Exact]]:
    return value.terms.items() if isinstance(value, Symbolic) else [((), value)] if value else []


def _collected(pairs: Iterable[tuple[Term, Exact]]) -> Exact:
    terms: dict[Term, Exact] = {}
    for term, coefficient in pairs:
        terms[term] = terms[term] + coefficient if term in terms else coefficient
    terms = {term: coefficient for term, coefficient in terms.items() if coefficient}
    if terms.keys() <= {()}:
        return terms.get((), ZERO)
    active_limits().check("terms", len(terms), "the number of terms in a sum")
    return Symbolic(terms)


@lru_cache(maxsize=2**14)
def _product(symbols: Term) -> Collection[tuple[Term, Exact]]:
    """A product of symbols, with each that meets its mirror replaced by its modulus."""
    for k, symbol in enumerate(symbols):
        rest = [*symbols[:k], *symbols[k + 1 :]]
        if symbol.modulus is not None and symbol.mirror in rest:
            rest.remove(symbol.mirror)
            return _terms(_collected(_product(tuple(rest))) * symbol.modulus)
    return [(tuple(sorted(symbols, key=attrgetter("serial"))), ONE)]


def _in_last_symbol(value: Symbolic) -> tuple[Symbol, list[Exact]]:
    """The latest symbol of a number, and the coefficients of its powers."""
    last = max((term[-1] for term in value.terms if term), key=attrgetter("serial"))
    powers: list[list[tuple[Term, Exact]]] = [[] for _ in range(max(term.count(last) for term in value.terms) + 1)]
    for term, coefficient in value.terms.items():
        powers[term.count(last)].append((term[: len(term) - term.count(last)], coefficient))
    return last, list(map(_collected, powers))


def at(coefficients: Sequence[Exact], point: Exact) -> Exact:
    """The value of a polynomial, constant term first."""
    return total(c * point**power for power, c in enumerate(coefficients))


def multiplied_out(value: Exact) -> Exact | None:
    """The same number with no symbols, if they can all be taken out. Raises `LongNumberError` if it is too long."""
    with set_to(naming, None):
        while isinstance(value, Symbolic):
            last, coefficients = _in_last_symbol(value)
            if (point := last.multiplied_out()) is None:
                return None
            value = at(coefficients, point)
    return value


class _Reciprocal(Symbol):
    """One over a real number."""

    def __init__(self, bottom: Exact) -> None:
        super().__init__(bottom)
        self._bottom = bottom

    def evaluate(self, bits: int) -> Ball:
        return ball_of(self._bottom, bits).inverse(bits)

    def is_root_of(self, coefficients: Sequence[Exact]) -> bool:
        return not at(coefficients[::-1], self._bottom)


@lru_cache(maxsize=256)
def _reciprocal(value: Exact) -> Exact:
    return _Reciprocal(value).value()

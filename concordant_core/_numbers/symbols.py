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
from typing import TypeAlias

from concordant_core._errors import LongNumberError
from concordant_core._limits import active_limits, applied
from concordant_core._numbers.exact import Exact, Scalar, phases_of, rounded, size_of, times_i
from concordant_core._numbers.lines import Pair
from concordant_core._numbers.phases import ONE, PRODUCT_WORK, ZERO, PhaseSum, as_exact
from concordant_core._numbers.rounding import decimal_text
from concordant_core._numbers.vectors import total

LEAST_BITS, _MOST_BITS = 128, 12_000
_SHOWN_DIGITS, _SHOWN_TERMS = 30, 64
_UNNAMED_TERMS, _SPARE_BITS = 4, 8

_serials = count()
# The first precision of the pass in progress, if it allows symbols.
_first_bits: ContextVar[int | None] = ContextVar("symbols", default=None)


def symbols_allowed() -> bool:
    """A program cannot hold symbols, so they are made only in a pass that gives nothing but a verdict."""
    return _first_bits.get() is not None


def precisions() -> tuple[int, int]:
    """The bits at which a ball is asked to miss zero: before any exact work, and after that has failed."""
    first = _first_bits.get() or LEAST_BITS
    return first, min(8 * first, _MOST_BITS)


@contextmanager
def allowing_symbols(given: Iterable[Exact]) -> Iterator[None]:
    """`given` has the input's numbers. The finer their angles, the smaller the numbers that they can make."""
    monomials = (m for value in given if isinstance(value, PhaseSum) for m in value.terms)
    finest = max((max(m[1], m[3]) for m in monomials), default=0).bit_length()
    token = _first_bits.set(min(LEAST_BITS + 3 * finest, _MOST_BITS))
    try:
        yield
    finally:
        _first_bits.reset(token)


class Symbol(ABC):
    """A number, defined by earlier symbols only. If `modulus` is set, it is this symbol times its `mirror`."""

    def __init__(self) -> None:
        self.serial, self.mirror = next(_serials), self
        self.modulus: Exact | None = None
        self._scale, self._best = -1, (0, 0)

    def rounded(self, bits: int) -> Pair:
        """The value times `2**bits`, to within 2 in each part."""
        if self._scale <= bits:
            self._scale = max(bits, LEAST_BITS) + _SPARE_BITS
            self._best = self.evaluate(self._scale)
        return self._best[0] >> self._scale - bits, self._best[1] >> self._scale - bits

    @abstractmethod
    def evaluate(self, bits: int) -> Pair:
        """The same, worked out afresh."""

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

    __slots__ = ("_hash", "_nonzero", "terms")

    def __init__(self, terms: dict[Term, Exact]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._nonzero: bool | None = None

    def __add__(self, other: Scalar) -> Exact:
        return _collected([*self.terms.items(), *_terms(as_exact(other))])

    def __mul__(self, other: Scalar) -> Exact:
        theirs = _terms(as_exact(other))
        active_limits().check(
            "terms", len(self.terms) * len(theirs) // PRODUCT_WORK, "the number of terms in a product"
        )
        return _collected(
            (term, factor * product)
            for left, a in self.terms.items()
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
        symbols = {symbol for term in self.terms for symbol in term}
        sizes = [*(symbol.rounded(0) for symbol in symbols), *(rounded(c, 0) for c in self.terms.values())]
        # A term of n factors, each at most m and rounded, is out by less than 8·n·m^n units.
        factors, most = max(map(len, self.terms)) + 1, max(abs(a) + abs(b) for a, b in sizes) + 8
        guard = (8 * factors * len(self.terms) * most**factors).bit_length()
        scale = bits + guard
        values, real, imag = {symbol: symbol.rounded(scale) for symbol in symbols}, 0, 0
        for term, coefficient in self.terms.items():
            a, b = rounded(coefficient, scale)
            for c, d in map(values.__getitem__, term):
                a, b = (a * c - b * d) >> scale, (a * d + b * c) >> scale
            real, imag = real + a, imag + b
        return real >> scale - bits, imag >> scale - bits

    def _misses_zero(self, bits: int) -> bool:
        return max(map(abs, self._rounded(bits))) > 2

    def _vanishes(self) -> bool:
        last, coefficients = _in_last_symbol(self)
        return not any(coefficients) or last.is_root_of(coefficients)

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

    def _shortened(self) -> Exact:
        if len(self._phases()) <= _UNNAMED_TERMS:
            return self
        # With the constant and a factor left outside, p and 1 - p have one name.
        varying = {term: c for term, c in self.terms.items() if term}
        first = varying[min(varying, key=lambda term: [symbol.serial for symbol in term])]
        factor = first.rational() or (first.sign() or 1)
        return _named(Symbolic(varying) * (1 / Fraction(factor))) * factor + self.terms.get((), ZERO)

    def _times_i(self) -> Exact:
        return Symbolic({term: times_i(c) for term, c in self.terms.items()})

    def _size(self) -> int:
        return max(map(size_of, self.terms.values()))

    def _phases(self) -> Collection[Hashable]:
        return [(term, phase) for term, c in self.terms.items() for phase in phases_of(c)]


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
    while isinstance(value, Symbolic):
        last, coefficients = _in_last_symbol(value)
        if (point := last.multiplied_out()) is None:
            return None
        value = at(coefficients, point)
    return value


def leading_zeros(value: Exact) -> int:
    """An n for which a real number that is not zero is at least `2**-n` in size."""
    bits = 64
    while (size := abs(rounded(value, bits)[0]) - 2) < 1:
        bits *= 2
    return max(bits + 1 - size.bit_length(), 0)


class _Name(Symbol):
    def __init__(self, meaning: Exact) -> None:
        super().__init__()
        self._meaning = meaning

    def evaluate(self, bits: int) -> Pair:
        return rounded(self._meaning, bits)

    def multiplied_out(self) -> Exact:
        return self._meaning

    def is_root_of(self, coefficients: Sequence[Exact]) -> bool:
        return not at(coefficients, self._meaning)


@lru_cache(maxsize=4096)
def _named(value: Exact) -> Exact:
    name, mirror = _Name(value), value.conjugate()
    if hash(mirror) != hash(value) or mirror != value:
        name.mirror = _Name(mirror)
        name.mirror.mirror = name
    return name.value()


class _Reciprocal(Symbol):
    """One over a real number."""

    def __init__(self, bottom: Exact) -> None:
        super().__init__()
        self._bottom, self._zeros = bottom, leading_zeros(bottom)

    def evaluate(self, bits: int) -> Pair:
        scale = bits + 2 * self._zeros + 4
        return (1 << bits + scale) // rounded(self._bottom, scale)[0], 0

    def is_root_of(self, coefficients: Sequence[Exact]) -> bool:
        return not at(coefficients[::-1], self._bottom)


@lru_cache(maxsize=256)
def _reciprocal(value: Exact) -> Exact:
    return _Reciprocal(value).value()

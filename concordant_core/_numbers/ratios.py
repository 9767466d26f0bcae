"""Division of sums of phases."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from typing import cast

from concordant_core._numbers import monomials
from concordant_core._numbers.exact import Exact, Scalar
from concordant_core._numbers.phases import ONE, ZERO, PhaseSum, as_exact, collect

# Past these, the inverse of a sum is longer than the ratio itself.
_INVERTIBLE_ORDER, _INVERTIBLE_TERMS = 128, 64


class Ratio(Exact):
    """A quotient of two sums of phases that is not known to be such a sum."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: PhaseSum, bottom: PhaseSum) -> None:
        self.top, self.bottom = top, bottom

    def __add__(self, other: Scalar) -> Exact:
        other = as_exact(other)
        if isinstance(other, PhaseSum):
            return quotient(self.top + other * self.bottom, self.bottom)
        if not isinstance(other, Ratio):
            return other + self
        if self.bottom == other.bottom:
            return quotient(self.top + other.top, self.bottom)
        return quotient(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other: Scalar) -> Exact:
        other = as_exact(other)
        if isinstance(other, PhaseSum):
            return quotient(self.top * other, self.bottom)
        if not isinstance(other, Ratio):
            return other * self
        return quotient(self.top * other.top, self.bottom * other.bottom)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __hash__(self) -> int:
        return hash((self.top, self.bottom))

    def __str__(self) -> str:
        return f"({self.top})/({self.bottom})"

    def conjugate(self) -> Exact:
        return quotient(self.top.conjugate(), self.bottom.conjugate())

    def rational(self) -> Fraction | None:
        return None  # `quotient` cancels a rational multiple.

    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        top, bottom, precision = cast(Exact, self.top), cast(Exact, self.bottom), bits + 16
        if (mirror := bottom.conjugate()) != bottom:
            top, bottom = top * mirror, bottom * mirror
        while True:
            below = bottom.bounds(precision)
            if below[0] > 0 or below[1] < 0:
                ends = [a / b for a in top.bounds(precision) for b in below]
                if (max(ends) - min(ends)) * 2**bits <= 1:
                    return min(ends), max(ends)
            precision *= 2

    def _inverse(self) -> Exact:
        return quotient(self.bottom, self.top)

    def _times_i(self) -> Exact:
        return quotient(self.top._times_i(), self.bottom)

    def _size(self) -> int:
        return max(self.top._size(), self.bottom._size())

    def _phases(self) -> Collection[monomials.Monomial]:
        return [*self.top.terms, *self.bottom.terms]


def quotient(top: Exact, bottom: Exact) -> Exact:
    assert isinstance(top, PhaseSum)
    assert isinstance(bottom, PhaseSum)
    if not bottom:
        raise ZeroDivisionError("division by zero")
    inverse = short_inverse(bottom)
    if inverse is not None:
        return top * inverse
    if not top:
        return ZERO
    key = next(iter(bottom.terms))
    multiple = Fraction(top.terms.get(key, 0) * bottom.denominator, bottom.terms[key] * top.denominator)
    if top == bottom * multiple:
        return as_exact(multiple)
    return _long_division(top, bottom) or Ratio(top, bottom)


@lru_cache(maxsize=4096)
def short_inverse(value: PhaseSum) -> Exact | None:
    """The inverse of a non-zero sum if that is a short sum too: multiply by conjugates until rational."""
    rational = value.rational()
    if rational is not None:
        return as_exact(1 / rational)
    if len({m[2:4] for m in value.terms}) > 1 or len(value.terms) > _INVERTIBLE_TERMS:
        return None
    mirror = value.conjugate()
    if mirror == value:
        conjugates = _other_conjugates(value)
        if conjugates is None:
            return None
        mirror = conjugates
    norm = value * mirror
    assert isinstance(norm, PhaseSum)
    rest = short_inverse(norm)
    return None if rest is None else mirror * rest


def _other_conjugates(value: PhaseSum) -> Exact | None:
    """A factor that takes one radical, or else every root of unity, out of a real algebraic sum."""
    radical = max(m[4] for m in value.terms)
    if radical > 1:
        for monomial in value.terms:
            radical = common if (common := gcd(radical, monomial[4])) > 1 else radical
        return collect((m, c if m[4] % radical else -c) for m, c in value.terms.items())
    order = lcm(*(m[1] for m in value.terms))
    if order > _INVERTIBLE_ORDER:
        return None
    images = {
        collect(
            ((m, c * s) for old, c in value.terms.items() for m, s in monomials.expand(old[0] * k, old[1])),
            value.denominator,
        )
        for k in range(1, order // 2 + 1)
        if gcd(k, order) == 1
    }
    factor: Exact = ONE
    for image in images - {value}:
        factor *= image
    return factor


def _long_division(top: PhaseSum, bottom: PhaseSum) -> Exact | None:
    """Divide as polynomials in `exp(i)`, if nothing remains and the quotient is short."""

    def leading(value: PhaseSum) -> PhaseSum:
        angle = max({m[2:4] for m in value.terms}, key=lambda a: Fraction(*a))
        return collect(((m, c) for m, c in value.terms.items() if m[2:4] == angle), value.denominator)

    inverse = short_inverse(leading(bottom))
    if inverse is None:
        return None
    found: Exact = ZERO
    rest: Exact = top
    for _ in range(min(len(top.terms), 16) + 1):
        assert isinstance(rest, PhaseSum)
        if not rest:
            return found
        step = leading(rest) * inverse
        found, rest = found + step, rest - step * bottom
    return None

"""Real algebraic numbers: a minimal polynomial with a chosen root."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from concordant_core._algebra.fields import Polynomial


@dataclass(frozen=True)
class RealRoot:
    """The only root of `polynomial` from `low` to `high`.

    The polynomial is irreducible and primitive, with a positive leading coefficient and its constant
    term first. A rational has `low == high`.
    """

    polynomial: Polynomial
    low: Fraction
    high: Fraction

    @staticmethod
    def rational(value: Fraction | int) -> RealRoot:
        """A rational as the root of its linear polynomial."""
        return RealRoot((-value.numerator, value.denominator), Fraction(value), Fraction(value))


class Algebraic(Protocol):
    """A backend of the kind `algebraic`. Its factory is given the run's `Field` as first argument."""

    def roots(self, polynomial: Polynomial) -> list[RealRoot]:
        """The real roots of an irreducible polynomial, in increasing order."""

    def add(self, left: RealRoot, right: RealRoot) -> RealRoot:
        """The sum."""

    def multiply(self, left: RealRoot, right: RealRoot) -> RealRoot:
        """The product."""

    def inverse(self, number: RealRoot) -> RealRoot:
        """One over a number that is not zero."""

    def sign(self, number: RealRoot) -> int:
        """-1, 0 or 1."""

    def equal(self, left: RealRoot, right: RealRoot) -> bool:
        """Whether the two are the same number."""

    def refine(self, number: RealRoot, bits: int) -> RealRoot:
        """The same number, in an interval at most `2**-bits` wide."""

"""Bisection, shared by the two methods. They differ in how they count roots and build polynomials."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from concordant_core.interfaces.algebraic import RealRoot, primitive, root_bound, sign_at
from concordant_core.interfaces.fields import Field, Polynomial


def variations(signs: Sequence[int | Fraction]) -> int:
    """The changes of sign in a sequence, with zeros skipped."""
    positive = [value > 0 for value in signs if value]
    return sum(a != b for a, b in pairwise(positive))


class Bisection(ABC):
    def __init__(self, field: Field) -> None:
        self.field = field

    @abstractmethod
    def count(self, polynomial: Polynomial, low: Fraction, high: Fraction) -> int:
        """The roots between two rationals of an irreducible polynomial that is not linear."""

    @abstractmethod
    def sums(self, left: Polynomial, right: Polynomial) -> Sequence[Fraction]:
        """The polynomial whose roots are the sums of a root of each."""

    @abstractmethod
    def products(self, left: Polynomial, right: Polynomial) -> Sequence[Fraction]:
        """The polynomial whose roots are the products of a root of each."""

    def roots(self, polynomial: Polynomial) -> list[RealRoot]:
        if len(polynomial) == 2:
            return [RealRoot.rational(Fraction(-polynomial[0], polynomial[1]))]
        bound = root_bound(polynomial)
        found, pending = [], [(-bound, bound, self.count(polynomial, -bound, bound))]
        while pending:
            low, high, inside = pending.pop()
            if inside == 1:
                found.append(RealRoot(polynomial, low, high))
            elif inside:
                middle = (low + high) / 2
                below = self.count(polynomial, low, middle)
                pending += [(middle, high, inside - below), (low, middle, below)]
        return found

    def refine(self, number: RealRoot, bits: int) -> RealRoot:
        polynomial, low, high = number.polynomial, number.low, number.high
        width = Fraction(1, 2**bits)
        if high - low <= width:
            return number
        left = sign_at(polynomial, low)
        while high - low > width:
            middle = (low + high) / 2
            low, high = (middle, high) if sign_at(polynomial, middle) == left else (low, middle)
        return RealRoot(polynomial, low, high)

    def add(self, left: RealRoot, right: RealRoot) -> RealRoot:
        return self._select(self.sums(left.polynomial, right.polynomial), left, right, lambda a, b: a + b)

    def multiply(self, left: RealRoot, right: RealRoot) -> RealRoot:
        return self._select(self.products(left.polynomial, right.polynomial), left, right, lambda a, b: a * b)

    def inverse(self, number: RealRoot) -> RealRoot:
        if number.polynomial == (0, 1):
            raise ZeroDivisionError("zero has no inverse")
        number = self._away_from_zero(number)
        return RealRoot(primitive(number.polynomial[::-1]), 1 / number.high, 1 / number.low)

    def sign(self, number: RealRoot) -> int:
        return 0 if number.polynomial == (0, 1) else 1 if self._away_from_zero(number).low > 0 else -1

    def equal(self, left: RealRoot, right: RealRoot) -> bool:
        low, high = max(left.low, right.low), min(left.high, right.high)
        return left.polynomial == right.polynomial and low <= high and self._inside(left.polynomial, low, high) > 0

    def _away_from_zero(self, number: RealRoot) -> RealRoot:
        bits = 1
        while number.low <= 0 <= number.high:
            number, bits = self.refine(number, bits), 2 * bits
        return number

    def _inside(self, polynomial: Polynomial, low: Fraction, high: Fraction) -> int:
        if len(polynomial) == 2:
            return int(low <= Fraction(-polynomial[0], polynomial[1]) <= high)
        return self.count(polynomial, low, high)

    def _select(
        self,
        polynomial: Sequence[Fraction],
        left: RealRoot,
        right: RealRoot,
        operation: Callable[[Fraction, Fraction], Fraction],
    ) -> RealRoot:
        """Narrow the operands until their result can only be one root of one factor."""
        factors, bits = self.field.factor(primitive(polynomial)), 16
        while True:
            left, right = self.refine(left, bits), self.refine(right, bits)
            ends = [operation(a, b) for a in (left.low, left.high) for b in (right.low, right.high)]
            counts = [self._inside(factor, min(ends), max(ends)) for factor in factors]
            if sum(counts) == 1:
                factor = factors[counts.index(1)]
                return self.roots(factor)[0] if len(factor) == 2 else RealRoot(factor, min(ends), max(ends))
            bits *= 2

"""The algebraic numbers `interval`: polynomials, Sturm sequences and isolating intervals."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import comb, gcd

from concordant_backends.algebraic.isolation import Bisection, variations
from concordant_core.interfaces.algebraic import sign_at
from concordant_core.interfaces.fields import Polynomial


@lru_cache(maxsize=256)
def sturm_sequence(polynomial: Polynomial) -> list[Sequence[int]]:
    """The polynomial, its derivative and the negated remainders, each scaled by a positive number."""
    sequence: list[Sequence[int]] = [polynomial, [k * c for k, c in enumerate(polynomial)][1:]]
    while len(sequence[-1]) > 1:
        rest, divisor = list(sequence[-2]), sequence[-1]
        while rest and (len(rest) >= len(divisor) or not rest[-1]):
            if top := rest.pop():
                rest = [c * abs(divisor[-1]) for c in rest]
                for k, c in enumerate(divisor[:-1], len(rest) - len(divisor) + 1):
                    rest[k] -= c * (top if divisor[-1] > 0 else -top)
        content = gcd(*rest)
        sequence.append([-c // content for c in rest])
    return sequence


def power_sums(polynomial: Polynomial, count: int) -> list[Fraction]:
    """The sums of the 0th to the `count`-th powers of the roots, by Newton's identities."""
    degree = len(polynomial) - 1
    monic = [Fraction(c, polynomial[-1]) for c in reversed(polynomial)]
    sums = [Fraction(degree)]
    for k in range(1, count + 1):
        known = sum(monic[j] * sums[k - j] for j in range(1, min(k - 1, degree) + 1))
        sums.append(-known - (k * monic[k] if k <= degree else Fraction(0)))
    return sums


def from_power_sums(sums: Sequence[Fraction]) -> list[Fraction]:
    monic = [Fraction(1)]
    for k in range(1, len(sums)):
        monic.append(-sum((monic[j] * sums[k - j] for j in range(k)), Fraction(0)) / k)
    return monic[::-1]


class Intervals(Bisection):
    def count(self, polynomial: Polynomial, low: Fraction, high: Fraction) -> int:
        below, above = (variations([sign_at(p, x) for p in sturm_sequence(polynomial)]) for x in (low, high))
        return below - above

    def sums(self, left: Polynomial, right: Polynomial) -> list[Fraction]:
        degree = (len(left) - 1) * (len(right) - 1)
        a, b = power_sums(left, degree), power_sums(right, degree)
        return from_power_sums(
            [sum((comb(k, j) * a[j] * b[k - j] for j in range(k + 1)), Fraction(0)) for k in range(degree + 1)]
        )

    def products(self, left: Polynomial, right: Polynomial) -> list[Fraction]:
        degree = (len(left) - 1) * (len(right) - 1)
        return from_power_sums(
            [a * b for a, b in zip(power_sums(left, degree), power_sums(right, degree), strict=True)]
        )

"""Probabilities as exponents over a coprime base, so that products of them compare as sums."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import gcd

from concordant_core.interfaces.counters import Real


def coprime_base(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime numbers of whose powers each given number is a product. Nothing is factored."""
    base: list[int] = []
    pending = sorted(set(numbers))
    while pending:
        number = pending.pop()
        other = next((b for b in base if gcd(b, number) > 1), None)
        if other is not None:
            base.remove(other)
            common = gcd(other, number)
            pending += [common, other // common, number // common]
        elif number > 1:
            base.append(number)
    return sorted(base)


def _multiplicity(factor: int, number: int) -> int:
    count = 0
    while number % factor == 0:
        number, count = number // factor, count + 1
    return count


def exponents(values: Iterable[Real]) -> dict[Real, list[int]]:
    """A vector for each positive value, such that equal sums of vectors mean equal products.

    For rationals the converse holds too. Each irrational gets a coordinate of its own.
    """
    distinct = list(dict.fromkeys(values))
    rationals = [value for value in distinct if isinstance(value, Fraction)]
    symbols = [value for value in distinct if not isinstance(value, Fraction)]
    base = coprime_base(part for value in rationals for part in (value.numerator, value.denominator))
    vectors: dict[Real, list[int]] = {
        value: [_multiplicity(b, value.numerator) - _multiplicity(b, value.denominator) for b in base]
        + [0] * len(symbols)
        for value in rationals
    }
    return vectors | {value: [0] * len(base) + [int(other is value) for other in symbols] for value in symbols}

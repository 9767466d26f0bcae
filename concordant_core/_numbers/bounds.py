"""A number that is known by proved bounds."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from math import inf, nextafter


@dataclass(frozen=True)
class Bounds:
    """A value that is proved to lie from `low` to `high`. `float` gives `value`, the best guess between them."""

    low: Fraction
    high: Fraction
    value: float

    def __float__(self) -> float:
        return self.value


def above(value: Fraction) -> float:
    """A float of few digits that is no smaller than a positive number, neither as it is nor as it prints."""
    context = Context(prec=3, rounding=ROUND_CEILING)
    found = float(context.divide(Decimal(value.numerator), Decimal(value.denominator)))
    return found if Fraction(found) >= value else nextafter(found, inf)

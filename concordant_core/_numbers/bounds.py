"""A number that is known by proved bounds."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Bounds:
    """A value that is proved to lie from `low` to `high`. `value` is the best guess between them, as `float` gives it."""

    low: Fraction
    high: Fraction
    value: float

    def __float__(self) -> float:
        return self.value

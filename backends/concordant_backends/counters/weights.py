"""Weights over a common denominator, since adding fractions costs far more than adding integers."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from math import lcm
from typing import Any

from concordant_core.interfaces.counters import Real

# An irrational weight costs about this many integer ones.
_IRRATIONAL_COST = 64


def numerators(values: Collection[Real]) -> tuple[list[Any], int]:
    """The values times a common denominator, which makes integers of the rational ones, and that denominator."""
    scale = lcm(*(p.denominator for p in values if isinstance(p, Fraction)))
    return [p.numerator * (scale // p.denominator) if isinstance(p, Fraction) else p * scale for p in values], scale


def over(weights: Iterable[Any], denominator: int) -> list[Real]:
    """Many outcomes share a weight, and reducing a fraction is the dearest part, so each is reduced once."""
    weights = list(weights)
    values = {w: Fraction(w, denominator) if isinstance(w, int) else w / denominator for w in set(weights)}
    return list(map(values.__getitem__, weights))


def cost(values: Iterable[Real]) -> int:
    """What one operation on weights made of these values costs, against one on small integers."""
    return 1 if all(isinstance(p, Fraction | int) for p in values) else _IRRATIONAL_COST

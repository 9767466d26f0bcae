"""Sampled estimates, for when no counter reaches the exact value."""

from __future__ import annotations

from dataclasses import dataclass
from math import sqrt
from statistics import NormalDist

from concordant_core._base.errors import InputError


@dataclass(frozen=True)
class Estimate:
    """A sampled frequency `value`, and Wilson's confidence interval from `low` to `high`. It is not exact."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class EventEstimate(Estimate):
    """The event held in `hits` of the shots that were `kept`, out of `shots` drawn with this `seed`."""

    hits: int
    kept: int
    shots: int
    seed: int


def wilson(hits: int, shots: int, confidence: float) -> Estimate:
    if not 0 < confidence < 1:
        raise InputError("the confidence must lie between 0 and 1")
    if not shots:
        raise InputError("an estimate needs at least one shot")
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    centre, spread = hits + z * z / 2, z * sqrt(hits * (shots - hits) / shots + z * z / 4)
    low, high = ((centre + side * spread) / (shots + z * z) for side in (-1, 1))
    return Estimate(hits / shots, low if hits else 0.0, high if hits < shots else 1.0)

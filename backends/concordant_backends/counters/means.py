"""The mean of a product of factors, from the law of their wires."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from concordant_core.interfaces.counters import Counter, Factor, History, Real


def mean_by_law(counter: Counter, history: History, factors: Sequence[Factor], most: int) -> Real | None:
    wires = tuple(dict.fromkeys(wire for factor in factors for wire in factor.wires))
    law = counter.law(history, wires, most)
    if law is None:
        return None
    places = [[wires.index(wire) for wire in factor.wires] for factor in factors]
    mean: Real = Fraction(0)
    for labels, term in law.items():
        for factor, at in zip(factors, places, strict=True):
            term = term and term * factor.values.get(tuple([labels[k] for k in at]), 0)
        mean += term
    return mean

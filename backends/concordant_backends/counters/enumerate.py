"""The counter `enumerate`: every input that the wires depend on, bit-sliced."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from concordant_backends.counters.means import mean_by_law, wires_of
from concordant_backends.counters.weights import cost, numerators, over
from concordant_core.interfaces.counters import Factor, History, Labels, Lanes, Real

_LANE_STEPS = 2**14


class Enumerate:
    def __init__(self, inputs: int) -> None:
        self._most = inputs

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        return self._law_where(history, wires, [], most)

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        """A factor that is zero on all labels but one only strikes out inputs, so any number of them is cheap."""
        needed: list[tuple[int, int]] = []
        scale: Real = Fraction(1)
        others = []
        for factor in factors:
            if len(cases := [labels for labels, value in factor.values.items() if value]) == 1:
                needed += zip(factor.wires, cases[0], strict=True)
                scale *= factor.values[cases[0]]
            else:
                others.append(factor)
        mean = mean_by_law(self._law_where(history, wires_of(others), needed, self._most // 16), others)
        return None if mean is None else scale * mean

    def _law_where(
        self, history: History, wires: tuple[int, ...], needed: Sequence[tuple[int, int]], most: int
    ) -> Mapping[Labels, Real] | None:
        """The probability of each tuple of labels together with the `needed` (wire, label) pairs."""
        sources, steps = history.past([*wires, *(wire for wire, _ in needed)])
        rows = [[history.inputs[w][k] for k in history.support[w]] for w in sources if len(history.support[w]) > 1]
        # Each row doubles the count at least, and a product of thousands of them would itself be slow.
        count = prod(map(len, rows[: self._most.bit_length()]))
        if count * cost(p for row in rows for p in row) > self._most or count * len(steps) > self._most * _LANE_STEPS:
            return None
        lanes = Lanes.every_input(history, sources)
        lanes.forward(steps)
        weights: list[Any] = [1]
        denominator = 1
        for row in rows:
            whole, scale = numerators(row)
            weights, denominator = [w * p for w in weights for p in whole], denominator * scale
        sums: dict[int, Any] = {}
        kept = lanes.where(needed).nonzero()[0]
        codes, indices = lanes.codes(wires)[kept].tolist(), kept.tolist()
        for code, weight in zip(codes, map(weights.__getitem__, indices), strict=True):
            sums[code] = sums.get(code, 0) + weight
        if len(sums) > most:
            return None
        examples = list(dict(zip(codes, indices, strict=True)).values())
        columns = [list(map(lanes.get(wire).__getitem__, examples)) for wire in wires]
        outcomes = zip(*columns, strict=True) if wires else [()] * len(sums)
        return dict(zip(outcomes, over(sums.values(), denominator), strict=True))

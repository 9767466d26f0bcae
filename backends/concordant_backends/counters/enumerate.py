"""The counter `enumerate`: every input that the wires depend on, bit-sliced."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

from concordant_backends.counters.means import mean_by_law
from concordant_backends.counters.weights import cost, numerators, over
from concordant_core.interfaces.counters import Factor, History, Labels, Lanes, Real

_LANE_STEPS = 2**14


class Enumerate:
    def __init__(self, inputs: int) -> None:
        self._most = inputs

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        sources, steps = history.past(wires)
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
        codes = lanes.codes(wires).tolist()
        for code, weight in zip(codes, weights, strict=True):
            sums[code] = sums.get(code, 0) + weight
        if len(sums) > most:
            return None
        examples = list(dict(zip(codes, range(count), strict=True)).values())
        columns = [list(map(lanes.get(wire).__getitem__, examples)) for wire in wires]
        outcomes = zip(*columns, strict=True) if wires else [()]
        return dict(zip(outcomes, over(sums.values(), denominator), strict=True))

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        return mean_by_law(self, history, factors, self._most // 16)

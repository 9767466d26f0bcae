"""The counter `enumerate`: every input that the wires depend on, bit-sliced."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm, prod
from typing import Any

from concordant_backends.counters.means import mean_by_law
from concordant_core.interfaces.counters import Factor, History, Labels, Lanes, Real

_LANE_STEPS = 2**14
# An irrational weight costs about this many integer ones.
_IRRATIONAL_COST = 64


class Enumerate:
    def __init__(self, inputs: int) -> None:
        self._most = inputs

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        sources, steps = history.past(wires)
        rows = [[history.inputs[w][k] for k in history.support[w]] for w in sources if len(history.support[w]) > 1]
        count, rational = prod(map(len, rows)), all(isinstance(p, Fraction) for row in rows for p in row)
        if count * (1 if rational else _IRRATIONAL_COST) > self._most or count * len(steps) > self._most * _LANE_STEPS:
            return None
        lanes = Lanes.every_input(history, sources)
        lanes.forward(steps)
        weights: list[Any] = [1]
        denominator = 1
        for row in rows:
            scale = lcm(*(p.denominator for p in row if isinstance(p, Fraction)))
            whole = [int(p * scale) if isinstance(p, Fraction) else p * scale for p in row]
            weights, denominator = [w * p for w in weights for p in whole], denominator * scale
        sums: dict[int, Any] = {}
        codes = lanes.codes(wires).tolist()
        for code, weight in zip(codes, weights, strict=True):
            sums[code] = sums.get(code, 0) + weight
        if len(sums) > most:
            return None
        examples = list(dict(zip(codes, range(count), strict=True)).values())
        columns = [list(map(lanes.get(wire).__getitem__, examples)) for wire in wires]
        # Many outcomes share a weight, and reducing a fraction is the dearest part.
        values = {total: total * Fraction(1, denominator) for total in set(sums.values())}
        return dict(
            zip(
                zip(*columns, strict=True) if wires else [()],
                map(values.__getitem__, sums.values()),
                strict=True,
            )
        )

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        return mean_by_law(self, history, factors, self._most // 16)

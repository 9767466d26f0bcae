"""The counter `enumerate`: every input that the wires depend on, bit-sliced."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from concordant_backends.counters.factors import mean_by_law, wires_of
from concordant_backends.counters.weights import cost, numerators, over
from concordant_core.interfaces.counters import Factor, History, Labels, Lanes, Real

_LANE_STEPS = 2**14


def _products(rows: Iterable[Sequence[Real]]) -> tuple[list[Any], int]:
    """The weight of each choice of one entry from every row, the first varying slowest, and their denominator."""
    weights: list[Any] = [1]
    denominator = 1
    for row in rows:
        whole, scale = numerators(row)
        weights, denominator = [w * p for w in weights for p in whole], denominator * scale
    return weights, denominator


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
        row_of = {w: [history.inputs[w][k] for k in history.support[w]] for w in sources if len(history.support[w]) > 1}
        rows = list(row_of.values())
        # Each row doubles the count at least, and a product of thousands of them would itself be slow.
        count = prod(map(len, rows[: self._most.bit_length()]))
        if count * cost(p for row in rows for p in row) > self._most or count * len(steps) > self._most * _LANE_STEPS:
            return None
        # Irrational weights vary slowest, so that each multiplies a whole run of inputs at once.
        dear = {wire: row for wire, row in row_of.items() if cost(row) > 1}
        lanes = Lanes.every_input(history, sorted(sources, key=lambda wire: wire not in dear))
        lanes.forward(steps)
        outer, outer_scale = _products(dear.values())
        inner, inner_scale = _products(row for wire, row in row_of.items() if wire not in dear)
        kept = lanes.where(needed).nonzero()[0]
        codes, indices = lanes.codes(wires)[kept].tolist(), kept.tolist()
        runs: list[dict[int, int]] = [{} for _ in outer]
        for code, run, place in zip(codes, (kept // len(inner)).tolist(), (kept % len(inner)).tolist(), strict=True):
            runs[run][code] = runs[run].get(code, 0) + inner[place]
        sums: dict[int, Any] = {}
        for weight, totals in zip(outer, runs, strict=True):
            for code, total in totals.items():
                sums[code] = sums.get(code, 0) + weight * total
        if len(sums) > most:
            return None
        examples = list(dict(zip(codes, indices, strict=True)).values())
        columns = [list(map(lanes.get(wire).__getitem__, examples)) for wire in wires]
        outcomes = zip(*columns, strict=True) if wires else [()] * len(sums)
        return dict(zip(outcomes, over(sums.values(), outer_scale * inner_scale), strict=True))

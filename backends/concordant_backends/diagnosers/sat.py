"""The diagnoser `sat`: ask a solver for an input whose probability the exchange of two labels changes."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from concordant_backends.diagnosers.exponents import exponents
from concordant_backends.sat_logic import SatLogic
from concordant_core.interfaces.counters import simplest
from concordant_core.interfaces.diagnosers import Comparison, History, Labels, Lanes
from concordant_core.interfaces.provers import FALSE, TRUE


class Sat:
    costly = True

    def __init__(self, conflicts: int) -> None:
        self._conflicts = conflicts
        self._graph = SatLogic()
        self._start: list[int] = []
        self._now: list[int] = []
        # Each flip, with its controls' literals when it acted and its condition.
        self._flips: list[tuple[int, tuple[int, ...], list[int], int]] = []
        self._wires = self._steps = 0
        self._occurs: dict[int, bool | None] = {}

    def compare(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> Comparison | None:
        self._follow(history)
        graph = self._graph
        ends = [
            graph.every(self._is(history, self._now, w, k) for w, k in zip(wires, x, strict=True))
            for x in (first, second)
        ]
        # Most questions are about clean ancillas, which need no run backwards.
        possible = [end for end in ends if self._can_occur(end) is not False]
        if not possible:
            return Comparison(True)
        question = possible
        if len(possible) == 2:
            question = [graph.any_of(ends), self._changes_weight(history, wires, first, second)]
        answer = graph.satisfy(question, self._conflicts)
        if not answer:
            return None if answer is None else Comparison(True)
        witness = {
            wire: next(k for k in history.support[wire] if self._agrees(history, wire, k))
            for wire in range(len(history.dims))
        }
        if len(possible) == 2 and not self._really_differs(history, witness, wires, first, second):
            return None
        return Comparison(False, witness)

    def _follow(self, history: History) -> None:
        graph, now = self._graph, self._now
        for wire in range(self._wires, len(history.dims)):
            support, rows = history.support[wire], history.rows[wire]
            for place in reversed(range(len(rows))):
                bits = {label >> place & 1 for label in support}
                now.append(graph.test(len(now), 1) if len(bits) == 2 else TRUE if 1 in bits else FALSE)
                self._start.append(now[-1])
            if 2 ** sum(now[row] > TRUE for row in rows) > len(support):
                graph.require(graph.any_of(self._is(history, self._start, wire, label) for label in support))
        for step in history.steps[self._steps :]:
            for target, controls, values in history.flips(step):
                literals = [now[row] ^ value ^ 1 for row, value in zip(controls, values, strict=True)]
                condition = graph.every(literals)
                self._flips.append((target, controls, literals, condition))
                now[target] = graph.xor(now[target], condition)
        self._wires, self._steps = len(history.dims), len(history.steps)

    def _is(self, history: History, bits: Sequence[int], wire: int, label: int) -> int:
        return self._graph.spell([bits[row] for row in history.rows[wire]], label)

    def _can_occur(self, end: int) -> bool | None:
        if end not in self._occurs:
            self._occurs[end] = self._graph.satisfy([end], self._conflicts)
            if self._occurs[end] is False:
                self._graph.require(end ^ 1)
        return self._occurs[end]

    def _agrees(self, history: History, wire: int, label: int) -> bool:
        rows = history.rows[wire]
        return all(self._graph.value(self._start[row]) in (None, bool(label >> (rows[-1] - row) & 1)) for row in rows)

    def _changes_weight(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> int:
        """Carry the difference between the two labels back to the inputs, through the light cone alone."""
        graph = self._graph
        changed = {
            row: TRUE
            for wire, a, b in zip(wires, first, second, strict=True)
            for row in history.rows[wire]
            if (a ^ b) >> (history.rows[wire][-1] - row) & 1
        }
        for target, controls, literals, condition in reversed(self._flips):
            if not changed.keys().isdisjoint(controls):
                other = graph.every(
                    graph.xor(x, changed.get(row, FALSE)) for row, x in zip(controls, literals, strict=True)
                )
                changed[target] = graph.xor(changed.get(target, FALSE), graph.xor(condition, other))
                if changed[target] == FALSE:
                    del changed[target]
        other_start = [graph.xor(bit, changed.get(row, FALSE)) for row, bit in enumerate(self._start)]
        touched = [wire for wire, rows in enumerate(history.rows) if not changed.keys().isdisjoint(rows)]
        odds = {
            (w, k): simplest(history.inputs[w][k] / history.inputs[w][history.support[w][0]])
            for w in touched
            for k in history.support[w]
        }
        vectors = exponents(odds.values())
        before, after = ({key: self._is(history, bits, *key) for key in odds} for bits in (self._start, other_start))
        faults = [graph.any_of(after[w, k] for k in history.support[w]) ^ 1 for w in touched]
        for weights in {_reduced(column) for column in zip(*(vectors[value] for value in odds.values()), strict=True)}:
            sides: tuple[list[tuple[int, int]], ...] = ([], [])
            for key, weight in zip(odds, weights, strict=True):
                if weight:
                    sides[weight < 0].append((graph.both(before[key], after[key] ^ 1), abs(weight)))
                    sides[weight > 0].append((graph.both(before[key] ^ 1, after[key]), abs(weight)))
            size = sum(map(abs, weights)).bit_length()
            faults += map(graph.xor, graph.total(sides[0], size), graph.total(sides[1], size))
        return graph.any_of(faults)

    def _really_differs(
        self, history: History, witness: dict[int, int], wires: tuple[int, ...], first: Labels, second: Labels
    ) -> bool:
        """Products of irrational probabilities can coincide where their exponents do not, so try the model."""
        lanes, every = Lanes(history, 2), range(len(history.dims))
        for wire, label in witness.items():
            lanes.set(wire, [label, label])
        lanes.forward(history.steps)
        for wire, labels in zip(wires, zip(first, second, strict=True), strict=True):
            lanes.set(wire, labels)
        lanes.backward(history.steps)
        return history.probability(lanes.lane(0, every)) != history.probability(lanes.lane(1, every))


def _reduced(column: Sequence[int]) -> tuple[int, ...]:
    """Coordinates that are multiples of each other ask the same question."""
    content = (gcd(*column) or 1) * (1 if next(filter(None, column), 0) > 0 else -1)
    return tuple(weight // content for weight in column)

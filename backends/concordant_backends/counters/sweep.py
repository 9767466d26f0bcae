"""The counter `sweep`: the exact law of the values that are still needed, pushed through the history gate by gate.

Each value is summed out after its last use. So the cost follows the number of cases that the circuit can be in at one
time, and not its depth or the number of its coins.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import NamedTuple

from concordant_backends.counters.factors import BitFactor, on_graph
from concordant_backends.counters.graphs import Graph, nodes_of
from concordant_backends.counters.tables import Table
from concordant_backends.counters.weights import Weights
from concordant_core.interfaces.counters import Factor, History, Labels, Real

_WIDE_COST = 16


class _TooWideError(Exception):
    pass


class _Turn(NamedTuple):
    """The gate of a `node`, or a factor that is weighed after it. Either reads the `parts`."""

    node: int
    parts: Sequence[int]
    factor: BitFactor | None = None


def _in_time(graph: Graph, factors: Iterable[BitFactor]) -> list[_Turn]:
    turns = [_Turn(node, gate.parts()) for node, gate in graph.gates.items()]
    for factor in factors:
        parts = nodes_of(factor.literals)
        turns.append(_Turn(max(parts, default=0), parts, factor))
    return sorted(turns, key=lambda turn: turn.node)


def _with_coins_late(graph: Graph, turns: Sequence[_Turn]) -> list[_Turn]:
    """A gate that reads only coins waits for its first reader, as a coin does."""
    waiting = {t.node: t for t in turns if t.factor is None and all(part in graph.coins for part in t.parts)}
    found = []
    for turn in [turn for turn in turns if waiting.get(turn.node) is not turn]:
        found += [*(waiting.pop(part) for part in turn.parts if part in waiting), turn]
    return [*found, *waiting.values()]


def _width(turns: Sequence[_Turn]) -> int:
    """The most nodes that are between their first turn and their last."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    for k, turn in enumerate(turns):
        for node in (turn.node, *turn.parts):
            first.setdefault(node, k)
            last[node] = k
    changes = sorted([*((k, 1) for k in first.values()), *((k, -1) for k in last.values())])
    return max(accumulate(change for _, change in changes), default=0)


class _Pass:
    def __init__(self, graph: Graph, weights: Weights, cases: int, work: int) -> None:
        self._graph, self._weights, self._cases, self._work = graph, weights, cases, work / weights.length
        self._coins_left = len(graph.coins)
        self._table = Table()

    def run(self, turns: Sequence[_Turn], kept: Collection[int]) -> Table:
        """The joint weights of the `kept` nodes."""
        table, gates = self._table, self._graph.gates
        last = {node: k for k, (_, nodes, _) in enumerate(turns) for node in nodes}
        for k, (node, nodes, weighing) in enumerate(turns):
            self._toss(nodes)
            if weighing:
                table.weigh(table.number(weighing.literals), weighing.values)
            else:
                table.define(node, table.all_of(gates[node].controls) ^ table.all_of([2 * gates[node].target]))
            for used in nodes:
                if last[used] == k and used not in kept:
                    table.close(used)
        self._toss(kept)
        table.merge()
        return table

    def _toss(self, nodes: Iterable[int]) -> None:
        """A node that is not yet in the table is a coin at its first use."""
        table = self._table
        for node in nodes:
            if node not in table:
                table.merge()
                size = 2 * len(table) * self._weights.cost * (_WIDE_COST if table.is_wide() else 1)
                # Give up as soon as the coins to come would use up the budget at this rate.
                if size > self._cases or size * self._coins_left > self._work:
                    raise _TooWideError
                self._work, self._coins_left = self._work - size, self._coins_left - 1
                table.branch(node, self._weights.coins[node])


class Sweep:
    def __init__(self, cases: int, work: int) -> None:
        self._cases, self._work = cases, work

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        graph = Graph(history, wires)
        weights = Weights(graph)
        table = self._swept(graph, weights, graph.output_nodes())
        if table is None or len(table) > most:
            return None
        columns = [table.number(output).tolist() for output in graph.outputs]
        return dict(zip(zip(*columns, strict=True) if wires else [()], weights.values(table.weights), strict=True))

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        if (problem := on_graph(history, factors, self._cases)) is None:
            return None
        weights = Weights(*problem)
        table = self._swept(problem[0], weights, ())
        return None if table is None else weights.values([sum(table.weights)])[0]

    def _swept(self, graph: Graph, weights: Weights, kept: Collection[int]) -> Table | None:
        turns = _in_time(graph, weights.factors)
        with suppress(_TooWideError):
            return _Pass(graph, weights, self._cases, self._work).run(turns, kept)
        if 2 * _width(late := _with_coins_late(graph, turns)) <= _width(turns):
            with suppress(_TooWideError):
                return _Pass(graph, weights, self._cases, self._work).run(late, kept)
        return None

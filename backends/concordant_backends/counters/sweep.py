"""The counter `sweep`: the exact law of the values that are still needed, pushed through the history gate by gate.

Each value is summed out after its last use. So the cost follows the number of cases that the circuit can be in at one
time, and not its depth or the number of its coins.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress

from concordant_backends.counters.graphs import Graph
from concordant_backends.counters.means import BitFactor, on_graph
from concordant_backends.counters.tables import Table
from concordant_backends.counters.weights import Weights
from concordant_core.interfaces.counters import Factor, History, Labels, Real

_WIDE_COST = 16


class _TooWideError(Exception):
    pass


class _Pass:
    def __init__(self, graph: Graph, weights: Weights, cases: int, work: int) -> None:
        self._graph, self._weights, self._cases, self._work = graph, weights, cases, work / weights.length
        self._coins_left = len(graph.coins)
        self._table = Table()

    def run(self, kept: Collection[int]) -> Table:
        """The joint weights of the `kept` nodes."""
        table, gates = self._table, self._graph.gates
        turns: list[tuple[int, list[int], BitFactor | None]] = [(n, gate.parts(), None) for n, gate in gates.items()]
        for factor in self._weights.factors:
            nodes = sorted({literal >> 1 for literal in factor.literals} - {0})
            turns.append((max(nodes, default=0), nodes, factor))
        turns.sort(key=lambda turn: turn[0])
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
        with suppress(_TooWideError):
            return _Pass(graph, weights, self._cases, self._work).run(kept)
        return None

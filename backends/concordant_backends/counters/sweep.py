"""The counter `sweep`: the exact law of the values still needed, pushed through the graph one gate at a time.

Each value is summed out after its last use, so the cost follows the width of the circuit and not the number of its
coins. The sweep goes forward in time, which suits narrow circuits, or from end to end, which suits long thin ones.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from math import prod
from typing import Any, NamedTuple

import numpy as np

from concordant_backends.counters.graphs import Gate, Graph, Literal
from concordant_backends.counters.means import BitFactor, on_graph
from concordant_backends.counters.orders import end_to_end
from concordant_backends.counters.tables import Table
from concordant_backends.counters.weights import cost, numerators, over
from concordant_core.interfaces.counters import Factor, History, Labels, Real

# An operation on integers of this many bits takes twice as long as on small ones.
_LONG = 4096
_WIDE_COST = 16


def _in_time(scopes: Sequence[Sequence[int]], kept: Collection[int]) -> list[int]:
    return list(range(len(scopes)))


# Each order with the part of the budget that it gets. The first tries are short, so that neither waits for the other.
_ORDERS = [(_in_time, 32), (end_to_end, 32), (_in_time, 1)]


class _Weighing(NamedTuple):
    """Multiply by `weights[k]` where the literals spell k."""

    literals: list[Literal]
    weights: list[Any]


class _Problem:
    """Gates and weighings, which give the same sum in any order. `scopes` has the nodes of each."""

    def __init__(self, graph: Graph, factors: Sequence[BitFactor], kept: set[int]) -> None:
        self.kept = kept
        # Coins share their probabilities as objects, and hashing a fraction is slow.
        scaled = {key: numerators([1 - p, p]) for key, p in {id(p): p for p in graph.coins.values()}.items()}
        self.coins = {node: scaled[id(p)][0] for node, p in graph.coins.items()}
        self.scales = Counter(scaled[id(p)][1] for p in graph.coins.values())
        timed: list[tuple[int, tuple[int, Gate] | _Weighing, list[int]]] = [
            (node, (node, gate), [*gate.parts(), node]) for node, gate in graph.gates.items()
        ]
        for literals, values in factors:
            weights, scale = numerators(values)
            self.scales[scale] += 1
            scope = sorted({literal >> 1 for literal in literals} - {0})
            timed.append((max(scope, default=0), _Weighing(literals, weights), scope))
        timed.sort(key=lambda entry: entry[0])
        self.items, self.scopes = [entry[1] for entry in timed], [entry[2] for entry in timed]
        self.cost = cost([*graph.coins.values(), *(value for _, values in factors for value in values)])
        self.length = 1 + sum((scale - 1).bit_length() * n for scale, n in self.scales.items()) / _LONG

    def values(self, weights: Iterable[Any]) -> list[Real]:
        return over(weights, prod(scale**count for scale, count in self.scales.items()))


class _TooWideError(Exception):
    pass


class _Pass:
    def __init__(self, problem: _Problem, cases: int, work: int) -> None:
        self._problem, self._cases, self._work = problem, cases, float(work)
        self._coins_left = len(problem.coins)
        self._table = Table()

    def run(self, order: Sequence[int]) -> Table:
        problem, table = self._problem, self._table
        last = {node: index for index in order for node in problem.scopes[index]}
        for index in order:
            item, scope = problem.items[index], problem.scopes[index]
            if isinstance(item, _Weighing):
                self._branch(scope)
                table.weigh(table.number(item.literals), item.weights)
            else:
                self._gate(*item)
            for node in scope:
                if last[node] == index and node not in problem.kept:
                    table.close(node)
        self._branch(problem.kept)
        table.merge()
        return table

    def _gate(self, node: int, gate: Gate) -> None:
        """A gate ties its node to its target, so that either gives the other."""
        table = self._table
        self._branch(control >> 1 for control in gate.controls)
        if node not in table:
            self._branch([gate.target])
        known, other = (node, gate.target) if node in table else (gate.target, node)
        values = table.all_of(gate.controls) ^ table.value(2 * known)
        if other in table:
            table.keep(values == table.value(2 * other))
            return
        table.define(other, values)
        if other in self._problem.coins:
            self._coins_left -= 1
            table.weigh(values.astype(np.int64), self._problem.coins[other])

    def _branch(self, nodes: Iterable[int]) -> None:
        """A gate that is read before its turn takes both values, and its turn strikes out the wrong one."""
        problem, table = self._problem, self._table
        for node in nodes:
            if node not in table:
                table.merge()
                size = 2 * len(table) * problem.cost * (_WIDE_COST if table.is_wide() else 1)
                self._work -= size * problem.length
                # Give up as soon as the coins to come would use up the budget at this rate.
                if size > self._cases or size * problem.length * self._coins_left > 2 * self._work:
                    raise _TooWideError
                self._coins_left -= node in problem.coins
                table.branch(node, problem.coins.get(node, (1, 1)))


class Sweep:
    def __init__(self, cases: int, work: int) -> None:
        self._cases, self._work = cases, work

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        graph = Graph(history, wires)
        problem = _Problem(graph, [], {literal >> 1 for output in graph.outputs for literal in output})
        table = self._swept(problem)
        if table is None or len(table) > most:
            return None
        columns = [table.number(output).tolist() for output in graph.outputs]
        return dict(zip(zip(*columns, strict=True) if wires else [()], problem.values(table.weights), strict=True))

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        found = on_graph(history, factors, self._cases)
        if found is None:
            return None
        problem = _Problem(*found, set())
        table = self._swept(problem)
        return None if table is None else problem.values([sum(table.weights)])[0]

    def _swept(self, problem: _Problem) -> Table | None:
        for order, share in _ORDERS:
            with suppress(_TooWideError):
                sweep = _Pass(problem, self._cases // share, self._work // share)
                return sweep.run(order(problem.scopes, problem.kept))
        return None

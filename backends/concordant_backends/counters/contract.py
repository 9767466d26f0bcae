"""The counter `contract`: the graph as a network of small tensors, whose nodes are summed out one at a time.

It pays no heed to time. An adder is taken a digit at a time, however often its carries ripple up and down, and
branches that meet late are taken apart. So the cost follows the graph's treewidth, and not the number of its coins.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import reduce
from heapq import heapify, heappop, heappush
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from concordant_backends.counters.factors import BitFactor, on_graph
from concordant_backends.counters.graphs import Gate, Graph, Literal, nodes_of
from concordant_backends.counters.weights import Weights
from concordant_core.interfaces.counters import Factor, History, Labels, Real

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Making an entry costs twice as much if its factors' lengths in bits have this sum, or this product.
_UNIT_SUM, _UNIT_PRODUCT = 2**11, 2**14


class _Tensor(NamedTuple):
    """An axis for each of the `nodes`, which are in increasing order."""

    nodes: tuple[int, ...]
    entries: NDArray[Any]

    def times(self, other: _Tensor) -> _Tensor:
        nodes = tuple(sorted({*self.nodes, *other.nodes}))
        left, right = (t.entries.reshape([1 + (node in t.nodes) for node in nodes]) for t in (self, other))
        return _Tensor(nodes, np.asarray(left * right, object))

    def without(self, node: int) -> _Tensor:
        axis = self.nodes.index(node)
        return _Tensor(self.nodes[:axis] + self.nodes[axis + 1 :], np.asarray(self.entries.sum(axis), object))


class _Shape(NamedTuple):
    """Stands in for a tensor whose entries have about `length` bits, to add up the `work` before any is done."""

    nodes: tuple[int, ...]
    length: int
    work: int = 0

    def times(self, other: _Shape) -> _Shape:
        nodes = tuple({*self.nodes, *other.nodes})
        each = 1 + (self.length + other.length) // _UNIT_SUM + self.length * other.length // _UNIT_PRODUCT
        return _Shape(nodes, self.length + other.length, self.work + other.work + (each << len(nodes)))

    def without(self, node: int) -> _Shape:
        return self._replace(nodes=tuple(other for other in self.nodes if other != node))


Tensor = TypeVar("Tensor", _Tensor, _Shape)


def _length(values: Sequence[Any]) -> int:
    return max((abs(value).bit_length() - 1 for value in values if value and isinstance(value, int)), default=0)


def _spelt(nodes: Sequence[int], literals: Iterable[Literal]) -> NDArray[np.int64]:
    """What the literals spell for each value of the nodes, most significant first."""
    cases, found = np.arange(1 << len(nodes)), np.zeros(1 << len(nodes), np.int64)
    for literal in literals:
        value = cases >> (len(nodes) - 1 - nodes.index(literal >> 1)) & 1 if literal > 1 else 0
        found = 2 * found + (value ^ literal & 1)
    return found


def _tensor(literals: Sequence[Literal], values: Sequence[Any]) -> _Tensor:
    """The function that is `values[k]` where the literals spell k."""
    nodes = nodes_of(literals)
    entries = np.fromiter(values, object, len(values))[_spelt(nodes, literals)]
    return _Tensor(nodes, entries.reshape([2] * len(nodes)))


def _gate_factor(node: int, gate: Gate) -> BitFactor:
    """1 where the node has the value that the gate gives it."""
    kept, flipped = [1] * (2 ** len(gate.controls) - 1) + [0], [0] * (2 ** len(gate.controls) - 1) + [1]
    return BitFactor([2 * node, 2 * gate.target, *gate.controls], kept + flipped + flipped + kept)


def _order(scopes: Iterable[Collection[int]], kept: Collection[int], widest: int, work: int) -> list[int] | None:
    """Each time, the node whose going ties the fewest pairs of others together. `None` if that is past the budget."""
    near: dict[int, set[int]] = {}
    for scope in scopes:
        for node in scope:
            near.setdefault(node, set()).update(other for other in scope if other != node)

    def rank(node: int) -> tuple[bool, int, int, int]:
        others = near[node]
        too_wide = len(others) >= widest
        ties = 0 if too_wide else sum(len(others - near[other]) - 1 for other in others)
        return too_wide, ties, len(others), node

    heapify(waiting := [rank(node) for node in near if node not in kept])
    order = []
    while waiting:
        if (node := (ranked := heappop(waiting))[-1]) not in near:
            continue
        if (now := rank(node)) != ranked:
            heappush(waiting, now)
            continue
        others = near.pop(node)
        if ranked[0] or (work := work - (2 << len(others))) < 0:
            return None
        order.append(node)
        for other in others:
            near[other] |= others
            near[other] -= {node, other}
        for other in others:
            if other not in kept:
                heappush(waiting, rank(other))
    return order


class Contraction:
    def __init__(self, entries: int, work: int) -> None:
        self._entries, self._work = entries, work

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        graph = Graph(history, wires)
        weights, kept = Weights(graph), graph.output_nodes()
        if (found := self._contracted(graph, weights, kept)) is None:
            return None
        occur = np.flatnonzero(entries := found.entries.reshape(-1))
        if len(occur) > most:
            return None
        columns = [_spelt(found.nodes, output)[occur].tolist() for output in graph.outputs]
        return dict(zip(zip(*columns, strict=True) if wires else [()], weights.values(entries[occur]), strict=True))

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        if (problem := on_graph(history, factors, self._entries)) is None:
            return None
        weights = Weights(*problem)
        found = self._contracted(problem[0], weights, set())
        return None if found is None else weights.values([found.entries.item()])[0]

    def _contracted(self, graph: Graph, weights: Weights, kept: Collection[int]) -> _Tensor | None:
        widest, work = (self._entries // weights.cost).bit_length() - 1, self._work // weights.cost
        factors = [BitFactor([2 * node], pair) for node, pair in weights.coins.items()] + weights.factors
        factors.append(BitFactor([], [1]))
        factors += map(_gate_factor, graph.gates, graph.gates.values())
        shapes = [_Shape(nodes_of(literals), _length(values)) for literals, values in factors]
        order = None if len(kept) > widest else _order([shape.nodes for shape in shapes], kept, widest, work)
        if order is None or _contract(shapes, order).work > work:
            return None
        return _contract([_tensor(*factor) for factor in factors], order)


def _contract(tensors: Sequence[Tensor], order: Sequence[int]) -> Tensor:
    """Each tensor waits for the first of its nodes to be summed out."""
    turn = {node: k for k, node in enumerate(order)}
    waiting: list[list[Tensor]] = [[] for _ in range(len(order) + 1)]

    def add(tensor: Tensor) -> None:
        waiting[min([turn.get(node, len(order)) for node in tensor.nodes], default=len(order))].append(tensor)

    def product(k: int) -> Tensor:
        own, waiting[k] = sorted(waiting[k], key=lambda tensor: len(tensor.nodes)), []
        return reduce(lambda left, right: left.times(right), own)

    for tensor in tensors:
        add(tensor)
    for k, node in enumerate(order):
        add(product(k).without(node))
    return product(len(order))

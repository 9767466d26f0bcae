"""The counter `bdd`: weighted model counting on OxiDD's binary decision diagrams."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import tee
from operator import and_, or_, xor
from typing import TypeAlias, TypeVar, cast

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from concordant_backends.counters.graphs import Graph, Literal
from concordant_backends.counters.orders import depth_first, end_to_end, in_time
from concordant_backends.diagrams import guarded, with_diagrams
from concordant_core.interfaces.counters import Factor, History, Labels, Real

Answer = TypeVar("Answer")
# For some nodes, the coins that are to be ordered just after them.
Beside: TypeAlias = Mapping[int, Sequence[int]]
# A diagram that one order makes small should not wait for another to use up the whole budget.
_FIRST_TRY = 2**17
# One operation may take this part of the nodes, and less in the first try, whose cache is small.
_STEPS, _FIRST_STEPS = 16, 64


class Counting:
    """The outputs of a graph as diagrams. No operation on them may make more than `step` nodes."""

    def __init__(self, manager: BDDManager, graph: Graph, order: Sequence[int], step: int) -> None:
        self.manager, self.apply = manager, guarded(manager, step)
        self._weights: dict[int, Real] = {}
        self._counts: dict[BDDFunction, Real] = {manager.true(): Fraction(1), manager.false(): Fraction(0)}
        values: dict[int, BDDFunction] = {0: manager.false()}
        # Later coins sit higher, so that a chain such as a carry grows at its root, one node at a time.
        for variable, node in enumerate(reversed(order)):
            values[node], self._weights[variable] = manager.var(variable), graph.coins[node]
        last_use = {part: node for node, gate in graph.gates.items() for part in gate.parts()}
        kept = graph.output_nodes()
        self._values, self._outputs = values, graph.outputs
        for node, gate in graph.gates.items():
            try:
                values[node] = self.apply(xor, values[gate.target], self.all_of(gate.controls))
            except DDMemoryError:
                # The nodes of values that are no longer needed stay until they are collected.
                if 3 * manager.gc() < manager.num_inner_nodes():
                    raise
                values[node] = self.apply(xor, values[gate.target], self.all_of(gate.controls))
            for part in gate.parts():
                if last_use[part] == node and part not in kept:
                    del values[part]

    def all_of(self, literals: Iterable[Literal]) -> BDDFunction:
        both = self.manager.true()
        for literal in literals:
            function = self._values[literal >> 1]
            both = self.apply(BDDFunction.imp_strict if literal & 1 else and_, function, both)
        return both

    def has(self, outputs: Sequence[int], labels: Sequence[int]) -> BDDFunction:
        return self.all_of(
            bit ^ (~label >> k & 1)
            for output, label in zip(outputs, labels, strict=True)
            for k, bit in enumerate(reversed(self._outputs[output]))
        )

    def count(self, function: BDDFunction) -> Real:
        """The weight of a function. A variable's two weights sum to 1, so a skipped level costs nothing."""
        counts, pending = self._counts, [function]
        while pending:
            node = pending[-1]
            if node in counts:
                pending.pop()
                continue
            children, variable = node.cofactors(), node.node_var()
            assert children is not None
            assert variable is not None
            if missing := [child for child in children if child not in counts]:
                pending += missing
                continue
            high, low = counts[children[0]], counts[children[1]]
            counts[node] = low + self._weights[variable] * (high - low)
        return counts[function]


class Diagrams:
    def __init__(self, nodes: int) -> None:
        self._nodes = nodes

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        def split(counting: Counting) -> dict[Labels, Real] | None:
            cases: dict[Labels, BDDFunction] = {(): counting.manager.true()}
            for output, wire in enumerate(wires):
                events = [counting.has([output], [label]) for label in range(history.dims[wire])]
                cases = {
                    (*labels, label): both
                    for labels, case in cases.items()
                    for label, event in enumerate(events)
                    if (both := counting.apply(and_, case, event)).satisfiable()
                }
                if len(cases) > most:
                    return None
            return {labels: counting.count(case) for labels, case in cases.items()}

        return self._in_any_order(Graph(history, wires), {}, split)

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        """A factor's sign becomes a parity, and each other size the weight of a coin beside its wires."""
        wires = [wire for factor in factors for wire in factor.wires]
        graph, start = Graph(history, wires), 0
        scale: Real = Fraction(1)
        beside: dict[int, list[int]] = {}
        terms: list[list[tuple[list[int], Labels, bool]]] = []
        for factor in factors:
            own, start = list(range(start, start + len(factor.wires))), start + len(factor.wires)
            unit = next((value for value in factor.values.values() if value), Fraction(0))
            coins: dict[Real, int] = {}
            terms.append([])
            for labels, value in factor.values.items():
                if value and value in (unit, -unit):
                    terms[-1].append((own, labels, value != unit))
                elif value:
                    if value not in coins:
                        coins[value], node = len(graph.outputs), graph.add_coin(value / unit)
                        graph.outputs.append([2 * node])
                        beside.setdefault(graph.outputs[own[-1]][-1] >> 1, []).append(node)
                    terms[-1].append(([*own, coins[value]], (*labels, 1), False))
            scale *= unit

        def weigh(counting: Counting) -> Real:
            apply, alive, negative = counting.apply, counting.manager.true(), counting.manager.false()
            for cases in terms:
                present = counting.manager.false()
                for outputs, labels, minus in cases:
                    present = apply(or_, present, event := counting.has(outputs, labels))
                    if minus:
                        negative = apply(xor, negative, event)
                alive = apply(and_, alive, present)
            return scale * (counting.count(negative.imp_strict(alive)) - counting.count(alive & negative))

        return cast("Real | None", self._in_any_order(graph, beside, weigh))

    def _in_any_order(self, graph: Graph, beside: Beside, work: Callable[[Counting], Answer | None]) -> Answer | None:
        def attempt(order: Sequence[int], step: int, manager: BDDManager) -> tuple[Answer | None]:
            return (work(Counting(manager, graph, order, step)),)

        tries = [(_FIRST_TRY, _FIRST_TRY // _FIRST_STEPS)] if self._nodes > _FIRST_TRY else []
        tries.append((self._nodes, max(_FIRST_TRY, self._nodes // _STEPS)))
        for (nodes, step), orders in zip(tries, tee(_orders(graph, beside), len(tries)), strict=True):
            for order in orders:
                if finished := with_diagrams(partial(attempt, order, step), len(order), nodes):
                    return finished[0]
        return None


def _orders(graph: Graph, beside: Beside) -> Iterator[tuple[int, ...]]:
    """Distinct orders of the coins."""

    seen = set()
    for nodes in (depth_first, end_to_end, in_time):
        listed = (near for node in (*nodes(graph), *graph.coins) for near in (node, *beside.get(node, ())))
        order = tuple(dict.fromkeys(node for node in listed if node in graph.coins))
        if order not in seen:
            seen.add(order)
            yield order

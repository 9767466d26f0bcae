"""A netlist as a graph in which each value is a node, with what is plainly constant or undone taken out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from concordant_core.interfaces.counters import Coin, History, Netlist, Real

# Twice the number of a node, plus 1 if it is negated. Node 0 is the constant 0.
Literal: TypeAlias = int
FALSE, TRUE = 0, 1
# A gate with more controls becomes a chain, so that it does not tie distant parts of the graph together.
_MOST_CONTROLS = 4


def nodes_of(literals: Iterable[Literal]) -> tuple[int, ...]:
    """In increasing order, and without the constant."""
    return tuple(sorted({literal >> 1 for literal in literals} - {0}))


class Gate(NamedTuple):
    """The value of the node `target`, flipped where all the literals `controls` hold."""

    target: int
    controls: tuple[Literal, ...]

    def parts(self) -> list[int]:
        """The nodes that it reads, each once."""
        nodes = [control >> 1 for control in self.controls]
        return [self.target, *nodes] if self.target and self.target not in nodes else nodes


class Graph:
    """What the present labels of some wires depend on. `outputs` has each label's bits, most significant first.

    A node is one of the `coins`, with its probability of 1, or of the `gates`. Their numbers follow the history, and
    a coin comes just before the first gate that reads it.
    """

    def __init__(self, history: History, wires: Sequence[int]) -> None:
        netlist, draft = Netlist.of(history, wires), _Draft()
        held = [FALSE] * netlist.rows
        for operation in netlist.operations:
            if isinstance(operation, Coin):
                held[operation.row] = draft.coin(operation.probability)
            else:
                row, controls, values = operation
                held[row] = draft.flipped(held[row], [held[c] ^ v ^ 1 for c, v in zip(controls, values, strict=True)])
        self.coins: dict[int, Real] = {}
        self.gates: dict[int, Gate] = {}
        self.outputs = self._keep(draft, [[held[row] for row in rows] for rows in netlist.outputs])

    def output_nodes(self) -> set[int]:
        return set(nodes_of(literal for output in self.outputs for literal in output))

    def add_coin(self, weight: Real) -> int:
        node = len(self.coins) + len(self.gates) + 1
        self.coins[node] = weight
        return node

    def _keep(self, draft: _Draft, outputs: list[list[Literal]]) -> list[list[Literal]]:
        needed = {literal >> 1 for output in outputs for literal in output}
        for node, gate in reversed(draft.gates.items()):
            if node in needed:
                needed.update(gate.parts())
        number = {0: 0}

        def moved(literal: Literal) -> Literal:
            if literal >> 1 not in number:
                number[literal >> 1] = self.add_coin(draft.coins[literal >> 1])
            return 2 * number[literal >> 1] | literal & 1

        for node, (target, controls) in draft.gates.items():
            if node in needed:
                gate = Gate(moved(2 * target) >> 1, tuple(map(moved, controls)))
                number[node] = len(number)
                self.gates[number[node]] = gate
        return [list(map(moved, output)) for output in outputs]


class _Draft:
    """Folds constants, makes each gate once, and cancels a gate against the one that undoes it."""

    def __init__(self) -> None:
        self.coins: dict[int, Real] = {}
        self.gates: dict[int, Gate] = {}
        self._known: dict[Gate, int] = {}

    def coin(self, probability: Real) -> Literal:
        self.coins[node := len(self.coins) + len(self.gates) + 1] = probability
        return 2 * node

    def flipped(self, target: Literal, controls: Iterable[Literal]) -> Literal:
        present = dict.fromkeys(control for control in controls if control != TRUE)
        if FALSE in present or any(control ^ 1 in present for control in present):
            return target
        wanted = list(present)
        if len(wanted) > _MOST_CONTROLS:
            every = wanted[0]
            for control in wanted[1:-1]:
                every = self.flipped(FALSE, (every, control))
            return self.flipped(target, (every, wanted[-1]))
        if len(wanted) < 2:
            return self._xor(target, wanted[0] if wanted else TRUE)
        ordered = tuple(sorted(wanted))
        node = self._node(Gate(target >> 1, ordered))
        self._known.setdefault(Gate(node, ordered), target >> 1)
        return 2 * node | target & 1

    def _xor(self, left: Literal, right: Literal) -> Literal:
        low, high = sorted((left >> 1, right >> 1))
        if low in (0, high):
            return left ^ right
        node = self._node(Gate(high, (2 * low,)))
        for part, other in ((low, high), (high, low)):
            self._known.setdefault(Gate(max(node, part), (2 * min(node, part),)), other)
        return 2 * node | (left ^ right) & 1

    def _node(self, gate: Gate) -> int:
        if gate not in self._known:
            self._known[gate] = node = len(self.coins) + len(self.gates) + 1
            self.gates[node] = gate
        return self._known[gate]

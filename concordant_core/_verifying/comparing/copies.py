"""A circuit's operations on other qudits and bits: as they are, with their phases negated, or undone."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.operations import Action, Assignment, Measurement, Operation, Oracle, Reset
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import State
from concordant_core._numbers.vectors import Basis
from concordant_core._states.columns import inverse


class Mover:
    """Qudit k becomes `qudits[k]`, and the bits start at `first_bit`."""

    def __init__(self, qudits: Sequence[int], first_bit: int) -> None:
        self._qudits, self._first_bit = qudits, first_bit
        self._actions: dict[Action, Action] = {}

    def operation(self, operation: Operation) -> Operation:
        action, qudits, line, conditions = operation
        if action not in self._actions:
            self._actions[action] = self._action(action)
        moved = tuple([each._replace(bits=tuple(map(self._bit, each.bits))) for each in conditions])
        return Operation(self._actions[action], tuple([self._qudits[qudit] for qudit in qudits]), line, moved)

    def _bit(self, bit: int) -> int:
        return self._first_bit + bit

    def _action(self, action: Action) -> Action:
        if isinstance(action, Measurement):
            return replace(action, bit=self._bit(action.bit))
        if isinstance(action, Assignment):
            return Assignment(tuple(map(self._bit, action.bits)), _on_digits(action.logic, self._bit))
        return Oracle(_on_digits(action.formula, self._qudits.__getitem__)) if isinstance(action, Oracle) else action


class Mirror(Mover):
    """Every number becomes its complex conjugate too."""

    def state(self, state: State) -> State:
        basis = _conjugated(state.basis)
        return state if basis == state.basis else State(state.probs, basis)

    def _action(self, action: Action) -> Action:
        if isinstance(action, Gate):
            columns = tuple(tuple((row, entry.conjugate()) for row, entry in column) for column in action.columns)
            return Gate(action.name, action.dims, columns, action.norm, action.control_values, action.rounded)
        if isinstance(action, Measurement):
            action = replace(action, basis=_conjugated(action.basis))
        return Reset(self.state(action.state)) if isinstance(action, Reset) else super()._action(action)


def undone(operations: Sequence[Operation]) -> Iterator[Operation]:
    """The inverse of some gates and oracles."""

    @cache
    def undoing(action: Action) -> Action:
        return replace(inverse(action), rounded=action.rounded) if isinstance(action, Gate) else action

    return (each._replace(action=undoing(each.action)) for each in reversed(operations))


def _conjugated(basis: Basis) -> Basis:
    return tuple(tuple(entry.conjugate() for entry in vector) for vector in basis)


def _on_digits(logic: Logic, digit_for: Callable[[int], int]) -> Logic:
    nodes = (node._replace(left=digit_for(node.left)) if node.operator == "is" else node for node in logic.nodes)
    return Logic(tuple(nodes), logic.outputs)

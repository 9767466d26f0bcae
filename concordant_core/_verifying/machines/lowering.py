"""From a circuit to a machine that has its trajectories and their phases.

Measuring a qubit that holds v in the other basis gives a fair coin b and the phase `(-1)^(bv)`. A reset is such a
measurement, whose result nobody reads.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.tables import WIDE, Interned
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.operations import (
    Action,
    Assignment,
    Condition,
    Measurement,
    Oracle,
    Reset,
    bits_written,
)
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import QUBIT_BASES
from concordant_core._circuit.readings import Digit
from concordant_core._circuit.storage.table import ACTION, CONDITIONS, THIRD
from concordant_core._labels.machine import ONE, RELEASE, TURN, UNREAD, Guard, Machine, Moment
from concordant_core._networks.phase_counter import PhaseCounter
from concordant_core._numbers.angles import Angle
from concordant_core._numbers.vectors import standard_basis
from concordant_core._verifying.machines.assembling import assemble
from concordant_core._verifying.machines.templates import Template
from concordant_core._verifying.measurements import having, measurements_of
from concordant_core._verifying.monomials import NotClassical, is_turned, label_of, monomial_of

FIRST_QUBIT = UNREAD + 1


class Lowering:
    """`machine` runs the circuit, and its `counter` can hold multiples of `1/denominator` half turns.

    A qubit ends in the basis that it starts in, and `turned` says which that is. `peeks` gives, by operation, the row
    that keeps each label that is measured before the end.
    """

    def __init__(self, circuit: Circuit, denominator: int = 1) -> None:
        if {*circuit.dims, *circuit.bit_dims} - {2}:
            raise NotClassical("it has qudits that are not qubits")
        self.circuit, self.first_bit = circuit, FIRST_QUBIT + len(circuit.dims)
        bases = {state: is_turned(state.basis) for state in set(circuit.initial)}
        self.turned = [bases[state] for state in circuit.initial]
        self._flag = self.first_bit + len(circuit.bit_dims)
        self.peeks = {index: row for row, index in enumerate(measurements_of(circuit).early, self._flag + 1)}
        self._angles = Interned[Angle]()
        self._templates: list[Template] = []
        self._numbers: dict[tuple[object, ...], tuple[int, tuple[bool, ...]]] = {}
        self._guards = [self._guard(conditions) for conditions in circuit.operations.conditions.items]
        self._chosen = self._choose()
        self.peeked: Sequence[int] = list(self.peeks.values())
        self.varying: Sequence[int] = range(FIRST_QUBIT, self.first_bit) if self._coins_reach_qubits() else ()
        code = assemble(self._templates, self._chosen, circuit.operations.matrix(), FIRST_QUBIT)
        self.counter = PhaseCounter.of(self._angles.items, int(np.count_nonzero(code[:, 0] == TURN)), denominator)
        self.machine = self._machine(code)

    def holders(self, digit: Digit, start: Moment, end: Moment) -> list[int]:
        """The digit of a question that holds a bit, or a qubit's label, in the run with these moments."""
        row = digit.number + (self.first_bit if digit.kind == "bit" else FIRST_QUBIT)
        return [(start if digit.kind == "start" else end) * self.machine.rows + row]

    def tossing(self) -> list[int]:
        """The operation that tosses each coin."""
        tosses = np.array([any(kind == RELEASE for kind, *_ in each.code) for each in self._templates], np.bool_)
        found: list[int] = np.flatnonzero(tosses[self._chosen]).tolist()
        return found

    def _guard(self, conditions: Sequence[Condition]) -> Guard:
        if any(negated and len(bits) != 1 for bits, _, negated in conditions):
            return ((self._flag, 1),)
        tests = ((bit, value ^ negated) for *test, negated in conditions for bit, value in zip(*test, strict=True))
        return tuple((self.first_bit + bit, value) for bit, value in tests)

    def _choose(self) -> NDArray[Any]:
        """The template of each operation. While every basis is Z, operations with one action share one."""
        operations = self.circuit.operations
        table, actions = operations.matrix(), operations.actions.items
        demolished = np.roll(having(self.circuit, lambda each: isinstance(each, Measurement) and each.demolition), 1)
        flagged = np.array([guard == ((self._flag, 1),) for guard in self._guards])[table[:, CONDITIONS]]
        shared = ~flagged & (table[:, THIRD] != WIDE) & (not any(self.turned) and all(map(_stays_in_z, actions)))
        shared[list(self.peeks)] = False
        keys, numbers = 2 * table[:, ACTION] + demolished, np.zeros(2 * len(actions), np.intc)
        used = np.zeros(len(numbers), np.bool_)
        used[keys[shared]] = True
        for key in np.flatnonzero(used).tolist():
            numbers[key] = self._shared(actions[key // 2], _in_z(actions[key // 2]), bool(key % 2))[0]
        chosen: NDArray[Any] = numbers[keys]
        turned = list(self.turned)
        for index in map(int, np.flatnonzero(~shared)):
            chosen[index] = self._follow(index, turned, bool(demolished[index]), bool(flagged[index]))
        for name, first, last in zip(self.circuit.names, self.turned, turned, strict=True):
            if first != last:
                raise NotClassical(f"{name} ends in another basis than it starts in")
        return chosen

    def _follow(self, index: int, turned: list[bool], demolished: bool, flagged: bool) -> int:
        """The template of one operation. `turned` has the bases before it, and gets those after it."""
        action, qubits, _, conditions = self.circuit.operations[index]
        before = tuple([turned[qubit] for qubit in qubits])
        if len(qubits) <= 3 and index not in self.peeks and not flagged:
            number, after = self._shared(action, before, demolished)
            if isinstance(action, Measurement) and after != before:
                raise NotClassical("a superposition is measured")
        else:
            number, template = self._new()
            if flagged:
                template.test(self._flag, conditions, self.first_bit)
            after = self._write(template, action, [FIRST_QUBIT + qubit for qubit in qubits], before, demolished)
            if index in self.peeks and after == before:
                template.add(self.peeks[index], FIRST_QUBIT + qubits[0])
        if conditions and after != before:
            raise NotClassical(f"{action.name} changes a qubit's basis under a condition")
        for qubit, basis in zip(qubits, after, strict=True):
            turned[qubit] = basis
        return number

    def _shared(self, action: Action, turned: tuple[bool, ...], demolished: bool) -> tuple[int, tuple[bool, ...]]:
        if (key := (action, turned, demolished)) not in self._numbers:
            number, template = self._new()
            self._numbers[key] = number, self._write(template, action, [~0, ~1, ~2], turned, demolished)
        return self._numbers[key]

    def _new(self) -> tuple[int, Template]:
        self._templates.append(Template(self._flag + 1 + len(self.peeks), self._angles))
        return len(self._templates) - 1, self._templates[-1]

    def _write(
        self, template: Template, action: Action, rows: Sequence[int], turned: tuple[bool, ...], demolished: bool
    ) -> tuple[bool, ...]:
        """Returns the bases afterwards. A qubit that is `demolished` has just been measured and cleared."""
        if isinstance(action, Gate) and (monomial := monomial_of(action, turned)):
            template.gate(monomial, rows)
            return monomial.turned
        if isinstance(action, Oracle) and not any(turned):
            template.oracle(action.formula, FIRST_QUBIT)
        elif isinstance(action, Assignment):
            template.assignment(action, self.first_bit)
        elif isinstance(action, Measurement):
            bit, basis = self.first_bit + action.bit, is_turned(action.basis)
            if basis == turned[0] and action.demolition:
                raise NotClassical("a qubit is demolished in its own basis")
            if basis == turned[0]:
                template.copy(bit, rows[0])
            else:
                template.release(rows[0], bit)
                if not action.demolition:
                    template.add(rows[0], bit)
                    return (basis,)
        elif isinstance(action, Reset) and (label := label_of(action.state)) is not None:
            if not demolished:
                template.release(rows[0], UNREAD)
            if label:
                template.add(rows[0])
            return (is_turned(action.state.basis),)
        else:
            raise NotClassical(f"{action.name} does not take each basis state to one basis state")
        return turned

    def _coins_reach_qubits(self) -> bool:
        operations = self.circuit.operations
        table, actions = operations.matrix(), operations.actions.items
        writers = np.unique(table[having(self.circuit, bits_written), ACTION]).tolist()
        written = {bit for number in writers for bit in bits_written(actions[number])}
        steered = np.array([any(not written.isdisjoint(c.bits) for c in each) for each in operations.conditions.items])
        qubits = range(FIRST_QUBIT, self.first_bit)
        moving = [any(kind != TURN and (t < 0 or t in qubits) for kind, t, *_ in each.code) for each in self._templates]
        return bool(self.peeks) or bool(
            (np.array(moving, np.bool_)[self._chosen] & steered[table[:, CONDITIONS]]).any()
        )

    def _machine(self, code: NDArray[Any]) -> Machine:
        first = max([self._flag + 1 + len(self.peeks), *(template.rows for template in self._templates)])
        labels = {state: label_of(state) for state in set(self.circuit.initial)}
        rows = list(enumerate(map(labels.__getitem__, self.circuit.initial), FIRST_QUBIT))
        inputs, ones = ([row for row, label in rows if label == wanted] for wanted in (None, 1))
        counter = range(first, first + self.counter.width)
        amounts = list(map(self.counter.amount, self._angles.items))
        return Machine(counter.stop, code, inputs, [ONE, *ones], self._guards, amounts, counter, self.counter.modulus)


def _in_z(action: Action) -> tuple[bool, ...]:
    return (False,) * (len(action.dims) + len(action.control_values) if isinstance(action, Gate) else 1)


def _stays_in_z(action: Action) -> bool:
    if isinstance(action, Gate):
        return (monomial := monomial_of(action, _in_z(action))) is not None and not any(monomial.turned)
    if isinstance(action, Measurement):
        return action.basis == (QUBIT_BASES["x"] if action.demolition else standard_basis(2))
    if isinstance(action, Reset):
        return action.state.basis == standard_basis(2) and label_of(action.state) is not None
    return isinstance(action, Oracle | Assignment)

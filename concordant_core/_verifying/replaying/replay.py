"""Trajectories, followed through the circuit's own operations. It shares no code with the machine's instructions.

As in `runs.py`, a word has one trajectory in each lane.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.tables import NONE
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.classical.logic import Logic, evaluate
from concordant_core._circuit.operations import (
    Action,
    Assignment,
    Condition,
    Measurement,
    Operation,
    Oracle,
    Reset,
    bits_written,
)
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.readings import Digit
from concordant_core._numbers.angles import HALF_TURN, Angle
from concordant_core._verifying.monomials import Monomial, is_turned, label_of, monomial_of
from concordant_core._verifying.replaying.runs import Runs, lanes_of

# Carries out an action, given the index of its operation, its qubits and the lanes in which its conditions hold.
_Step: TypeAlias = Callable[[int, Sequence[int], int], None]
_BATCH = 1 << 14


class Record(NamedTuple):
    """How `size` trajectories began and ended.

    `read` has each label that was measured, by operation. `turns` counts how often each angle was added to the phase.
    """

    size: int
    start: Sequence[int]
    labels: Sequence[int]
    bits: Sequence[int]
    read: Mapping[int, int]
    turns: Mapping[Angle, NDArray[Any]]

    def runs(self) -> Runs:
        rows = {"start": self.start, "end": self.labels, "bit": self.bits}

        def words(digit: Digit) -> list[int]:
            return [rows[digit.kind][digit.number]]

        return Runs(self.size, words)

    def phases(self, amount: Callable[[Angle], int]) -> list[int]:
        """Each trajectory's phase as a whole number, given the one that stands for each angle."""
        totals = np.zeros(self.size, object)
        for angle, counts in self.turns.items():
            if each := amount(angle):
                totals += counts.astype(object) * each
        return list(totals)

    def part(self, first: int, size: int) -> Record:
        """So many of the lanes, from the `first` on."""
        full = (1 << size) - 1
        rows = (self.start, self.labels, self.bits)
        start, labels, bits = ([word and word >> first & full for word in words] for words in rows)
        read = {index: word >> first & full for index, word in self.read.items()}
        return Record(size, start, labels, bits, read, {a: n[first : first + size] for a, n in self.turns.items()})


class Replay:
    """`size` trajectories from the labels `start`. `results` has the random result of each operation, if not 0."""

    def __init__(self, circuit: Circuit, size: int, start: Sequence[int], results: Mapping[int, int]) -> None:
        self._operations, self._size, self._full = circuit.operations, size, (1 << size) - 1
        self._start, self.labels, self._bits = start, list(start), [0] * len(circuit.bit_dims)
        self._results, self._read = results, dict[int, int]()
        bases = {state: is_turned(state.basis) for state in set(circuit.initial)}
        self._turned = {qubit for qubit, state in enumerate(circuit.initial) if bases[state]}
        # Half turns are so common that they are added up at once. Any other angle has the lanes of each time.
        self._sign = 0
        self._turns: dict[Angle, list[int]] = {}
        self._steps: dict[tuple[Action, tuple[bool, ...]], _Step] = {}

    def run(self, progress: Callable[[int, int], None]) -> Record:
        operations, labels, turned = self._operations, self.labels, self._turned
        actions, conditions = operations.actions.items, operations.conditions.items
        # While every basis is Z, an action has one step, and the usual NOTs need none.
        steps: list[_Step | None] = [None] * len(actions)
        is_not, writes_bits = list(map(_is_plain_not, actions)), list(map(bits_written, actions))
        # The conditions numbered `known` hold in these `lanes`, until a bit is written.
        known, lanes = 0, self._full
        rows = enumerate(zip(*[iter(operations.rows)] * operations.columns, strict=True))
        for done in range(0, len(operations), _BATCH):
            progress(done, len(operations))
            for index, (action, condition, _, a, b, c) in islice(rows, _BATCH):
                if condition != known:
                    known, lanes = condition, self._where(conditions[condition]) if condition else self._full
                if is_not[action] and not turned:
                    if b == NONE:
                        labels[a] ^= lanes
                    elif c == NONE:
                        labels[b] ^= labels[a] & lanes
                    else:
                        labels[c] ^= labels[a] & labels[b] & lanes
                    continue
                qubits = operations.operands(a, b, c)
                if turned:
                    step = self._step(actions[action], qubits)
                elif (step := steps[action]) is None:
                    step = steps[action] = self._new_step(actions[action], (False,) * len(qubits))
                step(index, qubits, lanes)
                if condition and writes_bits[action]:
                    known = NONE
        return self._record()

    def carry_out(self, index: int, operation: Operation) -> int:
        """One operation, for those who watch what it does. Returns the lanes in which its conditions hold."""
        action, qubits, _, conditions = operation
        self._step(action, qubits)(index, qubits, lanes := self._where(conditions))
        return lanes

    def take_turns(self) -> list[tuple[Angle, int]]:
        """Each angle that was added since the last call, with its lanes. No record has them afterwards."""
        taken, self._sign = [(HALF_TURN, self._sign)] * bool(self._sign), 0
        for angle, words in self._turns.items():
            while words:
                taken.append((angle, words.pop()))
        return taken

    def _record(self) -> Record:
        turns = {}
        for angle, words in {**self._turns, HALF_TURN: [self._sign]}.items():
            batches = (lanes_of(words[first : first + _BATCH], self._size) for first in range(0, len(words), _BATCH))
            turns[angle] = sum((each.sum(axis=0, dtype=np.int64) for each in batches), np.zeros(self._size, np.int64))
        return Record(self._size, self._start, self.labels, self._bits, self._read, turns)

    def _where(self, conditions: Sequence[Condition]) -> int:
        lanes = full = self._full
        for bits, values, negated in conditions:
            equal = full
            for bit, value in zip(bits, values, strict=True):
                equal &= self._bits[bit] if value else self._bits[bit] ^ full
            lanes &= equal ^ full if negated else equal
        return lanes

    def _step(self, action: Action, qubits: Sequence[int]) -> _Step:
        turned = tuple([qubit in self._turned for qubit in qubits])
        if (action, turned) not in self._steps:
            self._steps[action, turned] = self._new_step(action, turned)
        return self._steps[action, turned]

    def _new_step(self, action: Action, turned: tuple[bool, ...]) -> _Step:
        if isinstance(action, Gate):
            monomial = monomial_of(action, turned)
            assert monomial is not None
            return self._gate(monomial, turned)
        if isinstance(action, Measurement):
            return partial(self._look if is_turned(action.basis) == turned[0] else self._measure_across, action)
        if isinstance(action, Reset):
            return partial(self._reset, label_of(action.state), is_turned(action.state.basis))
        if isinstance(action, Oracle):
            return partial(self._oracle, action.formula)
        assert isinstance(action, Assignment)
        return partial(self._assign, action)

    def _gate(self, gate: Monomial, before: Sequence[bool]) -> _Step:
        labels, full = self.labels, self._full
        changing = [place for place, basis in enumerate(gate.turned) if basis != before[place]]
        # For each label that the gate does anything to: the operands' values there, those that flip, and the phase.
        cases = []
        for label, (image, angle) in enumerate(zip(gate.images, gate.angles, strict=True)):
            shifts = list(enumerate(reversed(gate.targets)))
            tests = [*zip(gate.controls, gate.values, strict=True), *((place, label >> k & 1) for k, place in shifts)]
            flips = [place for k, place in shifts if (label ^ image) >> k & 1]
            turns = None if angle in (Angle(), HALF_TURN) else self._turns.setdefault(angle, [])
            if flips or angle != Angle():
                cases.append((tests, flips, angle == HALF_TURN, turns))

        def step(index: int, qubits: Sequence[int], lanes: int) -> None:
            changes = []
            for tests, flips, negates, turns in cases:
                where = lanes
                for place, value in tests:
                    where &= labels[qubits[place]] if value else labels[qubits[place]] ^ full
                if negates:
                    self._sign ^= where
                elif turns is not None:
                    turns.append(where)
                if flips:
                    changes.append((flips, where))
            for flips, where in changes:
                for place in flips:
                    labels[qubits[place]] ^= where
            for place in changing:
                self._turned ^= {qubits[place]}

        return step

    def _look(self, measurement: Measurement, index: int, qubits: Sequence[int], lanes: int) -> None:
        """A measurement in the qubit's own basis reads its label."""
        self._read[index] = label = self.labels[qubits[0]] & lanes
        self._bits[measurement.bit] ^= self._bits[measurement.bit] & lanes ^ label

    def _measure_across(self, measurement: Measurement, index: int, qubits: Sequence[int], lanes: int) -> None:
        """One in the other basis has a random result."""
        result, held = self._results.get(index, 0) & lanes, self.labels[qubits[0]] & lanes
        self._sign ^= result & held
        self._bits[measurement.bit] ^= self._bits[measurement.bit] & lanes ^ result
        self.labels[qubits[0]] ^= held
        if not measurement.demolition:
            self.labels[qubits[0]] ^= result
            self._turned ^= {qubits[0]}

    def _reset(self, label: int | None, turned: bool, index: int, qubits: Sequence[int], lanes: int) -> None:
        if held := self.labels[qubits[0]] & lanes:
            self._sign ^= self._results.get(index, 0) & held
            self.labels[qubits[0]] ^= held
        if label:
            self.labels[qubits[0]] ^= lanes
        if turned != (qubits[0] in self._turned):
            self._turned ^= {qubits[0]}

    def _oracle(self, formula: Logic, index: int, qubits: Sequence[int], lanes: int) -> None:
        self._sign ^= evaluate(formula, self.labels.__getitem__, self._full)[0] & lanes

    def _assign(self, assignment: Assignment, index: int, qubits: Sequence[int], lanes: int) -> None:
        bits = self._bits
        for bit, value in zip(assignment.bits, evaluate(assignment.logic, bits.__getitem__, self._full), strict=True):
            bits[bit] ^= (bits[bit] ^ value) & lanes


def _is_plain_not(action: Action) -> bool:
    """Whether it is an X, a CNOT or a Toffoli."""
    if not isinstance(action, Gate) or action.dims != (2,) or action.control_values not in ((), (1,), (1, 1)):
        return False
    gate = monomial_of(action, (False,) * (len(action.control_values) + 1))
    return gate is not None and gate.images == (1, 0) and set(gate.angles) == {Angle()}

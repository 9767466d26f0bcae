"""One trajectory, followed through the circuit's own operations. It shares no code with the machine's instructions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.formulas import TRUE, substitute, variables
from concordant_core._circuit.gates import Gate
from concordant_core._circuit.operations import Assignment, Condition, Measurement, Oracle, Reset
from concordant_core._labels.machine import evaluate
from concordant_core._numbers.quantities import Angle
from concordant_core._verifying.lowering import is_turned, label_of
from concordant_core._verifying.monomials import Monomial, monomial_of

_BATCH = 1 << 14


class Replay:
    """The run from the labels `start`, where the random result of each operation in `ones` is 1, and the others' 0.

    Afterwards there are `labels`, `bits`, and the `angle` of the amplitude. `read` has each label that was measured, by
    operation. `dirty` has the operations that reset a qubit which held 1, and `kicked` those that measured one with
    the result 1. `changed` has the last operation that changed each qubit.
    """

    def __init__(
        self, circuit: Circuit, start: Sequence[int], ones: Collection[int], progress: Callable[[int, int], None]
    ) -> None:
        self.start, self.labels, self.bits = start, list(start), [0] * len(circuit.bit_dims)
        self.read: dict[int, int] = {}
        self.dirty: list[int] = []
        self.kicked: list[int] = []
        self.changed: dict[int, int] = {}
        self._turned = [is_turned(state.basis) for state in circuit.initial]
        self._measured: set[int] = set()
        self._ones, self._signs, self._phases = ones, 0, Counter[tuple[int, int]]()
        self._monomials: dict[int, Monomial] = {}
        for index, (action, qubits, _, conditions) in enumerate(circuit.operations):
            if not index % _BATCH:
                progress(index, len(circuit.operations))
            if conditions and not all(map(self._holds, conditions)):
                continue
            if isinstance(action, Gate):
                self._gate(action, qubits, index)
            elif isinstance(action, Measurement):
                self._measure(action, qubits[0], index)
            elif isinstance(action, Reset):
                self._reset(action, qubits[0], index)
            elif isinstance(action, Oracle):
                self._signs += (
                    substitute(action.formula, {q: self.labels[q] for q in variables(action.formula)}) == TRUE
                )
            else:
                assert isinstance(action, Assignment)
                for bit, value in zip(action.bits, evaluate(action.logic, self.bits.__getitem__, 1), strict=True):
                    self.bits[bit] = value
        angles = [(self._monomials[key].angles[label], count) for (key, label), count in self._phases.items()]
        radians = sum((angle.radians * count for angle, count in angles), Fraction(0))
        self.angle = Angle(radians, sum((angle.half_turns * count for angle, count in angles), Fraction(self._signs)))

    def _holds(self, condition: Condition) -> bool:
        return (tuple(map(self.bits.__getitem__, condition.bits)) == condition.values) != condition.negated

    def _gate(self, gate: Gate, qubits: Sequence[int], index: int) -> None:
        labels, turned = self.labels, self._turned
        monomial = monomial_of(gate, before := tuple([turned[qubit] for qubit in qubits]))
        assert monomial is not None
        if self._measured:
            self._measured.difference_update(qubits)
        for place, value in zip(monomial.controls, monomial.values, strict=True):
            if labels[qubits[place]] != value:
                return
        label = 0
        for place in monomial.targets:
            label = 2 * label + labels[qubits[place]]
        self._monomials[id(monomial)] = monomial
        self._phases[id(monomial), label] += 1
        for shift, place in enumerate(reversed(monomial.targets)):
            if (label ^ monomial.images[label]) >> shift & 1:
                labels[qubits[place]] ^= 1
                self.changed[qubits[place]] = index
        if monomial.turned != before:
            for qubit, basis in zip(qubits, monomial.turned, strict=True):
                turned[qubit] = basis

    def _measure(self, measurement: Measurement, qubit: int, index: int) -> None:
        self._measured.add(qubit)
        if is_turned(measurement.basis) == self._turned[qubit]:
            self.bits[measurement.bit] = self.read[index] = self.labels[qubit]
            return
        self.bits[measurement.bit] = result = int(index in self._ones)
        if result and self.labels[qubit]:
            self._signs += 1
            self.kicked.append(index)
        self.changed[qubit] = index
        if measurement.demolition:
            self.labels[qubit] = 0
        else:
            self.labels[qubit], self._turned[qubit] = result, not self._turned[qubit]

    def _reset(self, reset: Reset, qubit: int, index: int) -> None:
        if self.labels[qubit]:
            self._signs += index in self._ones
            if qubit not in self._measured:
                self.dirty.append(index)
        self._measured.discard(qubit)
        self.labels[qubit], self._turned[qubit] = label_of(reset.state) or 0, is_turned(reset.state.basis)
        self.changed[qubit] = index

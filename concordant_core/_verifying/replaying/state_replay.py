"""One trajectory through any gates, with its amplitudes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from concordant_core._base.errors import UndecidedError
from concordant_core._circuit.branches import Operators, operators_of, projectors_on
from concordant_core._circuit.classical.logic import Logic, outputs_at
from concordant_core._circuit.operations import Assignment, Measurement, Operation, Oracle, ReadoutError
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.readings import Digit
from concordant_core._labels.digits import all_labels, join, split, width
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.fixed_point.rounding import times_root, unit_vector
from concordant_core._numbers.gaussian.rays import Pair
from concordant_core._numbers.vectors import Basis, Sparse, sparse, standard_basis
from concordant_core._verifying.replaying.amplitudes import TOO_WIDE, Clusters, Matrix, length_of
from concordant_core._verifying.replaying.blame import Change
from concordant_core._verifying.replaying.runs import Runs
from concordant_core._verifying.requirements import Requirements

# Given an operation's index and the results that it can have, one of those.
Chooser: TypeAlias = Callable[[int, Sequence[int]], int]
# With exact angles, what is dropped is this many bits long. With rounded ones it is this share of the tolerance.
_NOISE_BITS, _SHARE = 32, 64
_MOST_IN_ORACLE = 12
# A run may multiply so many amplitudes, and so many more for each operation.
_WORK, _WORK_EACH = 200_000, 32


class Event(NamedTuple):
    """The `result` that was taken, the `amplitudes` of all that could be, and the error that those have."""

    result: int
    amplitudes: Mapping[int, int]
    error: int


def choosing(results: Mapping[int, int]) -> Chooser:
    """These results where they can be, and elsewhere the first that can."""
    return lambda index, possible: results[index] if results.get(index) in possible else possible[0]


class StateReplay:
    """The run from the labels `start`. Its `events` are by index, and go on with the reading of each qudit at the end.

    A result whose amplitude is below the `floor` counts as impossible, since the tolerance covers it.
    """

    def __init__(self, wanted: Requirements, start: Sequence[int], choose: Chooser, bits: int) -> None:
        self._circuit, self.start, self._choose = wanted.circuit, start, choose
        self.floor = int(wanted.tolerance * (1 << bits))
        most_work = _WORK + _WORK_EACH * len(self._circuit.operations)
        self.state = Clusters(start, bits, max(self.floor // _SHARE, 1 << _NOISE_BITS), most_work)
        self.bits = [0] * len(self._circuit.bit_dims)
        self.events: dict[int, Event] = {}
        self.changes: list[Change] = []
        self._shown = list(self.state.labels)
        for qudit, state in enumerate(self._circuit.initial):
            self._turn(qudit, state.basis, _of_kets)
        for index, operation in enumerate(self._circuit.operations):
            self._carry_out(index, operation)
        for qudit, basis in enumerate(wanted.end_bases()):
            self._turn(qudit, basis, _of_bras)
        self.ends_superposed = None in self.state.labels
        for qudit, dimension in enumerate(self._circuit.dims):
            if self.state.labels[qudit] is None:
                self._branch(len(self._circuit.operations) + qudit, projectors_on(standard_basis(dimension)), [qudit])

    def is_sure(self) -> bool:
        """Whether the true circuit is proved to have this run."""
        return self.state.error < 1 << self.state.bits - 8

    def value(self, digit: Digit) -> int:
        values = {"start": self.start, "end": self.state.labels, "bit": self.bits}[digit.kind]
        return values[digit.number] or 0

    def runs(self) -> Runs:
        def words(digit: Digit) -> Sequence[int]:
            dims = self._circuit.bit_dims if digit.kind == "bit" else self._circuit.dims
            return split(self.value(digit), (2,) * width(dims[digit.number]))

        return Runs(1, words)

    def _turn(self, qudit: int, basis: Basis, matrix: Callable[[Basis, int], Matrix]) -> None:
        if basis != standard_basis(len(basis)):
            self.state.apply(matrix(basis, self.state.bits), [qudit], ())

    def _carry_out(self, index: int, operation: Operation) -> None:
        action, qudits, _, conditions = operation
        state, bits = self.state, self.bits
        if conditions and any(
            (tuple(bits[k] for k in each.bits) == each.values) == each.negated for each in conditions
        ):
            return
        if isinstance(action, Gate):
            controls = []
            for site, value in zip(qudits, action.control_values, strict=False):
                if (label := state.labels[site]) is None:
                    controls.append((site, value))
                elif label != value:
                    return
            state.apply(_of_gate(action, state.bits), qudits[len(action.control_values) :], controls)
        elif isinstance(action, Oracle):
            self._oracle(action.formula, qudits)
        elif isinstance(action, Assignment):
            values = outputs_at(action.logic, {digit: bits[digit] for digit in action.logic.digits()})
            for bit, value in zip(action.bits, values, strict=True):
                bits[bit] = int(value)
        elif isinstance(action, ReadoutError):
            self._misread(index, action)
        else:
            result = self._branch(index, operators_of(action), qudits)
            if isinstance(action, Measurement):
                bits[action.bit] = result
        for qudit in qudits:
            if (label := state.labels[qudit]) != self._shown[qudit]:
                self._shown[qudit] = label
                self.changes.append(Change(index, qudit, label))

    def _oracle(self, formula: Logic, qubits: Sequence[int]) -> None:
        state = self.state
        superposed = [qubit for qubit in qubits if state.labels[qubit] is None]
        if len(superposed) > _MOST_IN_ORACLE:
            raise UndecidedError(TOO_WIDE)
        known, matrix = {qubit: state.labels[qubit] or 0 for qubit in qubits}, Matrix()
        for labels in all_labels((2,) * len(superposed)):
            sign = -1 if formula.holds(known | dict(zip(superposed, labels, strict=True))) else 1
            matrix[labels] = [(labels, (sign << state.bits, 0))]
        state.apply(matrix, superposed, ())

    def _misread(self, index: int, error: ReadoutError) -> None:
        dims = [self._circuit.bit_dims[bit] for bit in error.bits]
        row = error.table[join((self.bits[bit] for bit in error.bits), dims)]
        result = self._choose(index, [value for value, probability in enumerate(row) if probability])
        self.events[index] = Event(result, {}, 0)
        for bit, label in zip(error.bits, split(result, dims), strict=True):
            self.bits[bit] = label

    def _branch(self, index: int, operators: Operators, sites: Sequence[int]) -> int:
        state, dims = self.state, tuple(self._circuit.dims[site] for site in sites)
        cluster = state.joined(sites)
        branches = [state.image(cluster, matrix, sites) for matrix in _of_operators(operators, dims, state.bits)]
        lengths = {result: size for result, each in enumerate(branches) if (size := length_of(each)) > self.floor}
        self.events[index] = Event(result := self._choose(index, list(lengths)), lengths, state.error)
        state.collapse(cluster, branches[result])
        return result


def _matrix(columns: Sequence[Sparse], dims: tuple[int, ...], rounded: Callable[[list[Exact]], list[Pair]]) -> Matrix:
    labels = all_labels(dims)
    entries = (zip(column, rounded([entry for _, entry in column]), strict=True) for column in columns)
    return {x: [(labels[row], entry) for (row, _), entry in each] for x, each in zip(labels, entries, strict=True)}


@lru_cache(maxsize=2**14)
def _of_gate(gate: Gate, bits: int) -> Matrix:
    return _matrix(gate.columns, gate.dims, lambda column: unit_vector(column, bits))


@lru_cache(maxsize=1024)
def _of_operators(operators: Operators, dims: tuple[int, ...], bits: int) -> list[Matrix]:
    return [
        _matrix(columns, dims, lambda column, weight=weight: times_root(column, weight, bits))  # type: ignore[misc]
        for weight, columns in operators.terms
    ]


@lru_cache(maxsize=64)
def _of_kets(basis: Basis, bits: int) -> Matrix:
    return _matrix(list(map(sparse, basis)), (len(basis),), lambda column: unit_vector(column, bits))


@lru_cache(maxsize=64)
def _of_bras(basis: Basis, bits: int) -> Matrix:
    kets = _of_kets(basis, bits)
    return {x: [(y, (a, -b)) for y, column in kets.items() for row, (a, b) in column if row == x] for x in kets}

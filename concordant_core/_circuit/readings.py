"""Reading a circuit's registers, at its start and at its end, as further digits of its outcome."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from concordant_core._base.errors import InputError, quoted
from concordant_core._circuit.circuit import Circuit, outputs_of, with_operations
from concordant_core._circuit.classical.expression_parser import Digits, parse_expression
from concordant_core._circuit.classical.expressions import Operand
from concordant_core._circuit.classical.registers import OUTCOME, QUDITS, Registers, named_registers
from concordant_core._circuit.operations import Measurement, Operation, Oracle, ReadoutError, Reset, bits_written
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import State
from concordant_core._circuit.storage.table import Operations
from concordant_core._numbers.vectors import inner, standard_basis


class Digit(NamedTuple):
    """A classical bit at the end, or a qudit in the computational basis at the start or at the end."""

    kind: Literal["bit", "start", "end"]
    number: int


class Readings:
    """The digits that expressions read. They are numbered as positions: the outcome's own, and then any others.

    A compiler's history need not be a trajectory of the circuit, since it may exchange labels that are equally
    likely. So the start of a qudit is no input of the history. It must be measured in the circuit, before the gates.

    `stand_ins` gives the bit that an expression reads in place of a qudit's end, where the two can differ.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._circuit, bits = circuit, outputs_of(circuit)
        every = [Digit("end", qudit) for qudit in range(len(circuit.dims))]
        self._digits = every if bits is None else [Digit("bit", bit) for bit in bits]
        self._own = len(self._digits)
        self._positions = {digit: position for position, digit in enumerate(self._digits)}
        records = _closing_records(circuit, set(bits or ()))
        for qudit, bit in records.faithful.items():
            self._positions[every[qudit]] = self._positions[Digit("bit", bit)]
        self.stand_ins = {every[qudit]: Digit("bit", bit) for qudit, bit in records.namesakes.items()}
        self._qudits: dict[str, Sequence[int]] = dict(circuit.registers)
        for name, qudits in {QUDITS: range(len(every)), **named_registers(circuit.names)}.items():
            self._qudits.setdefault(name, qudits)
        ends = {name: [Digit("bit", bit) for bit in register] for name, register in circuit.bit_registers.items()}
        for name, qudits in self._qudits.items():
            ends.setdefault(name, [self.stand_ins.get(every[qudit], every[qudit]) for qudit in qudits])
        for name, places in named_registers([circuit.bit_names[bit] for bit in bits or ()]).items():
            ends.setdefault(name, [self._digits[place] for place in places])
        ends.setdefault(OUTCOME, list(self._digits))
        self._ends = {name: digits for name, digits in ends.items() if digits}
        self._sizes = {name: len(digits) for name, digits in self._ends.items()}

    def registers(self) -> Registers:
        return {name: list(map(self._positions.get, digits)) for name, digits in self._ends.items()}

    def parse(self, text: str, source: str) -> Operand:
        """An expression whose bits are positions."""
        return parse_expression(text, self._sizes, self._read, source)

    def named_in_old(self, text: str, source: str) -> dict[str, Sequence[int]]:
        """The registers of qudits whose start an expression reads any part of."""
        named = {}

        def note(digits: Digits) -> Sequence[int]:
            if digits.old and digits.register in self._qudits:
                named[digits.register] = self._qudits[digits.register]
            return digits.positions

        parse_expression(text, self._sizes, note, source)
        return named

    def digit(self, position: int) -> Digit:
        return self._digits[position]

    def position(self, digit: Digit) -> int:
        """Where a digit is read. One that is new gets the next position."""
        if digit not in self._positions:
            if digit.kind == "start" and not _is_diagonal(self._circuit.initial[digit.number]):
                raise InputError(
                    f"{self._circuit.names[digit.number]} has no value at the start: "
                    "old() needs an initial state that is diagonal in the computational basis"
                )
            self._positions[digit] = len(self._digits)
            self._digits.append(digit)
        return self._positions[digit]

    def dimension(self, position: int) -> int:
        kind, number = self._digits[position]
        return (self._circuit.bit_dims if kind == "bit" else self._circuit.dims)[number]

    def reads_start(self) -> bool:
        return any(digit.kind == "start" for digit in self._digits)

    def extended(self) -> Circuit | None:
        """The circuit with an outcome that has all the positions so far, or `None` if the circuit's own has."""
        if len(self._digits) == self._own:
            return None
        circuit = with_operations(self._circuit, Operations())
        measurements: dict[str, list[Operation]] = {"start": [], "end": []}
        outputs = []
        for kind, number in self._digits:
            outputs.append(number if kind == "bit" else len(circuit.bit_dims))
            if kind != "bit":
                circuit.bit_dims.append(circuit.dims[number])
                circuit.bit_names.append(f"old({circuit.names[number]})" if kind == "start" else circuit.names[number])
                measurements[kind].append(
                    Operation(Measurement(standard_basis(circuit.dims[number]), outputs[-1]), (number,))
                )
        circuit.operations = self._circuit.operations.between(measurements["start"], measurements["end"])
        return circuit.set_outputs(outputs)

    def _read(self, digits: Digits) -> list[int]:
        name, places, old = digits
        wanted = self._starts(name, places) if old else [self._ends[name][place] for place in places]
        return list(map(self.position, wanted))

    def _starts(self, name: str, places: Sequence[int]) -> list[Digit]:
        if len(self._qudits.get(name, ())) != len(self._ends[name]):
            raise InputError(f"old() takes qudits, and {quoted(name)} is made of recorded bits, which start as 0")
        return [Digit("start", self._qudits[name][place]) for place in places]


class _Records(NamedTuple):
    """By qudit, the bit of a closing measurement.

    A `faithful` one holds the qudit's value at the end. A `namesake` bears the qudit's name and stands for it in an
    outcome, although another basis or noise may part the two.
    """

    faithful: dict[int, int]
    namesakes: dict[int, int]


def _closing_records(circuit: Circuit, outputs: Collection[int]) -> _Records:
    records = _Records({}, {})
    touched, overwritten, misread = set[int](), set[int](), set[int]()
    for action, qudits, _, conditions in reversed(circuit.operations):
        if isinstance(action, Gate | Oracle | Reset):
            break
        if isinstance(action, Measurement) and not conditions and action.bit not in overwritten:
            (qudit,), bit = qudits, action.bit
            if bit in outputs and qudit not in records.faithful and qudit not in records.namesakes:
                if qudit not in touched and bit not in misread and action.basis == standard_basis(len(action.basis)):
                    records.faithful[qudit] = bit
                elif circuit.bit_names[bit] == circuit.names[qudit]:
                    records.namesakes[qudit] = bit
        touched.update(qudits)
        (misread if isinstance(action, ReadoutError) else overwritten).update(bits_written(action))
    return records


@lru_cache(maxsize=64)
def _is_diagonal(state: State) -> bool:
    terms = [(p / inner(vector, vector), vector) for p, vector in zip(state.probs, state.basis, strict=True) if p]
    return state.basis == standard_basis(len(state.basis)) or not any(
        sum(weight * vector[row] * vector[column].conjugate() for weight, vector in terms)
        for row in range(len(state.basis))
        for column in range(row)
    )

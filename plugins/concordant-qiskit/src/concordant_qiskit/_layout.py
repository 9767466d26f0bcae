"""Which qubit of a transpiled circuit stands for which qubit of the circuit before transpiling."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from concordant_core.interfaces.readers import RELABEL, Channel, Operation, Reset


@dataclass(frozen=True)
class Layout:
    """The `qubits` and `registers` that a circuit had before transpiling. The transpiler's ancillas come after them.

    Qudit k is qubit `starts[k]` of the transpiled circuit at its start, and `ends[k]` at its end.
    """

    qubits: Sequence[Any]
    registers: Sequence[Any]
    starts: Sequence[int]
    ends: Sequence[int]

    @staticmethod
    def trivial(circuit: Any) -> Layout:
        return Layout(circuit.qubits, circuit.qregs, range(circuit.num_qubits), range(circuit.num_qubits))

    @staticmethod
    def of(circuit: Any) -> Layout | None:
        if (record := circuit.layout) is None:
            return None
        virtual = sorted(record.input_qubit_mapping, key=record.input_qubit_mapping.get)
        physical, added = circuit.qubits[: len(virtual)], circuit.qubits[len(virtual) :]
        # A layout pass leaves a record even if no later pass applies it. One that does makes the register `q`.
        applied = physical != virtual or any(register.name == "q" for register in circuit.qregs[:1])
        starts = [record.initial_layout[qubit] for qubit in virtual] if applied else list(range(len(virtual)))
        if sorted(starts) != list(range(len(physical))):
            return Layout.trivial(circuit)
        ends = starts if record.final_layout is None else [record.final_layout[physical[k]] for k in starts]
        # The count has no public name, and is `None` in a record that was made by hand.
        own = virtual[: record._input_qubit_count]  # noqa: SLF001
        later = range(len(virtual), circuit.num_qubits)
        return Layout(
            own + added,
            _registers(circuit, own + added),
            [*starts[: len(own)], *later, *starts[len(own) :]],
            [*ends[: len(own)], *later, *ends[len(own) :]],
        )

    def moves_qubits(self) -> bool:
        return not list(self.starts) == list(self.ends) == sorted(self.starts)

    def followed(self, operations: list[Operation]) -> list[Operation]:
        """The transpiled circuit's operations on our qudits.

        Each wire is the qudit that ends on it, and swaps first take each initial state to the wire it starts on.
        There they act on a product state, and closing measurements stay last. Only leading resets come before them,
        so that `set_initial` still sees which states they undo.
        """
        if not self.moves_qubits():
            return operations
        first, last = ({wire: qudit for qudit, wire in enumerate(wires)} for wires in (self.starts, self.ends))
        leading, rest, busy = [], [], set[int]()
        for action, wires, line, conditions in operations:
            if isinstance(action, Reset | Channel) and not conditions and busy.isdisjoint(wires) and len(wires) == 1:
                leading.append(Operation(action, (first[wires[0]],), line))
            else:
                busy.update(wires)
                rest.append(Operation(action, tuple(last[wire] for wire in wires), line, conditions))
        return [*leading, *_swaps([last[wire] for wire in self.starts]), *rest]


def _swaps(places: list[int]) -> Iterator[Operation]:
    """Take the state of each qudit k to `places[k]`."""
    for qudit in range(len(places)):
        while (place := places[qudit]) != qudit:
            places[qudit], places[place] = places[place], place
            yield Operation(RELABEL, (qudit, place))


def _registers(circuit: Any, qubits: Sequence[Any]) -> list[Any]:
    """The registers of these qubits. QPY drops the layout's list of them, but each qubit knows the one that made it."""
    place = {qubit: k for k, qubit in enumerate(qubits)}
    made_by = {qubit._register for qubit in qubits} - {None}  # noqa: SLF001
    known = {*circuit.qregs, *circuit.layout.initial_layout.get_registers(), *made_by}
    whole = [register for register in known if len(register) and all(qubit in place for qubit in register)]
    return sorted(whole, key=lambda register: (place[register[0]], register.name))

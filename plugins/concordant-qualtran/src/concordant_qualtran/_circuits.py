"""From a bloq to a Concordant circuit, in which each register is on the same qubits at the start and at the end."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qualtran import Bloq

from concordant_core import Circuit, Expression, InputError
from concordant_core.interfaces.readers import RELABEL, Operation
from concordant_qualtran._blocks import swaps_for
from concordant_qualtran._decomposing import Decomposer
from concordant_qualtran._operations import Expansion, bloqs_around
from concordant_qualtran._registers import Word, name_of, words_of


def from_qualtran(bloq: Bloq, *, exact_phase: bool = True) -> Circuit:
    """The bloq, decomposed down to gates. Its left registers start mixed, and so do the qubits that it borrows.

    Registers keep their names, and each reads as an unsigned number. An element of an array is a register such as
    `xs[1]`. Freed qubits end in the register `ancilla`, borrowed ones in `borrowed`, and `verify` checks by default
    that both are clean. With `exact_phase` it checks the global phase too, which shows once a bloq is controlled.
    """
    return Conversion(bloq, exact_phase).circuit


class Conversion:
    """`lefts` and `rights` are the bloq's words. The other registers are named in `spare`, and must be `clean`."""

    def __init__(self, bloq: Any, exact_phase: bool) -> None:
        if not isinstance(bloq, Bloq):
            raise InputError(f"expected a bloq, not {type(bloq).__name__}")
        decomposer = Decomposer()
        self._block = block = decomposer.convert(bloq)
        self._name = name_of(bloq)
        self.lefts, self.rights = words_of(bloq.signature.lefts()), words_of(bloq.signature.rights())
        self.circuit = circuit = Circuit()
        self.spare: list[str] = []
        circuit.notes += dict.fromkeys(decomposer.notes)
        inputs = self._add_registers()
        # Where each wire starts, and where each one's value must end.
        starts, (ends, bit_ends) = self._places(self.lefts), self._ends()
        # An output that the bloq allocates needs no swap, unless an input starts in its place.
        taken = set(inputs)
        starts |= {wire: ends[wire] for wire in block.zeros if wire in ends and ends[wire] not in taken}
        homeless = [wire for wire in block.zeros if wire not in starts]
        ancillas = self._add_spare("ancilla", max(len(homeless), len(block.freed)))
        borrowed = self._add_spare("borrowed", len(block.borrowed))
        scratch, *bits = circuit.add_variable(self._unused("result"), 1 + len(block.bits))
        for wires, places in ((homeless, ancillas), (block.borrowed, borrowed), (block.bits, bits)):
            starts.update(zip(wires, places, strict=False))
        if mixed := [*inputs, *borrowed]:
            circuit.set_initial({",".join(map(str, mixed)): "mixed"})
        self._first = len(circuit.operations)
        expansion = Expansion(circuit, scratch)
        expansion.add(block, [starts[wire] for wire in range(block.width)])
        circuit.extend(expansion.operations)
        self._move_qubits({starts[wire]: place for wire, place in ends.items()}, starts, ancillas, borrowed)
        self._move_bits({place: starts[wire] for wire, place in bit_ends.items()}, scratch)
        self.clean = [*ancillas, *borrowed]
        circuit.set_intent(clean=self.clean, exact_phase=exact_phase)

    def bloqs_around(self, index: int) -> list[str]:
        """The bloqs that hold an operation of the circuit, from the outermost."""
        return bloqs_around(self._block, index - self._first)

    def _add_registers(self) -> list[int]:
        """One register for each name, as wide as the wider of its sides. Returns the qubits that are inputs."""
        inputs: list[int] = []
        for name, word in (self.lefts | self.rights).items():
            left = self.lefts.get(name, word._replace(digits=()))
            if left.is_classical != word.is_classical:
                raise InputError(f"the bloq {self._name} has both qubits and classical bits called {name!r}")
            width = max(len(left.digits), len(word.digits))
            if not word.is_classical:
                inputs += self.circuit.add_qudits(name, width)[: len(left.digits)]
                continue
            bits = self.circuit.add_bits(name, width)
            if left.digits:
                self.circuit.name_qudits(name, sources := self.circuit.add_inputs(bits))
                inputs += sources[: len(left.digits)]
        return inputs

    def _places(self, words: dict[str, Word]) -> dict[int, int]:
        """The qubit or bit for each place among a side's wires."""
        places: dict[int, int] = {}
        for name, word in words.items():
            registers = self.circuit.bit_registers if word.is_classical else self.circuit.registers
            places.update(zip(word.digits, registers[name], strict=False))
        return places

    def _ends(self) -> list[dict[int, int]]:
        """The place of each output wire: first for the qubits, and then for the bits."""
        sides = ({name: w for name, w in self.rights.items() if w.is_classical == kind} for kind in (False, True))
        return [{self._block.outputs[k]: place for k, place in self._places(side).items()} for side in sides]

    def _unused(self, name: str) -> str:
        while name in self.circuit.registers or name in self.circuit.bit_registers:
            name += "_"
        return name

    def _add_spare(self, name: str, count: int) -> Sequence[int]:
        if not count:
            return ()
        self.spare.append(name := self._unused(name))
        return self.circuit.add_qudits(name, count)

    def _move_qubits(
        self, moves: dict[int, int], starts: dict[int, int], ancillas: Sequence[int], borrowed: Sequence[int]
    ) -> None:
        """Bring the outputs to their registers, and all that must be checked to the clean qubits."""
        if len(self._block.given_back) > len(borrowed):
            raise InputError(f"the bloq {self._name} frees more dirty qubits than it borrows")
        moves |= _matched([starts[wire] for wire in self._block.freed], ancillas)
        moves |= _matched([starts[wire] for wire in self._block.given_back], borrowed)
        # All other qubits are certainly 0, or are the sources of classical inputs, which stay where they are.
        qubits, filled = range(len(self.circuit.dims)), set(moves.values())
        moves |= _matched([q for q in qubits if q not in moves], [q for q in qubits if q not in filled])
        self.circuit.extend([Operation(RELABEL, pair, 0, ()) for pair in swaps_for(moves)])

    def _move_bits(self, sources: dict[int, int], scratch: int) -> None:
        """Set every register of bits at once. A bit that is no output ends as 0."""
        if bits := [bit for register in self.circuit.bit_registers.values() for bit in register]:
            self.circuit.assign([scratch], 0)
            self.circuit.assign(bits, Expression.of_bits([sources.get(bit, scratch) for bit in bits]))


def _matched(qubits: Sequence[int], places: Sequence[int]) -> dict[int, int]:
    """A place for each qubit, which is its own if that is among them."""
    staying = set(qubits).intersection(places)
    moving, vacant = ([qubit for qubit in each if qubit not in staying] for each in (qubits, places))
    return {qubit: qubit for qubit in qubits if qubit in staying} | dict(
        zip(moving, vacant[: len(moving)], strict=True)
    )

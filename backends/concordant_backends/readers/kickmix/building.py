"""From a listing to a circuit."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_backends.readers.kickmix.listing import (
    CODES,
    HAS_CONDITION,
    HMR,
    INFO_TAG,
    NONE,
    POP,
    PRINTS,
    PUSH,
    Z_POW,
    Listing,
    Member,
    Register,
)
from concordant_backends.readers.kickmix.stack import COPY, ERASE, Stacks, with_own_conditions_pushed
from concordant_core import Circuit, Expression, InputError, Limits
from concordant_core.interfaces.readers import (
    Action,
    Angle,
    Assignment,
    Condition,
    Measurement,
    Operation,
    Oracle,
    Reset,
    make_basis,
    make_state,
    named_gate,
    quoted,
)

# Rows are made for this many instructions at a time, which bounds the memory that they take on the way.
_CHUNK = 1 << 19
_GATES = {CODES[name.upper()]: name for name in ("x", "z", "cx", "cz", "swap", "ccx", "ccz", "cswap")}
# The number of operations that each code becomes. `HMR` is a measurement and a reset.
_SIZES = np.ones(256, np.uint8)
_SIZES[[HMR, HMR | HAS_CONDITION]] = 2
_SIZES[[PUSH, POP, INFO_TAG, *PRINTS, *(code | HAS_CONDITION for code in PRINTS)]] = 0


def build(listing: Listing, limits: Limits) -> Circuit:
    circuit = Circuit(listing.qubits)
    registers = _by_name(listing.registers, circuit.notes)
    limits.check("qudits", sum(map(len, registers.values())), "the total size of the registers")
    stacks = Stacks(with_own_conditions_pushed(listing.instructions), listing.bits, limits)
    circuit.add_variable("b", listing.bits)
    circuit.add_variable("condition", stacks.copies)
    circuit.line = 1
    _declare_inputs(circuit, registers)
    rows = _Rows(circuit, listing, stacks)
    for start in range(0, len(stacks.instructions.codes), _CHUNK):
        rows.add(start)
    circuit.line = listing.last_line
    for copy in stacks.left:
        circuit.assign([copy], 0)
    if not any(registers.values()):
        circuit.notes.append("the file has no registers, so an outcome has every qubit")
        registers = {"q": [Member(True, qubit) for qubit in range(listing.qubits)]}
        circuit.name_qudits("q", range(listing.qubits))
    _read_out(circuit, registers)
    return circuit


def _by_name(registers: Sequence[Register], notes: list[str]) -> dict[str, list[Member]]:
    """A register with no name is called by its id, which yields to a name that the file gives."""
    given, found = {register.name for register in registers}, dict[str, list[Member]]()
    for number, register in enumerate(registers):
        name = register.name or f"r{number}"
        if not register.name and name in given:
            while name in given:
                name += "_"
            notes.append(f"the register with the id r{number} is called {name}, since another has the name r{number}")
        if name in found:
            raise InputError(f"two registers are called {quoted(name)}", "", register.line)
        found[name] = register.members
    return found


def _declare_inputs(circuit: Circuit, registers: dict[str, list[Member]]) -> None:
    members = dict.fromkeys(member for register in registers.values() for member in register)
    ancillas = [qubit for qubit in range(len(circuit.dims)) if Member(True, qubit) not in members]
    bits = [number for quantum, number in members if not quantum]
    sources = dict(zip(bits, circuit.add_inputs(bits), strict=True))
    for name, register in registers.items():
        circuit.name_qudits(name, [number if quantum else sources[number] for quantum, number in register])
    states = ["mixed"] * len(circuit.dims)
    for qubit in ancillas:
        states[qubit] = "0"
    circuit.set_initial(states).set_intent(clean=ancillas, exact_phase=True)


def _read_out(circuit: Circuit, registers: dict[str, list[Member]]) -> None:
    qubits = list(dict.fromkeys(number for register in registers.values() for quantum, number in register if quantum))
    results, basis = dict(zip(qubits, circuit.add_variable("result", len(qubits)), strict=True)), make_basis("z", 2)
    circuit.extend([Operation(Measurement(basis, bit), (qubit,), circuit.line) for qubit, bit in results.items()])
    outputs = []
    for name, register in registers.items():
        outputs += (bits := [results[number] if quantum else number for quantum, number in register])
        circuit.name_bits(name, bits)
    circuit.set_outputs(outputs)


class _Rows:
    def __init__(self, circuit: Circuit, listing: Listing, stacks: Stacks) -> None:
        self.circuit, self.exponents, self.stacks = circuit, listing.exponents, stacks
        self.reset, self.basis = Reset(make_state(0, 2)), make_basis("x", 2)
        self.action, self.guard = cache(self._action), cache(self._guard)

    def add(self, start: int) -> None:
        instructions = self.stacks.instructions
        sizes = _SIZES[instructions.codes[start : start + _CHUNK]]
        places = start + np.repeat(np.arange(len(sizes)), sizes)
        if not len(places):
            return
        codes, qubits, operands, tested, lines = (column[places] for column in instructions)
        stacks, own = self.stacks.at(places), codes >= COPY
        codes = np.where(own, codes, codes & (HAS_CONDITION - 1)).astype(np.int64)
        second = np.flatnonzero(places[1:] == places[:-1]) + 1
        codes[second], operands[second] = CODES["R"], NONE
        # A copy starts as 0, so it is made by storing 1 under the condition.
        codes[own], stacks[own] = np.where(codes[own] == ERASE, CODES["BIT_STORE0"], CODES["BIT_STORE1"]), 0
        rows = np.empty((len(places), 6), np.intc)
        span = len(self.circuit.bit_dims) + 1
        actions, rows[:, 0] = _numbered((operands.astype(np.int64) + 1) * 256 + codes)
        conditions, rows[:, 1] = _numbered(stacks * span + tested + 1)
        rows[:, 2], rows[:, 3:] = lines, qubits
        self.circuit.extend_rows(
            rows,
            [self.action(key % 256, key // 256 - 1) for key in actions],
            [self.guard(k // span, k % span - 1) for k in conditions],
        )

    def _guard(self, stack: int, bit: int) -> tuple[Condition, ...]:
        bits = dict.fromkeys(each for each in (*self.stacks.bits[stack], bit) if each != NONE)
        return (Condition(tuple(bits), (1,) * len(bits)),) if bits else ()

    def _action(self, code: int, operand: int) -> Action:
        if code in _GATES:
            return named_gate(_GATES[code], [])
        if code == Z_POW:
            return named_gate("p", [Angle(half_turns=self.exponents[operand])])
        if code == HMR:
            return Measurement(self.basis, operand, demolition=True)
        if operand == NONE:
            return self.reset if code == CODES["R"] else Oracle.minus_one()
        inverse = Expression.apply("not", Expression.of_bits([operand]))
        value = inverse if code == CODES["BIT_INVERT"] else int(code == CODES["BIT_STORE1"])
        return Assignment.of([operand], value, self.circuit.bit_dims)


def _numbered(keys: NDArray[Any]) -> tuple[list[int], NDArray[Any]]:
    """The distinct keys, and the index of each key among them."""
    if keys.max() > 4 * len(keys):
        distinct, indices = np.unique(keys, return_inverse=True)
        return distinct.tolist(), indices
    present = np.bincount(keys) != 0
    return np.flatnonzero(present).tolist(), (np.cumsum(present) - 1)[keys]

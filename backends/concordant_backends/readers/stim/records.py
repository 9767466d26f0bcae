"""The instructions that write or read Stim's measurement record."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from concordant_backends.readers.stim.gates import stim_gate
from concordant_backends.readers.stim.syntax import Product
from concordant_backends.readers.stim.tape import Tape
from concordant_core.interfaces.readers import (
    Action,
    Assignment,
    Condition,
    Measurement,
    ReadoutError,
    Reset,
    make_basis,
    make_state,
)

BASES = {(axis, turns): make_basis(axis, 2)[:: 1 - turns] for axis in "XYZ" for turns in (0, 2)}


@cache
def reset(axis: str) -> Reset:
    return Reset(make_state({"X": "+", "Y": "+i", "Z": "0"}[axis], 2))


def measure(tape: Tape, products: Sequence[Product], error: Sequence[Fraction], resets: bool, line: int) -> None:
    """Record each product's sign, wrongly with any probability in `error`. `MPAD` measures products of no qubits."""
    rows, flips = tape.rows, ReadoutError.flip(0, *error).table if any(error) else None
    for letters, qubits, turns in products:
        bit, gathering = tape.new_record(), _gathering(letters, qubits) if len(qubits) > 1 else ()
        for gate, pair in gathering:
            rows.add(gate, pair, line)
        if qubits:
            rows.add(Measurement(BASES[letters[-1], turns], bit), qubits[-1:], line)
        elif turns:
            rows.add(Assignment.of([bit], 1, ()), (), line)
        if flips:
            rows.add(ReadoutError((bit,), flips), (), line)
        for gate, pair in gathering:
            rows.add(gate, pair, line)
        if resets:
            rows.add(reset(letters), qubits, line)


def _gathering(letters: str, qubits: Sequence[int]) -> list[tuple[Action, tuple[int, int]]]:
    """These gates flip the last qubit's eigenvalue once for each other factor that is -1, and are their own inverse."""
    gates = (stim_gate(f"{letter}C{'Z' if letters[-1] == 'X' else 'X'}") for letter in letters[:-1])
    return [(gate, (qubit, qubits[-1])) for gate, qubit in zip(gates, qubits, strict=False) if gate]


def herald(tape: Tape, probability: Fraction, channel: Action, qubits: Sequence[int], line: int) -> None:
    """Record for each qubit whether the channel strikes it."""
    for qubit in qubits:
        bit = tape.new_record()
        tape.rows.add(ReadoutError.flip(bit, probability), (), line)
        tape.rows.add(channel, (qubit,), line, (Condition((bit,), (1,)),))


def feed_back(tape: Tape, pauli: Action, qubit: int, back: int, line: int) -> None:
    tape.rows.add(pauli, (qubit,), line, (Condition((tape.record(back),), (1,)),))

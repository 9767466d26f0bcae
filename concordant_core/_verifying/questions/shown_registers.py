"""The registers that a counter-example shows, and their values."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.classical.expressions import number_of
from concordant_core._circuit.readings import Digit


def shown_registers(circuit: Circuit) -> tuple[dict[str, list[Digit]], dict[str, list[Digit]]]:
    """The registers of a counter-example, at the start and at the end. They have every qudit that is not 0 at first."""
    registers = {name: qudits for name, qudits in circuit.registers.items() if qudits}
    named = {qudit for qudits in registers.values() for qudit in qudits}
    loose = {name: [q] for q, name in enumerate(circuit.names) if q not in named and circuit.initial[q].probs[0] != 1}
    registers = {**registers, **loose} if registers else {"q": range(len(circuit.dims))}
    new = {name: [Digit("end", qudit) for qudit in qudits] for name, qudits in registers.items()}
    new |= {name: [Digit("bit", bit) for bit in bits] for name, bits in circuit.bit_registers.items() if bits}
    return {name: [Digit("start", qudit) for qudit in qudits] for name, qudits in registers.items()}, new


def register_values(
    circuit: Circuit, registers: Mapping[str, Sequence[Digit]], value: Callable[[Digit], int | None]
) -> dict[str, int]:
    """Those registers whose digits all have a value."""
    found = {}
    for name, digits in registers.items():
        dims = [(circuit.bit_dims if kind == "bit" else circuit.dims)[number] for kind, number in digits]
        if len(known := [each for each in map(value, digits) if each is not None]) == len(digits):
            found[name] = number_of(known, dims)
    return found

"""What the two ways of making a question from a circuit share."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Protocol

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.classical.expressions import number_of
from concordant_core._circuit.readings import Digit
from concordant_core._labels.machine import Question, Trajectory
from concordant_core._verifying.checks import Check
from concordant_core._verifying.results import Counterexample
from concordant_core._verifying.runs import Fault
from concordant_core._verifying.trials import Trial


class Subject(Protocol):
    """A `question` that is made of these `checks`. `ranks` and `ancillas` are as a `Proof` takes them."""

    question: Question
    checks: Sequence[Check]
    ranks: Sequence[int]
    ancillas: Collection[int]

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        """Replay a trajectory that fails a check, and say how it fails there. May raise `UndecidedError`."""

    def disagreement(self, trial: Trial) -> str | None:
        """Replay trajectories that a proof covers, and say where one differs from it or fails a requirement."""


def missed(fault: Fault | None) -> str | None:
    return fault and f"a run that the proof covers fails {fault.fails}: {fault.reason}"


def places_in_registers(circuit: Circuit) -> list[int]:
    """For each qudit, its place in the shortest register that has it. Lone qudits come first, as they tend to steer."""
    places = [-1] * len(circuit.dims)
    for register in sorted(circuit.registers.values(), key=len, reverse=True):
        for place, qudit in enumerate(register):
            places[qudit] = place if len(register) > 1 else -1
    return places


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

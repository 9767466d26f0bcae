"""What the two ways of making a question from a circuit share."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, Protocol

from concordant_core._circuit.arithmetic import logic_of
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.expressions import Expression, Operand
from concordant_core._circuit.logic import FALSE, TRUE, Logic, LogicBuilder
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._errors import quoted
from concordant_core._labels.machine import Question, Trajectory
from concordant_core._verifying.requirements import Requirements, number_of, value_of
from concordant_core._verifying.results import Counterexample


class Subject(Protocol):
    """A `question` whose checks have these `names`. `ranks` and `ancillas` are as a `Proof` takes them.

    A `doubt` says why proving every check would not settle the matter.
    """

    question: Question
    names: Sequence[str]
    ranks: Sequence[int]
    ancillas: Collection[int]
    doubt: str

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        """Replay a trajectory that fails a check, and say how it fails there."""


class Fault(NamedTuple):
    fails: str
    reason: str


def claim_checks(wanted: Requirements, digits_of: Callable[[int], Sequence[int]]) -> dict[str, Logic]:
    """`digits_of` gives the question's digits that hold a position, the most significant first."""
    failures = {f"the claim {quoted(text)}": Expression.apply("not", claim) for text, claim in wanted.claims.items()}
    return {name: check_of(failure, wanted.readings, digits_of) for name, failure in failures.items()}


def check_of(failure: Operand, readings: Readings, digits_of: Callable[[int], Sequence[int]]) -> Logic:
    nodes, outputs = logic_of(failure, 1, readings.dimension)
    builder, moved = LogicBuilder(), [FALSE]
    for operator, left, right in nodes:
        if operator == "is":
            tests = (builder.test(bit, 1) ^ ~right >> k & 1 for k, bit in enumerate(reversed(digits_of(left))))
            moved.append(reduce(builder.both, tests, TRUE))
        else:
            join = builder.both if operator == "and" else builder.xor
            moved.append(join(moved[left >> 1] ^ left & 1, moved[right >> 1] ^ right & 1))
    return builder.finish([moved[output >> 1] ^ output & 1 for output in outputs])


def differences(pairs: Iterable[tuple[int, int]]) -> Logic:
    """The check that each pair of digits is equal."""
    builder = LogicBuilder()
    return builder.finish([builder.xor(builder.test(first, 1), builder.test(second, 1)) for first, second in pairs])


def places_in_registers(circuit: Circuit) -> list[int]:
    """For each qudit, its place in the shortest register that has it. Lone qudits come first, as they tend to steer."""
    places = [-1] * len(circuit.dims)
    for register in sorted(circuit.registers.values(), key=len, reverse=True):
        for place, qudit in enumerate(register):
            places[qudit] = place if len(register) > 1 else -1
    return places


def wrong_value(wanted: Requirements, value: Callable[[Digit], int]) -> Fault | None:
    """The first claim that is false, or else the first wire that is not clean."""
    readings = wanted.readings
    for text, claim in wanted.claims.items():
        if not value_of(claim, lambda position: value(readings.digit(position)), readings.dimension):
            return Fault("claim", f"{quoted(text, 200)} is false")
    for wire in wanted.clean:
        if (first := value(Digit("start", wire))) != (last := value(Digit("end", wire))):
            return Fault("clean", f"{wanted.circuit.names[wire]} starts as {first} and ends as {last}")
    return None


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
            found[name] = number_of(list(zip(known, dims, strict=True)))
    return found

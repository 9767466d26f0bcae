"""What is to be verified, read from the user's words."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, NamedTuple

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.wording import counted
from concordant_core._circuit.circuit import Circuit, intent_of
from concordant_core._circuit.classical.expression_parser import QUOTED_NAME
from concordant_core._circuit.classical.expression_size import check_size
from concordant_core._circuit.classical.expressions import Operand, bits_in, parts_in
from concordant_core._circuit.quantum.states import listed
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._circuit.selections import select
from concordant_core._verifying.inputs import needs_inputs, with_inputs

_DIVIDED = re.compile(r"(.*[^/])/([^/].*)", re.DOTALL)
_BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]")
# With what is in brackets taken out: a product, over a number or a power.
_PLAIN_RATIO = re.compile(r"\s*-?\s*\w+(?:\s*\*\*?\s*\w+)*\s*/\s*\w+(?:\s*\*\*\s*\w+)?\s*")


class Claim(NamedTuple):
    text: str
    value: Operand


class HalfTurns(NamedTuple):
    numerator: Operand
    denominator: int


class PhasePart(IntEnum):
    """What a circuit must do to keep superpositions."""

    # Results of measurements do not change the qubits' output.
    OUTPUT = 0
    # No measurement tells inputs apart.
    SECRECY = 1
    # The phase is the one that was asked for.
    ANGLE = 2


class Requirement(NamedTuple):
    """One thing to prove. Its `number` is a claim's place among the claims, a qudit, or a `PhasePart`."""

    kind: Literal["claim", "clean", "phase"]
    number: int


@dataclass(frozen=True)
class Requirements:
    """The bits of the expressions are positions in `readings`. With no `phase`, any will do."""

    circuit: Circuit
    readings: Readings
    claims: Sequence[Claim]
    clean: Sequence[int]
    phase: HalfTurns | None

    def each(self) -> list[Requirement]:
        return [
            *(Requirement("claim", place) for place in range(len(self.claims))),
            *(Requirement("clean", wire) for wire in self.clean),
            *(Requirement("phase", part) for part in PhasePart if self.phase),
        ]

    def claimed_digits(self) -> list[Digit]:
        parts = (part for claim in self.claims for part in parts_in(claim.value) if part.operator == "bits")
        return [self.readings.digit(position) for part in parts for position in bits_in(part)]


def in_words(requirements: Iterable[Requirement]) -> list[str]:
    counts = Counter(requirement.kind for requirement in requirements)
    words = (
        (counts["claim"], counted(counts["claim"], "claim")),
        (counts["clean"], counted(counts["clean"], "clean wire")),
        (counts["phase"], "the phase"),
    )
    return [text for count, text in words if count]


def requirements_of(
    circuit: Circuit, claims: str | Sequence[str], clean: str | Sequence[int] | None, phase: str | int
) -> Requirements:
    texts = [claims] if isinstance(claims, str) else listed(claims, "claims")
    ratio = _phase_ratio(phase)
    readings = Readings(circuit)
    if needs_inputs(circuit):
        expressions = [*((text, "--claim") for text in texts), *((text, "--phase") for text in ratio or ())]
        if named := {name: qudits for each in expressions for name, qudits in readings.named_in_old(*each).items()}:
            readings = Readings(circuit := with_inputs(circuit, named))
    parsed = [Claim(text, _parsed(text, "--claim", readings)) for text in texts]
    return Requirements(circuit, readings, parsed, _wires(circuit, clean), ratio and _half_turns(*ratio, readings))


def _parsed(text: str, source: str, readings: Readings) -> Operand:
    try:
        check_size(value := readings.parse(text, source), readings.dimension)
    except InputError as error:
        raise error.at(source) from None
    return value


def _wires(circuit: Circuit, clean: str | Sequence[int] | None) -> list[int]:
    if clean is None:
        return list(dict.fromkeys(intent_of(circuit).clean))
    text = clean if isinstance(clean, str) else ",".join(map(str, listed(clean, "clean")))
    if not text.strip() or (text.strip() == "none" and "none" not in circuit.registers):
        return []
    # Qudits may share a name, and `b[0]` is a digit of the register `b` whichever qudit is shown under that name.
    names: dict[str, list[int]] = {}
    for qudit, name in enumerate(circuit.names):
        if name in text and name.partition("[")[0] not in circuit.registers:
            names.setdefault(name, []).append(qudit)
    try:
        wires = list(dict.fromkeys(select(text, len(circuit.dims), {**names, **circuit.registers}, "qudit")))
    except InputError as error:
        raise error.at("--clean") from None
    if sources := intent_of(circuit).sources.intersection(wires):
        name = quoted(circuit.names[min(sources)])
        raise InputError(f"{name} is a classical bit; claim that its register equals its old value", "--clean")
    return wires


def _phase_ratio(phase: str | int) -> tuple[str, str] | None:
    """The texts of the numerator and the denominator, each in its own columns."""
    text = str(phase) if type(phase) is int else phase
    if not isinstance(text, str):
        raise InputError(f"the phase must be text or a whole number, not {quoted(text)}", "--phase")
    if text.strip() == "any":
        return None
    bare = re.sub(QUOTED_NAME, lambda name: "x" * len(name[0]), text)
    if not (parts := _DIVIDED.fullmatch(bare)):
        return text, "1"
    changed = 1
    while changed:
        bare, changed = _BRACKETED.subn("x", bare)
    if not _PLAIN_RATIO.fullmatch(bare):
        raise _not_a_fraction()
    return text[: parts.end(1)], text[parts.start(2) :].rjust(len(text))


def _half_turns(numerator: str, denominator: str, readings: Readings) -> HalfTurns:
    top, bottom = (_parsed(text, "--phase", readings) for text in (numerator, denominator))
    if not isinstance(bottom, int) or bottom < 1:
        raise _not_a_fraction()
    return HalfTurns(top, bottom)


def _not_a_fraction() -> InputError:
    return InputError("write a fraction of half turns as (E) / N, where N is a positive constant", "--phase")

"""What is to be verified, read from the user's words."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction
from functools import cached_property, reduce
from typing import Literal, NamedTuple, cast

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.wording import counted
from concordant_core._circuit.circuit import Circuit, intent_of
from concordant_core._circuit.classical.expression_parser import QUOTED_NAME
from concordant_core._circuit.classical.expression_size import check_size
from concordant_core._circuit.classical.expressions import Expression, Operand, bits_in, parts_in
from concordant_core._circuit.quantum.states import listed
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._circuit.selections import select
from concordant_core._numbers.vectors import Basis, standard_basis
from concordant_core._verifying.inputs import InputBits, needs_inputs, with_inputs, with_starts_in_z
from concordant_core._verifying.places import Places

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
    """One thing to prove. Its `number` is a place among the claims or the outputs, a qudit, or a `PhasePart`."""

    kind: Literal["claim", "output", "clean", "phase"]
    number: int


@dataclass(frozen=True)
class Requirements:
    """The bits of the expressions are positions in `readings`. With no `phase`, any will do.

    Only inputs that meet the `assumptions` count, and phases are compared with that of the one whose `reference` bits
    are 1. Where two circuits are joined, each pair of `outputs` must be equal, and the inverse of one may begin at the
    operation `middle`. The circuit may be as far as `tolerance` from one that meets all this, which is 0 unless it has
    rounded angles.
    """

    circuit: Circuit
    readings: Readings
    claims: Sequence[Claim]
    clean: Sequence[int]
    phase: HalfTurns | None
    assumptions: Sequence[Claim]
    places: Places
    outputs: Sequence[tuple[Digit, Digit]] = ()
    middle: int | None = None
    reference: frozenset[int] = frozenset()
    tolerance: Fraction = Fraction(0)

    @cached_property
    def inputs(self) -> InputBits:
        return InputBits(self.circuit)

    def assumed(self) -> Operand:
        """1 where all the assumptions hold, and else 0."""
        return reduce(lambda held, each: Expression.apply("and", held, each.value), self.assumptions, cast(Operand, 1))

    def each(self) -> list[Requirement]:
        return [
            *(Requirement("claim", place) for place in range(len(self.claims))),
            *(Requirement("output", place) for place in range(len(self.outputs))),
            *(Requirement("clean", wire) for wire in self.clean),
            *(Requirement("phase", part) for part in PhasePart if self.phase),
        ]

    def claimed_digits(self) -> list[Digit]:
        return [digit for claim in self.claims for digit in digits_in(claim.value, self.readings)]

    def loads_input(self, qudits: Sequence[int]) -> bool:
        """Whether an operation on these qudits only reads a classical input into its bit."""
        return not intent_of(self.circuit).sources.isdisjoint(qudits)

    def end_bases(self) -> list[Basis]:
        """Each qudit is read at the end in the basis that it starts in, unless an expression reads it there."""
        in_z = {digit.number for digit in self.digits_in_z() if digit.kind == "end"}
        return [standard_basis(len(x.basis)) if k in in_z else x.basis for k, x in enumerate(self.circuit.initial)]

    def digits_in_z(self) -> list[Digit]:
        """All that expressions read. They mean values in the computational basis, whichever a qudit starts in."""
        values = [each.value for each in (*self.claims, *self.assumptions)] + [
            self.phase.numerator if self.phase else 0
        ]
        return [digit for value in values for digit in digits_in(value, self.readings)]


def digits_in(value: Operand, readings: Readings) -> list[Digit]:
    parts = (part for part in parts_in(value) if part.operator == "bits")
    return [readings.digit(position) for part in parts for position in bits_in(part)]


def in_words(requirements: Iterable[Requirement]) -> list[str]:
    counts = Counter(requirement.kind for requirement in requirements)
    words = (
        (counts["claim"], counted(counts["claim"], "claim")),
        (counts["output"], "the same outputs"),
        (counts["clean"], counted(counts["clean"], "clean wire")),
        (counts["phase"], "the phase"),
    )
    return [text for count, text in words if count]


def requirements_of(
    circuit: Circuit,
    claims: str | Sequence[str],
    assume: str | Sequence[str],
    clean: str | Sequence[int] | None,
    phase: str | int,
) -> Requirements:
    claimed = [claims] if isinstance(claims, str) else listed(claims, "claims")
    assumed = [assume] if isinstance(assume, str) else listed(assume, "assume")
    ratio = _phase_ratio(phase)
    readings = Readings(circuit)
    if needs_inputs(circuit):
        texts = {"--claim": claimed, "--assume": assumed, "--phase": ratio or ()}
        found = (readings.named_in_old(text, flag) for flag in texts for text in texts[flag])
        if named := {name: qudits for each in found for name, qudits in each.items()}:
            readings = Readings(circuit := with_inputs(circuit, named))
    return Requirements(
        circuit,
        readings,
        [Claim(text, _parsed(text, "--claim", readings)) for text in claimed],
        _wires(circuit, clean),
        ratio and _half_turns(*ratio, readings),
        [_assumption(text, readings) for text in assumed],
        Places(circuit),
    )


def with_values_at_start(wanted: Requirements) -> Requirements:
    """A qudit needs a value in Z at the start if an expression reads that, or reads its end and it must be clean."""
    digits, clean = wanted.digits_in_z(), set(wanted.clean)
    qudits = {number for kind, number in digits if kind == "start" or (kind == "end" and number in clean)}
    for qudit in qudits:
        wanted.readings.position(Digit("start", qudit))
    return replace(wanted, circuit=with_starts_in_z(wanted.circuit, qudits))


def _assumption(text: str, readings: Readings) -> Claim:
    value = _parsed(text, "--assume", readings)
    if any(digit.kind != "start" for digit in digits_in(value, readings)):
        raise InputError(f"an assumption is about the start, so put each name of {quoted(text)} in old()", "--assume")
    return Claim(text, value)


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

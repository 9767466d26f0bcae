"""What is to be verified, read from the user's words."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from concordant_core._circuit.circuit import Circuit, intent_of
from concordant_core._circuit.expressions import OPERATORS, Expression, Operand
from concordant_core._circuit.readings import Readings
from concordant_core._circuit.selections import select
from concordant_core._circuit.states import listed
from concordant_core._errors import InputError, quoted
from concordant_core._wording import counted

_DIVIDED = re.compile(r"(.*[^/])/([^/].*)", re.DOTALL)
_BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]")
# With what is in brackets taken out: a product, over a number or a power.
_PLAIN_RATIO = re.compile(r"\s*-?\s*\w+(?:\s*\*\*?\s*\w+)*\s*/\s*\w+(?:\s*\*\*\s*\w+)?\s*")


class HalfTurns(NamedTuple):
    numerator: Operand
    denominator: int


@dataclass(frozen=True)
class Requirements:
    """The bits of the expressions are positions in `readings`. With no `phase`, any will do."""

    circuit: Circuit
    readings: Readings
    claims: dict[str, Operand]
    clean: list[int]
    phase: HalfTurns | None

    def in_words(self) -> list[str]:
        claims, wires = counted(len(self.claims), "claim"), counted(len(self.clean), "clean wire")
        return [
            words for words, asked in ((claims, self.claims), (wires, self.clean), ("the phase", self.phase)) if asked
        ]


def requirements_of(
    circuit: Circuit, claims: str | Sequence[str], clean: str | Sequence[int] | None, phase: str | int
) -> Requirements:
    readings = Readings(circuit)
    texts = [claims] if isinstance(claims, str) else listed(claims, "claims")
    parsed = [readings.parse(text, "--claim") for text in texts]
    half_turns = _half_turns(str(phase) if type(phase) is int else phase, readings)
    return Requirements(circuit, readings, dict(zip(texts, parsed, strict=True)), _wires(circuit, clean), half_turns)


def _wires(circuit: Circuit, clean: str | Sequence[int] | None) -> list[int]:
    if clean is None:
        return list(intent_of(circuit).clean)
    text = clean if isinstance(clean, str) else ",".join(map(str, listed(clean, "clean")))
    if not text.strip() or (text.strip() == "none" and "none" not in circuit.registers):
        return []
    names = {**{name: [qudit] for qudit, name in enumerate(circuit.names) if name in text}, **circuit.registers}
    try:
        wires = list(dict.fromkeys(select(text, len(circuit.dims), names, "qudit")))
    except InputError as error:
        raise error.at("--clean") from None
    if sources := intent_of(circuit).sources.intersection(wires):
        name = quoted(circuit.names[min(sources)])
        raise InputError(f"{name} is a classical bit; claim that its register equals its old value", "--clean")
    return wires


def _half_turns(text: str | int, readings: Readings) -> HalfTurns | None:
    if not isinstance(text, str):
        raise InputError(f"the phase must be text or a whole number, not {quoted(text)}", "--phase")
    if text.strip() == "any":
        return None
    if not (parts := _DIVIDED.fullmatch(text)):
        return HalfTurns(readings.parse(text, "--phase"), 1)
    numerator, denominator = (readings.parse(part, "--phase") for part in (parts[1], parts[2].rjust(len(text))))
    bare, changed = text, 1
    while changed:
        bare, changed = _BRACKETED.subn("x", bare)
    if not _PLAIN_RATIO.fullmatch(bare) or not isinstance(denominator, int) or denominator < 1:
        raise InputError("write a fraction of half turns as (E) / N, where N is a positive constant", "--phase")
    return HalfTurns(numerator, denominator)


def folded(value: Operand, of_bits: Callable[[Sequence[int]], Operand]) -> Operand:
    """An expression with something else in place of each list of bits. Constants are worked out as Python does."""
    done: dict[Operand, Operand] = {}
    stack = [value]
    while stack:
        if not isinstance(top := stack[-1], Expression) or top in done:
            stack.pop()
        elif top.operator == "bits":
            done[top] = of_bits([bit for bit in top.operands if isinstance(bit, int)])
        elif missing := [part for part in top.operands if isinstance(part, Expression) and part not in done]:
            stack += missing
        else:
            done[top] = _applied(top.operator, [done.get(part, part) for part in top.operands])
    return done.get(value, value)


def _applied(operator: str, operands: Sequence[Operand]) -> Operand:
    constants = [operand for operand in operands if isinstance(operand, int)]
    if len(constants) < len(operands):
        return Expression(operator, tuple(operands))
    if operator in ("<<", ">>"):
        constants[1] = max(constants[1], 0)
    return int(OPERATORS[operator](*constants))


def value_of(value: Operand, digit: Callable[[int], int], dimension: Callable[[int], int]) -> int:
    """The value of an expression, given that of each position."""
    found = folded(value, lambda positions: number_of([(digit(place), dimension(place)) for place in positions]))
    assert isinstance(found, int)
    return found


def number_of(digits: Sequence[tuple[int, int]]) -> int:
    """The number that (digit, dimension) pairs spell, the first lowest."""
    number = 0
    for digit, dimension in reversed(digits):
        number = number * dimension + digit
    return number

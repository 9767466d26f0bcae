"""Requirements as logic on the digits of a question."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from concordant_core._base.errors import quoted
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import Expression, Operand
from concordant_core._circuit.classical.logic import Literal, Logic, LogicBuilder
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._verifying.requirements import Requirement, Requirements

# The digits of a question that hold a digit of the circuit, the most significant first.
_Holders = Callable[[Digit], Sequence[int]]


class Check(NamedTuple):
    """The requirements that it `covers` hold unless an output of `failure` is 1. Its `name` is for messages alone."""

    name: str
    failure: Logic
    covers: Sequence[Requirement]


def claim_checks(wanted: Requirements, holders: _Holders) -> list[Check]:
    return [
        Check(
            f"the claim {quoted(claim.text)}",
            on_holders(Expression.apply("not", claim.value), wanted.readings, holders),
            [Requirement("claim", place)],
        )
        for place, claim in enumerate(wanted.claims)
    ]


def output_checks(pairs: Sequence[tuple[Digit, Digit]], holders: _Holders) -> list[Check]:
    covers = [Requirement("output", place) for place in range(len(pairs))]
    return [Check("that the outputs are the same", _unequal(pairs, holders), covers)] if pairs else []


def clean_checks(wires: Sequence[int], holders: _Holders) -> list[Check]:
    failure = _unequal([(Digit("end", wire), Digit("start", wire)) for wire in wires], holders)
    return [Check("that the wires are clean", failure, [Requirement("clean", wire) for wire in wires])] if wires else []


def _unequal(pairs: Sequence[tuple[Digit, Digit]], holders: _Holders) -> Logic:
    return differences(bits for first, second in pairs for bits in zip(holders(first), holders(second), strict=True))


def differences(pairs: Iterable[tuple[int, int]]) -> Logic:
    """An output for each pair of digits, which is 1 where they differ."""
    builder = LogicBuilder()
    return builder.finish([builder.xor(builder.test(first, 1), builder.test(second, 1)) for first, second in pairs])


def on_holders(value: Operand, readings: Readings, holders: _Holders) -> Logic:
    logic, builder = logic_of(value, 1, readings.dimension), LogicBuilder()

    def test(position: int, label: int) -> Literal:
        return builder.spell([builder.test(bit, 1) for bit in holders(readings.digit(position))], label)

    found = builder.include(logic, test)
    return builder.finish([found[output] for output in logic.outputs])

"""Where an operation stands in the user's files, also once two circuits are joined."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from concordant_core._circuit.circuit import Circuit


class Place(NamedTuple):
    """An operation's number and line in its own circuit. That is the first, unless the `other` is named."""

    gate: int
    line: int
    other: str = ""

    def __str__(self) -> str:
        return (f"line {self.line}" if self.line else f"gate {self.gate}") + f" of {self.other}" * bool(self.other)


class Places(NamedTuple):
    """From the operation `start` on, the `circuit` has `stretches`: the numbers of operations, and whose they are."""

    circuit: Circuit
    start: int = 0
    stretches: Sequence[tuple[Sequence[int], str]] = ()

    def of(self, index: int) -> Place:
        line, rest = self.circuit.operations[index].line, max(index - self.start, 0)
        for gates, other in self.stretches:
            if rest < len(gates):
                return Place(gates[rest], line, other)
            rest -= len(gates)
        return Place(index, line)

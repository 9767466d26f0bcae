"""Provers: can any input, with any results of its measurements, fail a check?"""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple, Protocol

from concordant_core._circuit.classical.logic import FALSE, TRUE, Logic, LogicBuilder, Node, evaluate, node_words
from concordant_core._labels.machine import (
    AND,
    ONE,
    RELEASE,
    SAME_GUARD,
    SIGN,
    TURN,
    XOR,
    Machine,
    Question,
    Trajectory,
)

__all__ = [
    "AND", "FALSE", "ONE", "RELEASE", "SAME_GUARD", "SIGN", "TRUE", "TURN", "XOR", "Decision", "Logic", "LogicBuilder",
    "Machine", "Node", "Prover", "Question", "Screening", "Trajectory", "evaluate", "node_words",
]  # fmt: skip


class Screening(NamedTuple):
    """A trajectory that fails a check, or else the number of random ones that `passed` them all."""

    passed: int
    failure: Trajectory | None = None


class Decision(NamedTuple):
    """The places of the `impossible` outputs, and any `witness`: bits that set an output if just they are 1."""

    impossible: Collection[int]
    witness: Collection[int] | None = None


class Prover(Protocol):
    """A backend of the kind `prover`. Both methods return `None` to decline, and give one answer on any machine."""

    def screen(self, question: Question) -> Screening | None:
        """Try trajectories. Of several failures, give one of the earliest check."""

    def decide(self, logic: Logic, effort: Fraction) -> Decision | None:
        """Prove that outputs are always 0, or find bits that make one of them 1, within this share of the budget.

        The first nodes say `is 1` of the bits 0, 1, 2 and so on, and no later node reads a bit. Bits of like weight
        in their registers are neighbours. A wrong `impossible` makes the verdict wrong: answer only with a proof.
        """

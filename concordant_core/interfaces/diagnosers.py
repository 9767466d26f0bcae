"""Symmetry diagnosers: which labels can the state not tell apart?"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from concordant_core._labels.digits import Labels
from concordant_core._labels.history import History
from concordant_core._labels.lanes import Lanes
from concordant_core._labels.steps import AffineMap, Step

__all__ = ["AffineMap", "Comparison", "Diagnoser", "History", "Labels", "Lanes", "Step"]


@dataclass(frozen=True)
class Comparison:
    """A proof that two labels are in the same class, or that they are not.

    A `witness` shows the difference: it is an input that can occur and ends with one of the two labels,
    while the same end with the other label has another probability. Wires that it leaves out take any
    label that can occur. With no witness the compiler looks for one by itself.
    """

    same: bool
    witness: Mapping[int, int] | None = None


class Diagnoser(Protocol):
    """A backend of the kind `diagnoser`. One instance serves one history, which grows between calls.

    `costly` asks the compiler to split classes with random witnesses before it turns to this backend.
    """

    costly: bool

    def compare(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> Comparison | None:
        """Decide whether `p(y, first) == p(y, second)` for all labels y of the other wires.

        Returns `None` to decline. A wrong `same=True` makes the verdict wrong: answer only with a proof.
        """

"""Counters: exact probabilities of the labels at the end of a history."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from concordant_core._labels.digits import Labels
from concordant_core._labels.draws import Coin
from concordant_core._labels.history import History
from concordant_core._labels.lanes import Lanes
from concordant_core._labels.netlist import Netlist
from concordant_core._numbers.exact import Real, simplest

__all__ = ["Coin", "Counter", "Factor", "History", "Labels", "Lanes", "Netlist", "Real", "simplest"]


@dataclass(frozen=True)
class Factor:
    """A real function of the labels on some wires. It is zero on labels that `values` lacks."""

    wires: tuple[int, ...]
    values: Mapping[Labels, Real]


class Counter(Protocol):
    """A backend of the kind `counter`. Both methods return `None` to decline."""

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        """The probability of each tuple of labels that occurs on these wires, if there are `most` or fewer."""

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        """The mean of the product of the factors, which may share wires."""

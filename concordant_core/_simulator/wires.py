"""The labels of wires in many cases at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_core._labels.digits import Labels
from concordant_core._labels.steps import NOT, Step


class Wires:
    """`labels` has an array for each wire that is in use, with an entry for each of `count` cases."""

    def __init__(self, dims: Sequence[int], count: int, labels: dict[int, NDArray[Any]]) -> None:
        self.dims, self.count, self.labels = dims, count, labels

    @staticmethod
    def of(dims: Sequence[int], wires: Sequence[int], cases: Sequence[Labels]) -> Wires:
        """Each case has a label for each of these wires."""
        found = Wires(dims, len(cases), {})
        for wire, labels in zip(wires, zip(*cases, strict=True), strict=True):
            found.set(wire, np.array(labels))
        return found

    def table(self, wires: Sequence[int]) -> NDArray[Any]:
        """A row for each of these wires."""
        return np.array([self.labels[wire] for wire in wires]) if wires else np.zeros((0, self.count), np.uint8)

    def picked(self, cases: NDArray[Any]) -> Wires:
        return Wires(self.dims, len(cases), {wire: labels[cases] for wire, labels in self.labels.items()})

    def set(self, wire: int, labels: NDArray[Any]) -> None:
        self.labels[wire] = labels.astype(np.min_scalar_type(self.dims[wire]))

    def meeting(self, guards: Iterable[tuple[int, int]]) -> NDArray[np.bool_]:
        met = np.ones(self.count, np.bool_)
        for wire, label in guards:
            met &= self.labels[wire] == label
        return met

    def step(self, step: Step) -> None:
        targets, table, controls, values = step
        met = self.meeting(zip(controls, values, strict=True))
        if table == NOT:
            self.labels[targets[0]] = self.labels[targets[0]] ^ met
            return
        dims = [self.dims[wire] for wire in targets]
        joint = np.ravel_multi_index([self.labels[wire] for wire in targets], dims)
        after = np.where(met, np.array(table)[joint], joint)
        for wire, labels in zip(targets, np.unravel_index(after, dims), strict=True):
            self.set(wire, labels)

    def keys(self, wires: Iterable[int]) -> NDArray[np.int64]:
        """A number for each case, in the order of these wires' labels, and equal just where they all are."""
        keys, bound = np.zeros(self.count, np.int64), 1
        for wire in wires:
            if bound * self.dims[wire] >= 2**62:
                keys, bound = np.unique(keys, return_inverse=True)[1], self.count
            keys, bound = keys * self.dims[wire] + self.labels[wire], bound * self.dims[wire]
        return keys

"""A trace as arrays, so that drawing a million gates is quick."""

from __future__ import annotations

from bisect import bisect_left
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.tables import NONE, WIDE
from concordant_core._circuit.operations import Action, ReadoutError
from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.storage.table import ACTION, FIRST, THIRD, Operations
from concordant_core._display.colours import CLASSICAL, UNREACHED, shade
from concordant_core._findings.trace import Trace

Array: TypeAlias = NDArray[Any]
_SLAB = 2**16


def is_noise(action: Action) -> bool:
    return isinstance(action, Channel | ReadoutError)


class Timeline:
    """Operations with no qudits are drawn on one more wire, `bits`, which stands for all the classical bits."""

    def __init__(self, trace: Trace) -> None:
        operations = trace.operations
        self.trace, self.bits = trace, len(trace.names)
        self._table = operations if isinstance(operations, Operations) else Operations(operations)
        self._rows = self._table.matrix()
        self._released = sorted(trace.released)
        self._noisy = np.array(list(map(is_noise, self._table.actions.items)), np.bool_)
        self.has_bits = bool((self._rows[: len(trace.after), FIRST] == NONE).any())

    def name(self, wire: int) -> str:
        return "bits" if wire == self.bits else self.trace.names[wire]

    def wires_of(self, index: int) -> tuple[int, ...]:
        return self._table[index].qudits or (self.bits,)

    def is_noisy(self, indices: Array) -> Array:
        return np.asarray(self._noisy.take(self._rows[indices, ACTION]))

    def noise(self) -> dict[str, tuple[int, int]]:
        """For each name of noise: how many operations have it, and the first of them."""
        actions, names = self._table.actions.items, dict[str, list[int]]()
        for number in np.flatnonzero(self._noisy).tolist():
            names.setdefault(actions[number].name, []).append(number)
        places = {name: np.isin(self._rows[:, ACTION], numbers) for name, numbers in names.items()}
        return {name: (int(found.sum()), int(found.argmax())) for name, found in places.items()}

    def touches(self, start: int, stop: int) -> tuple[Array, Array]:
        """Each wire of each of these operations, in no order: the operation's index, and the wire."""
        qudits = self._rows[start:stop, FIRST:].copy()
        wide = np.flatnonzero(qudits[:, THIRD - FIRST] == WIDE) + start
        qudits[qudits[:, 0] == NONE, 0] = self.bits
        qudits[wide - start] = NONE
        places = np.flatnonzero(qudits.ravel() != NONE)
        more = [self._table.wide[number] for number in self._rows[wide, FIRST].tolist()]
        return (
            np.concatenate((places // 3 + start, np.repeat(wide, list(map(len, more))))),
            np.concatenate((qudits.ravel()[places], np.array([q for each in more for q in each], np.intc))),
        )

    def touching(self, wires: set[int]) -> Array:
        """The indices of the operations on any of these wires, in order."""
        chosen, total = np.zeros(self.bits + 1, np.bool_), len(self.trace.after)
        chosen[list(wires)] = True
        slabs = (self.touches(start, min(start + _SLAB, total)) for start in range(0, total, _SLAB))
        return np.unique(np.concatenate([indices[chosen[touched]] for indices, touched in slabs]))

    def changes(self, start: int, stop: int) -> tuple[Array, Array]:
        """In order, each qudit that these operations may have changed, and its shade after that."""
        after = self.trace.after[start:stop]
        # Operations that follow one rule share one object, so there are few to look into.
        _, first, kinds = np.unique(np.fromiter(map(id, after), np.uint64, len(after)), True, True)
        known = [[*map(shade, after[k] or ()), UNREACHED, UNREACHED, UNREACHED][:3] for k in first.tolist()]
        shades, qudits = np.array(known, np.int8).reshape(-1, 3)[kinds], self._rows[start:stop, FIRST:]
        released = self._released[bisect_left(self._released, start) : bisect_left(self._released, stop)]
        special = sorted({*released, *(np.flatnonzero(qudits[:, THIRD - FIRST] == WIDE) + start).tolist()})
        shades[np.array(special, np.intp) - start] = UNREACHED
        places = np.flatnonzero((shades != UNREACHED) & (qudits >= 0))
        more = [(3 * (k - start), q, shade(local)) for k in special for q, local in self.trace.changes(k).items()]
        at, wires, values = np.array(more, np.intp).reshape(-1, 3).T
        at = np.searchsorted(places, at)
        return np.insert(qudits.ravel()[places], at, wires), np.insert(shades.ravel()[places], at, values)

    def shades_before(self, index: int) -> Array:
        now = np.array([*map(shade, self.trace.first), CLASSICAL], np.int8)
        for start in range(0, index, _SLAB):
            wires, shades = self.changes(start, min(start + _SLAB, index))
            now[wires] = shades
        return now

"""Very many operations at once, as a reader hands them over."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.tables import NONE, WIDE, Interned
from concordant_core._circuit.operations import Action, Condition, Measurement, Operation
from concordant_core._circuit.storage.layout import Layout
from concordant_core._circuit.storage.table import ACTION, CONDITIONS, FIRST, THIRD, Operations

# Rows are worked on in slabs that fit the cache.
_SLAB = 2**14


class Batch(NamedTuple):
    """The arguments of `Circuit.extend_rows`."""

    rows: NDArray[Any]
    actions: Sequence[Action]
    conditions: Sequence[tuple[Condition, ...]]
    wide: Sequence[tuple[int, ...]]

    def check(self, layout: Layout) -> None:
        """Check each row that may be malformed, and the first with each action or conditions."""
        dims = np.array([*layout.dims, 0])
        mixed = len(set(layout.dims)) > 1
        fitted, tested = np.zeros(4 * len(self.actions), np.bool_), np.zeros(len(self.conditions), np.bool_)
        if {*layout.dims, *layout.bit_dims} == {2}:
            # A circuit may have a measurement and a condition for each of very many bits. Those that are plainly right:
            bits = range(len(layout.bit_dims))
            fitted[1::4] = [
                type(each) is Measurement and len(each.basis) == 2 and each.bit in bits for each in self.actions
            ]
            tested[:] = [len(each) == 1 and _fits_bits(each[0], bits) for each in self.conditions]
        for slab in self._slabs():
            action, conditions, _, a, b, c = np.ascontiguousarray(slab.T)
            odd = (np.minimum(np.minimum(a, b), c) < NONE) | (np.maximum(np.maximum(a, b), c) >= len(layout.dims))
            odd |= ((b != NONE) & ((a == b) | (a == NONE))) | ((c != NONE) & ((a == c) | (b == c) | (b == NONE)))
            kinds = 4 * action.astype(np.intp) + (a != NONE) + (b != NONE) + (c != NONE)
            if mixed:
                keys = np.stack([kinds, *(dims.take(column, mode="wrap") for column in (a, b, c))])
                odd[np.unique(keys, axis=1, return_index=True)[1]] = True
            else:
                odd[_first_met(kinds, fitted)] = True
            odd[_first_met(conditions, tested)] = True
            layout.check_all(self._operation(*row) for row in slab[odd].tolist())

    def add_to(self, table: Operations) -> None:
        # Only what a row uses is kept, so that the table's actions say what the circuit has.
        columns: list[tuple[int, Sequence[Any], Interned[Any]]] = [
            (ACTION, self.actions, table.actions),
            (CONDITIONS, self.conditions, table.conditions),
        ]
        met = [np.zeros(len(items), np.bool_) for _, items, _ in columns]
        numbers = [np.zeros(len(items), np.intc) for _, items, _ in columns]
        for slab in self._slabs():
            renumbered = slab.astype(np.intc)
            for k, (column, items, number_of) in enumerate(columns):
                old = slab[:, column].astype(np.intp)
                new = old[_first_met(old, met[k])]
                numbers[k][new] = [number_of(items[number]) for number in new.tolist()]
                renumbered[:, column] = numbers[k].take(old)
            if self.wide:
                wide = np.flatnonzero(slab[:, THIRD] == WIDE)
                renumbered[wide, FIRST] = len(table.wide) + np.arange(len(wide))
                table.wide += map(self.wide.__getitem__, slab[wide, FIRST].tolist())
            table.extend_rows(renumbered)

    def _slabs(self) -> Iterator[NDArray[Any]]:
        return (self.rows[start : start + _SLAB] for start in range(0, len(self.rows), _SLAB))

    def _operation(self, action: int, conditions: int, line: int, *qudits: int) -> Operation:
        if qudits[-1] == WIDE:
            qudits = self.wide[qudits[0]]
        while qudits and qudits[-1] == NONE:
            qudits = qudits[:-1]
        return Operation(self.actions[action], qudits, line, self.conditions[conditions])


def _fits_bits(condition: Condition, bits: range) -> bool:
    own, values, _ = condition
    return len(own) == 1 and own[0] in bits and values in ((0,), (1,))


def _first_met(keys: NDArray[Any], met: NDArray[Any]) -> NDArray[Any]:
    """Where each key that has not been `met` first occurs, in order. They are marked as met."""
    places = np.flatnonzero(~met.take(keys))
    met[fresh := keys[places]] = True
    # Only the entries for the fresh keys are ever touched, however many keys there are.
    first = np.empty(len(met), np.intp)
    first[fresh] = len(keys)
    np.minimum.at(first, fresh, places)
    return places.compress(first[fresh] == places)

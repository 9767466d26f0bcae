"""The walk through a tail's instructions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from concordant_core._labels.steps import Step
from concordant_core._program.subsystems import PostponedGate, Subsystem
from concordant_core._program.tails import Draw, PostponedChannel, Readoff, branches_of
from concordant_core._simulator.runs import Run, Stage
from concordant_core._simulator.store import Rows, Store
from concordant_core._simulator.wires import Wires

Kind = TypeVar("Kind", bound=Store)


class Branches(NamedTuple):
    """The cases that go on from a branch, with the row and the result of each. A case may go on more than once."""

    cases: Rows
    rows: Rows
    results: Rows


class Walk(Generic[Kind]):
    """Case k has its labels in `wires`, and its state in row `rows[k]` of the store. Cases may share a row.

    This class lets qudits enter and applies gates. A subclass that says what to do at a branch takes any instruction.
    """

    def __init__(self, wires: Wires, store: Kind, rows: Rows) -> None:
        self.wires, self.store, self.rows = wires, store, rows

    def carry_out(self, stage: Stage) -> None:
        if isinstance(stage, Run):
            self.store.run(stage)
        elif isinstance(stage, Step):
            self.wires.step(stage)
        elif isinstance(stage, Draw) and branches_of(stage) == 1:
            self.wires.set(stage.wire, np.full(self.wires.count, stage.distribution.index(1)))
        elif isinstance(stage, Draw):
            self._draw(stage)
        elif isinstance(stage, Subsystem):
            self._enter(stage, self._columns_in(stage))
        elif isinstance(stage, PostponedGate):
            self._where(self.wires.meeting(stage.guards), lambda part: part.gate(stage.gate, stage.sites))
        elif isinstance(stage, PostponedChannel):
            self._channel(stage)
        else:
            self._read_off(stage)

    def _branch(self, part: Kind, before: int, cases: Rows, rows: Rows) -> Branches:
        """`part` has a copy of its `before` rows for each result. Keep in it the rows with which these cases go on."""
        raise NotImplementedError

    def _draw(self, draw: Draw) -> None:
        raise NotImplementedError

    def _go_on(self, cases: Rows, rows: Rows) -> None:
        """These cases, which are all of them in some order, now have these rows."""
        self.rows[cases] = rows

    def _columns_in(self, subsystem: Subsystem) -> Rows:
        """Which of the subsystem's states each case has, or -1 if its labels cannot occur."""
        columns = np.full(self.wires.count, -1)
        for column, labels in enumerate(subsystem.ensemble.labels):
            columns[self.wires.meeting(zip(subsystem.wires, labels, strict=True))] = column
        return columns

    def _enter(self, subsystem: Subsystem, columns: Rows) -> None:
        dims = dict(zip(subsystem.qudits, subsystem.ensemble.dims, strict=True))
        self._by_key(columns, lambda column, part: part.enter(subsystem.ensemble.columns[column], dims))

    def _channel(self, channel: PostponedChannel) -> None:
        self._where(self.wires.meeting(channel.guards), lambda part: part.channel(channel.terms, channel.sites))

    def _read_off(self, readoff: Readoff) -> None:
        site, basis, wire = readoff
        results = self._split(lambda store: (store.discard if wire is None else store.measure)(site, basis))
        if wire is not None:
            self.wires.set(wire, results)

    def _split(self, act: Callable[[Kind], None]) -> Rows:
        """Act on all the states, and return the result that each case has afterwards."""
        before = len(self.store)
        act(self.store)
        if len(self.store) == before:
            return np.zeros_like(self.rows)
        cases, rows, results = self._branch(self.store, before, np.arange(self.wires.count), self.rows)
        self._go_on(cases, rows)
        return results

    def _where(self, met: Rows, act: Callable[[Kind], None]) -> None:
        if met.any():
            self._by_key(met, lambda active, part: act(part) if active else None)

    def _by_key(self, keys: Rows, act: Callable[[int, Kind], None]) -> None:
        """Act in one way on the states of all the cases that have one key."""
        parts, every_case, every_row, count = [], [], [], 0
        for key in np.flatnonzero(np.bincount(keys)).tolist():
            cases = np.flatnonzero(keys == key)
            used, rows = in_use(self.rows[cases], len(self.store))
            act(key, part := self.store.picked(used))
            if len(part) > len(used):
                cases, rows, _ = self._branch(part, len(used), cases, rows)
            parts.append(part)
            every_case.append(cases)
            every_row.append(count + rows)
            count += len(part)
        self.store.replace(parts)
        self._go_on(np.concatenate(every_case), np.concatenate(every_row))


def in_use(rows: Rows, count: int) -> tuple[Rows, Rows]:
    """Which of so many rows occur, and each case's place among those."""
    used = np.zeros(count, np.bool_)
    used[rows] = True
    return np.flatnonzero(used), (used.cumsum() - 1)[rows]

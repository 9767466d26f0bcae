"""The distribution of a tail's outcomes, by following every branch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import inf, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.errors import UndecidedError
from concordant_core._labels.digits import Labels
from concordant_core._numbers.exact import Real
from concordant_core._program.subsystems import Subsystem
from concordant_core._program.tails import Course, Draw, PostponedChannel, Readoff, wires_written
from concordant_core._simulator.cost import cheapest
from concordant_core._simulator.exact import ExactVectors
from concordant_core._simulator.fixed_point.stores import Densities, Vectors
from concordant_core._simulator.runs import in_runs
from concordant_core._simulator.store import Rows, Store
from concordant_core._simulator.walk import Branches, Walk
from concordant_core._simulator.wires import Wires


class Law(NamedTuple):
    """The outcomes, one in each column of `labels` and in their order, have the probabilities `weights / scale`.

    The errors of all outcomes, those that are left out among them, sum to at most `error / scale`.
    """

    labels: NDArray[Any]
    weights: NDArray[np.object_]
    scale: int
    error: int

    def by_outcome(self) -> dict[Labels, Any]:
        return dict(zip(map(tuple, self.labels.T.tolist()), self.weights.tolist(), strict=True))


def exact_law(course: Course, start: Mapping[Labels, Real], fixed: Mapping[int, int]) -> Law:
    """The law of the wanted wires that are not `fixed`, on the branches where those end on their labels.

    `start` is the law of the given wires.
    """
    return _EveryBranch(course, list(start), ExactVectors(start.values()), inf).law(fixed)


def near_law(course: Course, start: Mapping[Labels, Real], fixed: Mapping[int, int], limbs: int, most: float) -> Law:
    """The same in fixed point. With more than `most` amplitudes at once, it gives up."""
    if cheapest(course, len(start), fixed).mixed:
        return _EveryBranch(course, list(start), Densities.of(start.values(), limbs), most).law(fixed)
    return _EveryBranch(course.with_coins_last(), list(start), Vectors.of(start.values(), limbs), most).law(fixed)


class _EveryBranch(Walk[Store]):
    """A case goes on once for each result that can occur. Case k always has row k."""

    def __init__(self, course: Course, start: Sequence[Labels], store: Store, most: float) -> None:
        super().__init__(Wires.of(course.dims, course.given, start), store, np.arange(len(start)))
        self._course, self._most = course, most

    def law(self, fixed: Mapping[int, int]) -> Law:
        course = self._course
        spent, settled, last = course.spent(fixed), course.settled(), course.last_quantum()
        written = {wire for instruction in course.instructions for wire in wires_written(instruction)}
        self._select([(wire, label) for wire, label in fixed.items() if wire not in written])
        for number, stage in in_runs(course.instructions):
            if not len(self.store):
                break
            if number is not None and number > last:
                self._leave_qudits()
            self.carry_out(stage)
            if number is not None:
                self._select([(wire, fixed[wire]) for wire in settled[number] if wire in fixed])
                self._forget(spent[number])
        return self._of([wire for wire in course.wanted if wire not in fixed])

    def _branch(self, part: Store, before: int, cases: Rows, rows: Rows) -> Branches:
        results, old = np.divmod(part.prune(), before)
        return Branches(cases[old], np.arange(len(part)), results)

    def _go_on(self, cases: Rows, rows: Rows) -> None:
        self.wires, self.rows = self.wires.picked(cases), rows

    def _draw(self, draw: Draw) -> None:
        support = [label for label, p in enumerate(draw.distribution) if p]
        self._make_room(len(support))
        results = self._split(lambda store: store.toss([draw.distribution[label] for label in support]))
        self.wires.set(draw.wire, np.array(support)[results])

    def _enter(self, subsystem: Subsystem, columns: Rows) -> None:
        self._make_room(self.store.growth(prod(subsystem.ensemble.dims)))
        self._keep(columns >= 0)
        if len(self.store):
            super()._enter(subsystem, columns[columns >= 0])

    def _channel(self, channel: PostponedChannel) -> None:
        if not isinstance(self.store, Densities) and self.wires.meeting(channel.guards).any():
            self._make_room(len(channel.terms))
        super()._channel(channel)
        self._merge(list(self.wires.labels))

    def _read_off(self, readoff: Readoff) -> None:
        super()._read_off(readoff)
        if readoff.wire is None:
            self._merge(list(self.wires.labels))

    def _make_room(self, factor: int) -> None:
        if self.store.amplitudes * factor > self._most:
            raise UndecidedError(
                "the values are out of reach. Try --estimate SHOTS for sampled ones, fewer digits with --bits, or "
                f"--limit amplitudes=N: they take more than {self._most:,} amplitudes at once"
            )

    def _select(self, guards: Sequence[tuple[int, int]]) -> None:
        if guards:
            self._keep(self.wires.meeting(guards))

    def _keep(self, met: Rows) -> None:
        if not met.all():
            self.store.keep(cases := np.flatnonzero(met))
            self._go_on(cases, np.arange(len(cases)))

    def _forget(self, wires: Sequence[int]) -> None:
        columns = [self.wires.labels.pop(wire) for wire in wires]
        if any((labels != labels[:1]).any() for labels in columns):
            self._merge(list(self.wires.labels))

    def _merge(self, wires: Sequence[int]) -> None:
        """Of cases that these wires do not tell apart."""
        if len(self.store) > 1 and len(cases := self.store.merge(self.wires.keys(wires))) < self.wires.count:
            self._go_on(cases, np.arange(len(cases)))

    def _leave_qudits(self) -> None:
        if (store := self.store.without_qudits()) is not self.store:
            self.store = store
            self._merge(list(self.wires.labels))

    def _of(self, wanted: Sequence[int]) -> Law:
        if not len(self.store):
            nothing = np.zeros((len(wanted), 0), np.uint8)
            return Law(nothing, np.zeros(0, object), self.store.scale, self.store.weight_error())
        self._leave_qudits()
        self._merge(wanted)
        order = self.wires.keys(wanted).argsort()
        labels = self.wires.table(wanted)[:, order]
        return Law(labels, self.store.weights()[order], self.store.scale, self.store.weight_error())

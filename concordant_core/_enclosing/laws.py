"""The distribution of a tail's outcomes, with a proved error, by following every branch.

As vectors, branches only multiply. As density matrices they are larger, but merge once no wire tells them apart.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from concordant_core._base.errors import UndecidedError
from concordant_core._enclosing import matrices
from concordant_core._enclosing.batches import Batch, Densities, Rows, Vectors, one
from concordant_core._enclosing.limbs import Integers
from concordant_core._enclosing.runs import Run, apply_gate, in_runs
from concordant_core._enclosing.wires import Wires
from concordant_core._labels.digits import Labels
from concordant_core._labels.steps import Step
from concordant_core._numbers.exact import Real
from concordant_core._numbers.fixed_point.fixed import scaled
from concordant_core._program.frames import Frame, PostponedGate
from concordant_core._program.tails import (
    Course,
    Draw,
    Instruction,
    PostponedChannel,
    Readoff,
    branches_of,
    sites_of,
    wires_written,
)


class Law(NamedTuple):
    """The cases of `wires`, in order, have the probabilities `weights / scale`.

    The errors of all outcomes, those that are left out among them, sum to at most `error / scale`.
    """

    wires: Wires
    weights: Integers
    scale: int
    error: int


class Cost(NamedTuple):
    """Bounds on the entries that all the instructions go through, and on those that are there at once."""

    work: int
    size: int
    mixed: bool


def cheapest(course: Course, starts: int = 1, fixed: Mapping[int, int] | None = None) -> Cost:
    """Of vectors and density matrices, from so many labels of the given wires."""
    return min(
        _cost(course, starts, fixed or {}, mixed=True), _cost(course.with_coins_last(), starts, fixed or {}, False)
    )


def _cost(course: Course, rows: int, fixed: Mapping[int, int], mixed: bool) -> Cost:
    work, most, live, last = 0, 1, set(course.given), _last_quantum(course)
    every = zip(course.instructions, course.dimensions(), _spent(course, fixed), course.settled(), strict=True)
    for number, (instruction, dimension, spent, settled) in enumerate(every):
        merging = mixed or number > last
        factor = 1 if merging and isinstance(instruction, PostponedChannel) else branches_of(instruction)
        # A qudit that is read off makes more rows, but shorter ones.
        size = rows * dimension ** (1 + mixed) * (1 if isinstance(instruction, Readoff) else factor)
        work, most = work + (rows if isinstance(instruction, Step) else size * (1 + mixed)), max(most, size)
        selected = [wire for wire in settled if wire in fixed]
        live.update(wires_written(instruction))
        live.difference_update(spent, selected)
        rows = max(rows * factor // prod(course.dims[wire] for wire in selected), 1)
        if merging:
            rows = min(rows, prod(course.dims[wire] for wire in live))
    return Cost(work, most, mixed)


def _spent(course: Course, fixed: Mapping[int, int]) -> list[list[int]]:
    return course.spent([wire for wire in course.wanted if wire not in fixed])


def _last_quantum(course: Course) -> int:
    return max((k for k, instruction in enumerate(course.instructions) if sites_of(instruction)), default=-1)


def law_of(
    course: Course, start: Mapping[Labels, Real], limbs: int, most: int, fixed: Mapping[int, int] | None = None
) -> Law:
    """`start` is the law of the given wires. Only the branches where wires end on their `fixed` labels are followed.

    With more than `most` entries at once, it gives up.
    """
    fixed = fixed or {}
    mixed = cheapest(course, len(start), fixed).mixed
    course = course if mixed else course.with_coins_last()
    walk = _Walk(course, start, limbs, most, Densities if mixed else Vectors)
    spent, settled, last = _spent(course, fixed), course.settled(), _last_quantum(course)
    written = {wire for instruction in course.instructions for wire in wires_written(instruction)}
    walk.select([(wire, label) for wire, label in fixed.items() if wire not in written])
    for number, stage in in_runs(course.instructions):
        if not len(walk.batch):
            break
        if isinstance(stage, Run):
            stage.apply(walk.batch)
            continue
        assert number is not None
        if number > last:
            walk.to_weights()
        walk.carry_out(stage)
        walk.select([(wire, fixed[wire]) for wire in settled[number] if wire in fixed])
        walk.forget(spent[number])
    return walk.law([wire for wire in course.wanted if wire not in fixed])


class _Walk:
    """Case k of `wires` has row k of `batch`."""

    def __init__(
        self, course: Course, start: Mapping[Labels, Real], limbs: int, most: int, kind: type[Vectors | Densities]
    ) -> None:
        bits = 2 * one(limbs).bit_length()
        weights = np.array([max(scaled(p, bits), 0) for p in start.values()], object)
        self.batch: Batch = kind.of(weights, 1 << bits, limbs)
        self.batch.error += len(start)
        self.wires, self.most = Wires(course.dims, len(start), {}), most
        for wire, labels in zip(course.given, zip(*start, strict=True), strict=True):
            self.wires.set(wire, np.array(labels))

    def carry_out(self, instruction: Instruction) -> None:
        if isinstance(instruction, Step):
            self.wires.step(instruction)
        elif isinstance(instruction, Draw):
            self._draw(instruction)
        elif isinstance(instruction, Frame):
            self._enter(instruction)
        elif isinstance(instruction, Readoff):
            self._read_off(instruction)
        else:
            self._act(instruction)

    def select(self, guards: Sequence[tuple[int, int]]) -> None:
        if guards:
            self.batch.keep(rows := np.flatnonzero(self.wires.meeting(guards)))
            self.wires = self.wires.picked(rows)

    def forget(self, wires: Sequence[int]) -> None:
        columns = [self.wires.labels.pop(wire) for wire in wires]
        if any((labels != labels[:1]).any() for labels in columns):
            self._merge(list(self.wires.labels))

    def to_weights(self) -> None:
        """With no qudit left, only the probabilities matter."""
        batch = self.batch
        if isinstance(batch, Vectors):
            self.batch = Densities.of(*batch.weights(), batch.limbs)
            self.batch.error += batch.weight_error() // one(batch.limbs) + 1
            self._merge(list(self.wires.labels))

    def law(self, wanted: Sequence[int]) -> Law:
        scale = one(self.batch.limbs)
        if not len(self.batch):
            nothing = Wires(self.wires.dims, 0, {wire: np.zeros(0, np.uint8) for wire in wanted})
            return Law(nothing, np.zeros(0, object), scale, 3 * self.batch.error)
        self.to_weights()
        self._merge(wanted)
        # A weight below 0 is further from the truth than 0 is.
        return Law(self.wires, np.maximum(self.batch.weights()[0], 0), scale, self.batch.weight_error())

    def _merge(self, wires: Sequence[int]) -> None:
        if isinstance(self.batch, Densities) and len(self.batch):
            keys = self.wires.keys(wires)
            order = keys.argsort(kind="stable")
            starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
            self.batch.merge(order, starts)
            self.wires = self.wires.picked(order[starts])

    def _make_room(self, factor: int) -> None:
        if self.batch.entries * factor > self.most:
            raise UndecidedError(
                f"following every branch takes more than {self.most:,} amplitudes at once. Raise --limit amplitudes=N, "
                "ask for fewer digits with --bits, or get a sampled estimate with --estimate SHOTS"
            )

    def _draw(self, draw: Draw) -> None:
        support = [label for label, p in enumerate(draw.distribution) if p]
        if len(support) == 1:
            self.wires.set(draw.wire, np.full(self.wires.count, support[0]))
            return
        self._make_room(len(support))
        parts = [type(self.batch)(self.batch.data, self.batch.axes) for _ in support]
        for part, label in zip(parts, support, strict=True):
            part.enter(matrices.of_roots((draw.distribution[label],), part.limbs), {})
        self.batch.replace(parts)
        self._branched(draw.wire, support)

    def _enter(self, frame: Frame) -> None:
        batch, ensemble = self.batch, frame.ensemble
        size, parts, order = prod(ensemble.dims), [], []
        self._make_room(size ** (1 + isinstance(batch, Densities)))
        for labels, column in zip(ensemble.labels, ensemble.columns, strict=True):
            if len(rows := np.flatnonzero(self.wires.meeting(zip(frame.wires, labels, strict=True)))):
                parts.append(part := batch.picked(rows))
                part.enter(
                    matrices.of_columns((column,), size, batch.limbs),
                    dict(zip(frame.qudits, ensemble.dims, strict=True)),
                )
                order.append(rows)
        self._rearrange(parts, order)

    def _read_off(self, readoff: Readoff) -> None:
        site, basis, wire = readoff
        if wire is None and isinstance(self.batch, Densities):
            self.batch.discard(site)
            return
        self.batch.turn(site, basis)
        self.batch.split(site)
        self._branched(wire, range(len(basis)))

    def _act(self, instruction: PostponedGate | PostponedChannel) -> None:
        met = self.wires.meeting(instruction.guards)
        active, idle = np.flatnonzero(met), np.flatnonzero(~met)
        if not len(active):
            return
        part = self.batch.picked(active)
        if isinstance(instruction, PostponedGate):
            apply_gate(part, instruction)
        elif isinstance(part, Densities):
            part.mix(instruction.terms, instruction.sites)
        elif isinstance(part, Vectors):
            self._make_room(len(instruction.terms))
            part.branch(instruction.terms, instruction.sites)
            active = np.tile(active, len(instruction.terms))[part.prune()]
        self._rearrange([part, self.batch.picked(idle)], [active, idle])

    def _rearrange(self, parts: Sequence[Batch], order: Sequence[Rows]) -> None:
        self.batch.replace(parts)
        self.wires = self.wires.picked(np.concatenate(order))

    def _branched(self, wire: int | None, labels: Sequence[int]) -> None:
        """The rows have been copied for each of these labels."""
        count, kept = self.wires.count, self.batch.prune()
        self.wires = self.wires.picked(kept % count)
        if wire is not None:
            self.wires.set(wire, np.array(labels)[kept // count])

"""Shots of a tail, each along its own branch. Shots that have gone the same way so far share one state."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import isqrt, prod
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.errors import InputError
from concordant_core._circuit.quantum.channels import Term
from concordant_core._enclosing import matrices
from concordant_core._enclosing.batches import Rows, Vectors
from concordant_core._enclosing.limbs import WIDTH
from concordant_core._enclosing.runs import Run, Stage, apply_gate, in_runs
from concordant_core._enclosing.wires import Wires
from concordant_core._labels.steps import Step
from concordant_core._numbers.fixed_point.fixed import scaled
from concordant_core._numbers.sums.phases import ONE
from concordant_core._program.frames import Frame, PostponedGate
from concordant_core._program.tails import Course, Draw, PostponedChannel, Readoff, branches_of
from concordant_core._sampling.choices import Shares, Uniform

# Past this many entries, the states are halved and each half goes on alone.
_MOST_ENTRIES = 2**17
# Given a key, its states, its shots and their rows among those states: their rows afterwards.
_Treatment: TypeAlias = Callable[[int, Vectors, Rows, Rows], Rows]


@dataclass
class Party:
    """Some shots, by their `places` among all. Each has its labels, its row of `batch`, and maybe a choice in doubt."""

    places: Rows
    uniform: Uniform
    wires: Wires
    batch: Vectors
    rows: Rows
    doubtful: NDArray[np.bool_]

    def halves(self) -> Iterator[Party]:
        for half in np.array_split(np.arange(len(self.batch)), 2):
            members = np.flatnonzero((half[0] <= self.rows) & (self.rows <= half[-1]))
            batch, uniform = self.batch.picked(half), replace(self.uniform, shots=self.uniform.shots[members])
            batch.error, rows = self.batch.error, self.rows[members] - half[0]
            yield Party(self.places[members], uniform, self.wires.picked(members), batch, rows, self.doubtful[members])

    def enter(self, frame: Frame) -> None:
        ensemble, keys = frame.ensemble, np.full(len(self.rows), -1)
        for key, labels in enumerate(ensemble.labels):
            keys[self.wires.meeting(zip(frame.wires, labels, strict=True))] = key
        if ((keys < 0) & ~self.doubtful).any():
            raise InputError("a shot has labels that cannot occur, so the saved program has been altered")

        def enter(key: int, part: Vectors, members: Rows, rows: Rows) -> Rows:
            state = matrices.of_columns((ensemble.columns[key],), prod(ensemble.dims), part.limbs)
            part.enter(state, dict(zip(frame.qudits, ensemble.dims, strict=True)))
            return rows

        self._by_key(np.maximum(keys, 0), enter)

    def gate(self, gate: PostponedGate) -> None:
        def act(met: int, part: Vectors, members: Rows, rows: Rows) -> Rows:
            if met:
                apply_gate(part, gate)
            return rows

        self._by_key(self.wires.meeting(gate.guards), act)

    def channel(self, channel: PostponedChannel, number: int) -> None:
        met = self.wires.meeting(channel.guards)
        if not _is_mixture_of_gates(channel.terms):
            self._by_key(met, partial(self._branch, channel, number))
            return
        # Which gate acts does not depend on the state, so only that one is applied.
        weights = np.array([[max(scaled(t.weight, WIDTH * self.batch.limbs), 0)] for t in channel.terms], object)
        shares = Shares(weights, len(weights), self.uniform.words)
        chosen, doubtful = shares.choose(self.uniform.digits(number), np.zeros_like(self.rows))
        self.doubtful |= doubtful

        def act(key: int, part: Vectors, members: Rows, rows: Rows) -> Rows:
            columns = channel.terms[key - 1].columns
            if key and any(column != ((k, ONE),) for k, column in enumerate(columns)):
                part.act(matrices.of_columns(columns, len(columns), part.limbs), channel.sites, {})
            return rows

        self._by_key((chosen + 1) * met, act)

    def read_off(self, readoff: Readoff, number: int) -> None:
        site, basis, wire = readoff
        batch, everyone = self.batch, np.arange(len(self.rows))
        batch.turn(site, basis)
        batch.split(site)
        chosen, self.rows = self._choose(batch, batch.error, len(basis), number, everyone, self.rows)
        if wire is not None:
            self.wires.set(wire, chosen)
        if not batch.axes:
            self.batch, self.rows = Vectors.certain(batch.limbs), np.zeros_like(self.rows)

    def _branch(
        self, channel: PostponedChannel, number: int, met: int, part: Vectors, members: Rows, rows: Rows
    ) -> Rows:
        if not met:
            return rows
        part.branch(channel.terms, channel.sites)
        return self._choose(part, self.batch.error + part.error, len(channel.terms), number, members, rows)[1]

    def _choose(
        self, batch: Vectors, error: int, branches: int, number: int, members: Rows, rows: Rows
    ) -> tuple[Rows, Rows]:
        """The batch has a copy of its old rows for each branch. Keep those that the shots choose."""
        weights = batch.weights()[0].reshape(branches, -1)
        lengths = np.frompyfunc(isqrt, 1, 1)(weights.sum(axis=0)) + 1
        shares = Shares(weights, (2 * lengths + error) * error, self.uniform.words)
        chosen, doubtful = shares.choose(self.uniform.digits(number, members), rows)
        self.doubtful[members] |= doubtful
        kept, rows = _in_use(chosen * weights.shape[1] + rows, len(batch))
        batch.keep(kept)
        return chosen, rows

    def _by_key(self, keys: NDArray[Any], treat: _Treatment) -> None:
        parts, count = [], 0
        for key in np.flatnonzero(np.bincount(keys)).tolist():
            members = np.flatnonzero(keys == key)
            kept, rows = _in_use(self.rows[members], len(self.batch))
            parts.append(part := self.batch.picked(kept))
            self.rows[members] = count + treat(key, part, members, rows)
            count += len(part)
        self.batch.replace(parts)


def _in_use(rows: Rows, count: int) -> tuple[Rows, Rows]:
    """Which of so many rows occur, and each shot's place among those."""
    used = np.zeros(count, np.bool_)
    used[rows] = True
    return np.flatnonzero(used), (used.cumsum() - 1)[rows]


@lru_cache(maxsize=1024)
def _is_mixture_of_gates(terms: tuple[Term, ...]) -> bool:
    """Whether each operator only permutes the basis states, with phases."""
    return all(
        all(len(column) == 1 and column[0][1] * column[0][1].conjugate() == 1 for column in columns)
        and len({column[0][0] for column in columns}) == len(columns)
        for _, columns in terms
    )


class Trajectories:
    """`supplied` has the wires whose first labels each shot must bring."""

    def __init__(self, course: Course) -> None:
        self._course, self._spent = course, course.spent(course.wanted)
        self._stages: Sequence[tuple[int | None, Stage]] = list(in_runs(course.instructions))
        coins = (each.wire for each in course.instructions if isinstance(each, Draw) and branches_of(each) > 1)
        self.supplied = (*course.given, *coins)

    def draw(
        self, starts: Mapping[int, NDArray[Any]], uniform: Uniform, limbs: int
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The labels of the wanted wires, a row for each wire, and the shots that are in doubt at this precision."""
        course, count = self._course, len(uniform.shots)
        labels, doubtful = np.zeros((len(course.wanted), count), np.uint16), np.ones(count, np.bool_)
        wires = Wires(course.dims, count, {wire: starts[wire] for wire in course.given})
        waiting = [
            (0, Party(np.arange(count), uniform, wires, Vectors.certain(limbs), np.zeros(count, np.intp), ~doubtful))
        ]
        while waiting:
            place, party = waiting.pop()
            while place < len(self._stages) and not party.doubtful.all():
                if party.batch.entries > _MOST_ENTRIES and len(party.batch) > 1:
                    other, party = party.halves()
                    waiting.append((place, other))
                else:
                    self._carry_out(party, *self._stages[place], starts)
                    place += 1
            if place == len(self._stages):
                doubtful[party.places] = party.doubtful
                for row, wire in zip(labels, course.wanted, strict=True):
                    row[party.places] = party.wires.labels[wire]
        return labels, doubtful

    def _carry_out(self, party: Party, number: int | None, stage: Stage, starts: Mapping[int, NDArray[Any]]) -> None:
        if isinstance(stage, Run):
            stage.apply(party.batch)
            return
        assert number is not None
        if isinstance(stage, Step):
            party.wires.step(stage)
        elif isinstance(stage, Draw) and branches_of(stage) == 1:
            party.wires.set(stage.wire, np.full(len(party.rows), stage.distribution.index(1)))
        elif isinstance(stage, Draw):
            party.wires.set(stage.wire, starts[stage.wire][party.places])
        elif isinstance(stage, Frame):
            party.enter(stage)
        elif isinstance(stage, PostponedGate):
            party.gate(stage)
        elif isinstance(stage, PostponedChannel):
            party.channel(stage, number)
        else:
            party.read_off(stage, number)
        for wire in self._spent[number]:
            del party.wires.labels[wire]

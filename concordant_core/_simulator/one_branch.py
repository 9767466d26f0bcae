"""Shots of a tail, each along its own branch. Shots that have gone the same way so far share one state."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import lru_cache
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.errors import InputError
from concordant_core._circuit.quantum.channels import Term
from concordant_core._numbers.fixed_point.rounding import scaled
from concordant_core._numbers.sums.phases import ONE
from concordant_core._program.subsystems import Subsystem
from concordant_core._program.tails import Course, Draw, PostponedChannel, Readoff, branches_of
from concordant_core._simulator.choices import Shares, Uniform
from concordant_core._simulator.fixed_point.limbs import WIDTH
from concordant_core._simulator.fixed_point.stores import Vectors
from concordant_core._simulator.runs import Stage, in_runs
from concordant_core._simulator.store import Rows
from concordant_core._simulator.walk import Branches, Walk, in_use
from concordant_core._simulator.wires import Wires

# Past this many amplitudes, the states are halved and each half goes on alone.
_MOST_AMPLITUDES = 2**17


class Trajectories:
    """`supplied` has the wires whose first labels each shot must bring."""

    def __init__(self, course: Course) -> None:
        self._course, self._spent = course, course.spent()
        self._stages: Sequence[tuple[int | None, Stage]] = list(in_runs(course.instructions))
        coins = (each.wire for each in course.instructions if isinstance(each, Draw) and branches_of(each) > 1)
        self.supplied = (*course.given, *coins)

    def draw(
        self, starts: Mapping[int, NDArray[Any]], uniform: Uniform, limbs: int
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The labels of the wanted wires, a row for each wire, and the shots that are in doubt at this precision."""
        course, count = self._course, len(uniform.shots)
        labels, doubtful = np.zeros((len(course.wanted), count), np.uint16), np.ones(count, np.bool_)
        waiting = [(0, _OneBranch(course, starts, uniform, limbs))]
        while waiting:
            place, walk = waiting.pop()
            while place < len(self._stages) and not walk.doubtful.all():
                if walk.store.amplitudes > _MOST_AMPLITUDES and len(walk.store) > 1:
                    other, walk = walk.halves()
                    waiting.append((place, other))
                else:
                    self._carry_out(walk, *self._stages[place])
                    place += 1
            if place == len(self._stages):
                labels[:, walk.shots], doubtful[walk.shots] = walk.wires.table(course.wanted), walk.doubtful
        return labels, doubtful

    def _carry_out(self, walk: _OneBranch, number: int | None, stage: Stage) -> None:
        walk.choice = number or 0
        walk.carry_out(stage)
        for wire in () if number is None else self._spent[number]:
            del walk.wires.labels[wire]


class _OneBranch(Walk[Vectors]):
    """A case is a shot, and `shots` has its place among all. It is `doubtful` once a choice was too close to call.

    `choice` is the number of the instruction, which says which of a shot's uniform numbers it reads.
    """

    def __init__(self, course: Course, starts: Mapping[int, NDArray[Any]], uniform: Uniform, limbs: int) -> None:
        count = len(uniform.shots)
        wires = Wires(course.dims, count, {wire: starts[wire] for wire in course.given})
        super().__init__(wires, Vectors.certain(limbs), np.zeros(count, np.intp))
        self.shots, self.doubtful, self.choice = np.arange(count), np.zeros(count, np.bool_), 0
        self._starts, self._uniform = starts, uniform

    def halves(self) -> Iterator[_OneBranch]:
        for rows in np.array_split(np.arange(len(self.store)), 2):
            half, cases = copy(self), np.flatnonzero((rows[0] <= self.rows) & (self.rows <= rows[-1]))
            half.store, half.rows = self.store.picked(rows), self.rows[cases] - rows[0]
            half.wires = self.wires.picked(cases)
            half.shots, half.doubtful = self.shots[cases], self.doubtful[cases]
            yield half

    def _branch(self, part: Vectors, before: int, cases: Rows, rows: Rows) -> Branches:
        weights = part.weights().reshape(-1, before)
        lengths = np.frompyfunc(isqrt, 1, 1)(weights.sum(axis=0)) + 1
        shares = Shares(weights, (2 * lengths + part.error) * part.error, self._uniform.words)
        results = self._choose(shares, cases, rows)
        used, rows = in_use(results * before + rows, len(part))
        part.keep(used)
        return Branches(cases, rows, results)

    def _choose(self, shares: Shares, cases: Rows, rows: Rows) -> Rows:
        results, doubtful = shares.choose(self._uniform.digits(self.choice, self.shots[cases]), rows)
        self.doubtful[cases] |= doubtful
        return results

    def _draw(self, draw: Draw) -> None:
        self.wires.set(draw.wire, self._starts[draw.wire][self.shots])

    def _enter(self, subsystem: Subsystem, columns: Rows) -> None:
        if ((columns < 0) & ~self.doubtful).any():
            raise InputError("a shot has labels that cannot occur, so the saved program has been altered")
        super()._enter(subsystem, np.maximum(columns, 0))

    def _channel(self, channel: PostponedChannel) -> None:
        if not _is_mixture_of_gates(terms := channel.terms):
            super()._channel(channel)
            return
        # Which gate acts does not depend on the state, so only that one is applied.
        weights = np.array([[max(scaled(term.weight, WIDTH * self.store.limbs), 0)] for term in terms], object)
        everyone = np.arange(len(self.rows))
        chosen = self._choose(Shares(weights, len(terms), self._uniform.words), everyone, np.zeros_like(everyone))

        def act(key: int, part: Vectors) -> None:
            columns = terms[key - 1].columns
            if key and any(column != ((k, ONE),) for k, column in enumerate(columns)):
                part.channel((Term(Fraction(1), columns),), channel.sites)

        self._by_key((chosen + 1) * self.wires.meeting(channel.guards), act)

    def _read_off(self, readoff: Readoff) -> None:
        super()._read_off(readoff)
        if not self.store.axes:
            self.store, self.rows = Vectors.certain(self.store.limbs), np.zeros_like(self.rows)


@lru_cache(maxsize=1024)
def _is_mixture_of_gates(terms: tuple[Term, ...]) -> bool:
    """Whether each operator only permutes the basis states, with phases."""
    return all(
        all(len(column) == 1 and column[0][1] * column[0][1].conjugate() == 1 for column in columns)
        and len({column[0][0] for column in columns}) == len(columns)
        for _, columns in terms
    )

"""Sampling a tail. The chosen sampler draws the history and the coins, and the core follows each shot from there."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.errors import PluginError, UndecidedError
from concordant_core._config.config import Config
from concordant_core._labels.digits import width
from concordant_core._labels.history import History
from concordant_core._program.jobs import Job, make_job
from concordant_core._program.plans import Plan, Sampler
from concordant_core._program.shots import unpack
from concordant_core._program.tails import Course
from concordant_core._sampling.assembling import make_plan
from concordant_core._simulator.choices import Shares, Uniform
from concordant_core._simulator.cost import cheapest
from concordant_core._simulator.every_branch import near_law
from concordant_core._simulator.one_branch import Trajectories

# The precisions that are tried in turn for a shot in doubt: the limbs of a state, and the words of a uniform number.
_PRECISIONS = ((4, 1), (6, 1), (9, 1), (16, 1), (32, 1), (64, 2), (128, 4), (256, 8))
# Up to this cost all the outcomes are listed once. These decide which shots a seed gives, so they must never change.
_TABLE_WORK, _TABLE_SIZE = 2**27, 2**20
# The labels that the shots of one batch bring.
_MOST_LABELS = 2**24


class Table:
    """Shots from the whole distribution, by one choice each."""

    supplied: tuple[int, ...] = ()

    def __init__(self, course: Course) -> None:
        self._course = course
        self._found: dict[int, tuple[NDArray[Any], Shares]] = {}

    def draw(self, starts: object, uniform: Uniform, limbs: int) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        if limbs not in self._found:
            law = near_law(self._course, {(): Fraction(1)}, {}, limbs, inf)
            self._found[limbs] = law.labels, Shares(law.weights[:, None], law.error, uniform.words)
        labels, shares = self._found[limbs]
        chosen, doubtful = shares.choose(uniform.digits(0), np.zeros(len(uniform.shots), np.intp))
        return labels[:, chosen], doubtful


class TailPlan:
    """What is kept between the jobs of one course."""

    def __init__(self, history: History, course: Course) -> None:
        cost = cheapest(course)
        listed = not course.given and cost.work <= _TABLE_WORK and cost.size <= _TABLE_SIZE
        self.course = course
        self.method = Table(course) if listed else Trajectories(course)
        self.start = make_plan(history, self.method.supplied)

    def job(self, config: Config, shots: int, seed: int | None, threads: int) -> Job:
        job = make_job(self.start, config, shots, seed, threads)
        bits = sum(width(self.course.dims[wire]) for wire in self.course.wanted)
        shape = Plan(1, np.zeros((0, 4), np.uint32), np.zeros(bits, np.uint32), np.zeros(bits, np.bool_), ())
        return replace(job, plan=shape, sampler=_TailSampler(self.course, self.method, job.plan, job.sampler))


class _TailSampler:
    """A `Sampler` whose plan only says how many bits a shot has, and how many digits a coin."""

    def __init__(self, course: Course, method: Table | Trajectories, start: Plan, sampler: Sampler) -> None:
        self._course, self._method, self._start, self._sampler = course, method, start, sampler
        self._first_precision = 0

    def run(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint8] | None:
        start = self._start if plan.depth == self._start.depth else replace(self._start, depth=plan.depth)
        stride, parts = max(_MOST_LABELS // 64 // (len(self._method.supplied) + 1), 1), []
        for word in range(first, first + words, stride):
            count = min(stride, first + words - word)
            if (starts := self._starts(start, key, word, count)) is None:
                return None
            parts.append(
                self._packed(self._labels(starts, key, np.arange(64 * word, 64 * (word + count), dtype=np.uint64)))
            )
        return np.concatenate(parts)

    def _starts(self, plan: Plan, key: int, first: int, words: int) -> dict[int, NDArray[Any]] | None:
        if not (wires := self._method.supplied):
            return {}
        if (packed := self._sampler.run(plan, key, first, words)) is None:
            return None
        if packed.shape != (64 * words, plan.shot_bytes) or packed.dtype != np.uint8:
            raise PluginError("the sampler did not return one row of bytes for each shot")
        return dict(zip(wires, unpack(packed, [self._course.dims[wire] for wire in wires]).T, strict=True))

    def _labels(self, starts: dict[int, NDArray[Any]], key: int, shots: NDArray[np.uint64]) -> NDArray[Any]:
        labels, open_ = np.zeros((len(self._course.wanted), len(shots)), np.uint16), np.arange(len(shots))
        for level in range(self._first_precision, len(_PRECISIONS)):
            limbs, words = _PRECISIONS[level]
            own = {wire: start[open_] for wire, start in starts.items()}
            labels[:, open_], doubtful = self._method.draw(own, Uniform(key, shots[open_], words), limbs)
            if not len(open_ := open_[doubtful]):
                return labels
            if 2 * len(open_) > len(shots):
                self._first_precision = min(level + 1, len(_PRECISIONS) - 1)
        raise UndecidedError("a shot makes so many choices that the digits of its probabilities could not be proved")

    def _packed(self, labels: NDArray[Any]) -> NDArray[np.uint8]:
        rows = zip(labels, self._course.wanted, strict=True)
        bits = [row >> k & 1 for row, wire in rows for k in reversed(range(width(self._course.dims[wire])))]
        return np.packbits(np.array(bits, np.uint8).reshape(-1, labels.shape[1]).T, axis=1, bitorder="little")

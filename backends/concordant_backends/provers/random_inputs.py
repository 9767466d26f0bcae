"""The prover `random`: many trajectories at once, one in each bit of a word. It finds faults, but proves nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from concordant_core.interfaces.provers import RELEASE, Logic, Question, Screening, Trajectory

# From the rows at the start, a pool of words and the place of each coin in it, to the rows at the end.
_Run: TypeAlias = Callable[[Sequence[NDArray[Any]], NDArray[Any], NDArray[Any]], list[NDArray[Any]]]
# A batch has at most this many lanes, and this many bits in all.
_MOST_LANES, _MOST_BITS = 1 << 16, 1 << 31
# Drawing each coin anew would take longer than running the circuit, so coins are stretches of this many random words.
_POOL = 1 << 16
# A machine with fewer instructions has run before the kernel is loaded.
_SHORT = 50_000


class RandomInputs:
    def __init__(self, inputs: int, work: int, seed: int) -> None:
        self._inputs, self._work, self._seed = inputs, work, seed

    def screen(self, question: Question) -> Screening | None:
        code = question.machine.code
        wanted = min(self._inputs, max(self._work // max(len(code), 1), 64))
        run: _Run = partial(interpreted, question)
        if len(code) >= _SHORT:
            from concordant_backends.provers.compiled_run import CompiledRun

            run = CompiledRun(question)
        rng, passed, coins = np.random.default_rng(self._seed), 0, int(np.count_nonzero(code[:, 0] == RELEASE))
        while passed < wanted:
            words = max(min(wanted - passed, _MOST_LANES, _MOST_BITS // question.size()) // 64, 1)
            if failure := _failure(question, run, rng, words, coins):
                return Screening(passed, failure)
            passed += 64 * words
        return Screening(passed)

    def decide(self, logic: Logic, effort: Fraction) -> None:
        return None


def interpreted(
    question: Question, start: Sequence[NDArray[Any]], pool: NDArray[Any], offsets: NDArray[Any]
) -> list[NDArray[Any]]:
    coins = (pool[offset : offset + len(start[0])] for offset in offsets.tolist())
    return question.machine.run(start, coins, question.progress)


def _failure(question: Question, run: _Run, rng: np.random.Generator, words: int, coins: int) -> Trajectory | None:
    inputs = rng.bit_generator.random_raw((len(question.machine.inputs), words))
    pool, offsets = rng.bit_generator.random_raw(_POOL + words), rng.integers(_POOL, size=coins, dtype=np.int64)
    pools, full = {True: pool, False: np.zeros_like(pool)}, np.full(words, 2**64 - 1, np.uint64)
    for lanes in question.faults_by(lambda start, tossing: run(start, pools[tossing], offsets), list(inputs), full):
        if lanes.any():
            word = int(np.flatnonzero(lanes)[0])
            lane = np.uint64(int(lanes[word]) & -int(lanes[word]))
            ones = (np.flatnonzero(each & lane).tolist() for each in (inputs[:, word], pool[offsets + word]))
            return Trajectory(*map(frozenset, ones))
    return None

"""The prover `random`: many trajectories at once, one in each bit of a word. It finds faults, but proves nothing."""

from __future__ import annotations

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from concordant_core.interfaces.provers import Logic, Question, Screening, Trajectory

# A batch has at most this many lanes, so that its rows stay in the cache, and this many bits in all.
_MOST_LANES, _MOST_BITS = 1 << 16, 1 << 31
# Python's integers are quicker than arrays for short words.
_FEW_LANES = 1 << 12
# Drawing each coin anew would take longer than running the circuit, so coins are stretches of this many random words.
_POOL = 1 << 18


class RandomInputs:
    def __init__(self, inputs: int, work: int, seed: int) -> None:
        self._inputs, self._work, self._seed = inputs, work, seed

    def screen(self, question: Question) -> Screening | None:
        wanted = min(self._inputs, max(self._work // max(len(question.machine.code), 1), 64))
        rng, passed = np.random.default_rng(self._seed), 0
        while passed < wanted:
            lanes = min(wanted - passed, _MOST_LANES, max(_MOST_BITS // question.size(), 64))
            batch = _Batch(rng, max(lanes // 64, 1), question)
            if failure := batch.failure():
                return Screening(passed, failure)
            passed += batch.lanes
        return Screening(passed)

    def decide(self, logic: Logic, effort: Fraction) -> None:
        return None


class _Batch:
    def __init__(self, rng: np.random.Generator, words: int, question: Question) -> None:
        self.lanes, self._words, self._question = 64 * words, words, question
        self._inputs = rng.bit_generator.random_raw((len(question.machine.inputs), words))
        self._pool = rng.bit_generator.random_raw(_POOL + words)
        self._seed, self._tossed = int(rng.bit_generator.random_raw()), 0

    def failure(self) -> Trajectory | None:
        full = self._word(np.full(self._words, 2**64 - 1, np.uint64))
        for lanes in self._question.faults(list(map(self._word, self._inputs)), self._coins, full):
            if failing := lanes if isinstance(lanes, int) else _integer(lanes):
                word, bit = divmod((failing & -failing).bit_length() - 1, 64)
                offsets = np.fromiter(islice(self._offsets(), self._tossed), np.intp)
                inputs, coins = (
                    frozenset(np.flatnonzero(words >> np.uint64(bit) & np.uint64(1)).tolist())
                    for words in (self._inputs[:, word], self._pool[offsets + word])
                )
                return Trajectory(inputs, coins)
        return None

    def _word(self, words: Any) -> Any:
        return _integer(words) if self.lanes <= _FEW_LANES else words

    def _offsets(self) -> Iterator[int]:
        draw = random.Random(self._seed).getrandbits
        while True:
            yield draw(_POOL.bit_length() - 1)

    def _coins(self) -> Iterator[Any]:
        for self._tossed, offset in enumerate(self._offsets(), 1):  # noqa: B020 - counts the coins
            yield self._word(self._pool[offset : offset + self._words])


def _integer(words: Any) -> int:
    return int.from_bytes(words.astype("<u8", copy=False).tobytes(), "little")

"""Running a machine with the compiled kernel."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_backends.machine_code import Recipe, kernel
from concordant_backends.samplers.convention import WORDS
from concordant_core.interfaces.provers import Question

_RECIPE = Recipe(
    ("provers.kernel", "samplers.convention", "samplers.vectors"),
    (
        "int32*",
        "int64",
        "int64*",
        "int64*",
        "uint8*",
        "int64",
        "int64",
        "uint64*",
        "int64*",
        "uint64*",
        "int64",
        "uint64*",
    ),
)
_CACHE_BYTES, _MOST_VECTORS = 1 << 19, 4


class CompiledRun:
    def __init__(self, question: Question) -> None:
        self._machine, self._progress = question.machine, question.progress
        guards, width = self._machine.guards, len(self._machine.counter)
        self._code = np.ascontiguousarray(self._machine.code, np.int32)
        self._bounds = np.array([0, *accumulate(map(len, guards))], np.int64)
        self._tests = np.array([2 * row + value for guard in guards for row, value in guard], np.int64)
        self._amounts = np.array([[x >> place & 1 for place in range(width)] for x in self._machine.amounts], np.uint8)

    def __call__(self, start: Sequence[NDArray[Any]], pool: NDArray[Any], offsets: NDArray[Any]) -> list[NDArray[Any]]:
        """The rows at the end. Coin k is the stretch of the pool from `offsets[k]`, which is at least a row long."""
        rows, words = np.stack(start), len(start[0])
        block = WORDS * min(max(_CACHE_BYTES // (8 * WORDS * len(rows)), 1), _MOST_VECTORS)
        # The last block may reach past the end of the rows, and so of the coins.
        pool = np.concatenate([pool, np.zeros(block, np.uint64)])
        memory = np.zeros((len(rows) + 1) * block + 8, np.uint64)
        # Starting on a cache line keeps each vector inside as few as possible.
        aligned = memory[-memory.ctypes.data // 8 % 8 :][: (len(rows) + 1) * block].reshape(-1, block)
        state, mask, counter = aligned[:-1], aligned[-1], self._machine.counter
        for first in range(0, words, block):
            self._progress(first, words)
            size = min(block, words - first)
            state[:, :size] = rows[:, first : first + size]
            arguments = (
                self._code, len(self._code), self._bounds, self._tests, self._amounts, counter.start, len(counter),
                pool[first:], offsets, state, block, mask,
            )  # fmt: skip
            kernel(_RECIPE)(*(value.ctypes.data if isinstance(value, np.ndarray) else value for value in arguments))
            rows[:, first : first + size] = state[:, :size]
        return list(rows)

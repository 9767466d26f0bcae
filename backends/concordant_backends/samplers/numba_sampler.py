"""The sampler `numba`: a cached, compiled kernel that runs without the GIL."""

from __future__ import annotations

import threading

import numpy as np
from numpy.typing import NDArray

from concordant_backends.machine_code import Recipe, kernel
from concordant_backends.samplers.convention import ARGUMENTS, SQUARE, WORDS
from concordant_core.interfaces.samplers import Plan

_LARGEST_BLOCK, _LINE = 128, 8
RECIPE = Recipe(
    tuple(f"samplers.{name}" for name in ("kernel", "coins", "convention", "outputs", "vectors")), ARGUMENTS
)


class NumbaSampler:
    draws_batches = True

    def __init__(self, cache_bytes: int) -> None:
        self._cache_bytes, self._threads = cache_bytes, threading.local()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._cache_bytes,)

    def run(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint8] | None:
        shots = np.empty(64 * words * plan.shot_bytes + 8, np.uint8)
        if not self._call(plan, key, first, words, shots.ctypes.data, 0):
            return None
        return shots[:-8].reshape(64 * words, plan.shot_bytes)

    def count_values(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint64] | None:
        if len(plan.outputs) > 6:
            raise ValueError("the kernel has room to count the values of 6 outputs")
        counts = np.zeros((1 << len(plan.outputs), WORDS), np.uint64)
        return counts.sum(axis=1) if self._call(plan, key, first, words, 0, counts.ctypes.data) else None

    def _call(self, plan: Plan, key: int, first: int, words: int, shots: int, counts: int) -> bool:
        """Run the kernel, with an address for either the shots or the counts."""
        fitting = self._cache_bytes // (8 * (plan.working_rows or plan.rows))
        block = min(1 << (min(max(fitting, WORDS), _LARGEST_BLOCK).bit_length() - 1), -(-words // WORDS) * WORDS)
        # With an odd number of cache lines to a row, the same words of many rows spread over the whole cache.
        stride = block + _LINE
        square = self._room(SQUARE * WORDS + plan.rows * stride)
        state = square[SQUARE * WORDS :]
        state[:block] = 0
        padded = -(-len(plan.outputs) // 64) * 64
        outputs, masks = np.zeros(padded, np.int64), np.zeros(padded, np.uint64)
        outputs[: len(plan.outputs)] = plan.outputs
        masks[np.flatnonzero(plan.negated)] = 2**64 - 1
        digits, lengths, whole = plan.digits
        arguments = (
            plan.instructions, len(plan.instructions), digits, plan.depth, lengths, whole, outputs, masks,
            len(plan.outputs), key, first, words, state, block, stride, square, shots, counts, int(counts > 0),
        )  # fmt: skip
        return bool(
            kernel(RECIPE)(*(value.ctypes.data if isinstance(value, np.ndarray) else value for value in arguments))
        )

    def _room(self, words: int) -> NDArray[np.uint64]:
        """Memory that starts on a cache line. A thread keeps its own, since fresh pages cost as much as the work."""
        memory: NDArray[np.uint64] | None = getattr(self._threads, "memory", None)
        if memory is None or len(memory) < words + _LINE:
            memory = self._threads.memory = np.empty(words + _LINE, np.uint64)
        return memory[-memory.ctypes.data // 8 % _LINE :]

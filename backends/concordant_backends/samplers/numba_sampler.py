"""The sampler `numba`: a cached, compiled kernel that runs without the GIL."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from concordant_backends.samplers.machine_code import WORDS, kernel
from concordant_core.interfaces.samplers import Plan

_LARGEST_BLOCK = 128


class NumbaSampler:
    def __init__(self, cache_bytes: int) -> None:
        self._cache_bytes = cache_bytes

    def run(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint8] | None:
        vectors = min(max(self._cache_bytes // (8 * WORDS * plan.rows), 1), _LARGEST_BLOCK // WORDS)
        block, padded = WORDS << (vectors.bit_length() - 1), -(-words // WORDS) * WORDS
        # Starting on a cache line keeps each vector inside one.
        memory = np.empty((64 + 1) * WORDS + plan.rows * block, np.uint64)
        square = memory[-memory.ctypes.data // 8 % WORDS :]
        state = square[64 * WORDS :]
        state[:block] = 0
        groups = -(-len(plan.outputs) // 64)
        outputs, masks = np.zeros(64 * groups, np.int64), np.zeros(64 * groups, np.uint64)
        outputs[: len(plan.outputs)] = plan.outputs
        masks[np.flatnonzero(plan.negated)] = 2**64 - 1
        shots = np.empty(64 * padded * plan.shot_bytes + 8, np.uint8)
        digits, lengths, whole = plan.digits
        arguments = (
            plan.instructions, len(plan.instructions), digits, plan.depth, lengths, whole, outputs, masks, groups,
            key, first, padded, state, block, square, shots, plan.shot_bytes,
        )  # fmt: skip
        if not kernel()(*(value if isinstance(value, int) else value.ctypes.data for value in arguments)):
            return None
        return shots[: 64 * words * plan.shot_bytes].reshape(64 * words, plan.shot_bytes)

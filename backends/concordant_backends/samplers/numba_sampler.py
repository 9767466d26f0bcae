"""The sampler `numba`: a cached, compiled kernel that runs without the GIL."""

from __future__ import annotations

import threading
from functools import cache
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from concordant_backends.samplers import kernel
from concordant_backends.samplers.vectors import WORDS
from concordant_core.interfaces.samplers import Plan

_SIGNATURE = (
    "boolean(uint32[:, ::1], uint8[:, ::1], int64[::1], boolean[::1], int64[::1], uint64[::1], "
    "uint64, int64, int64, uint64[::1], int64, uint8[::1], int64)"
)
_LARGEST_BLOCK = 128
_compiling = threading.Lock()


@cache
def compiled() -> Any:
    try:
        return numba.njit(_SIGNATURE, nogil=True, cache=True, error_model="numpy")(kernel.run)
    except Exception:
        # A cache that is unwritable, full or damaged fails in many ways. It may cost time, and no more.
        return numba.njit(_SIGNATURE, nogil=True, error_model="numpy")(kernel.run)


class NumbaSampler:
    def __init__(self, cache_bytes: int) -> None:
        self._cache_bytes = cache_bytes

    def run(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint8] | None:
        with _compiling:
            run = compiled()
        vectors = min(max(self._cache_bytes // (8 * WORDS * plan.rows), 1), _LARGEST_BLOCK // WORDS)
        block, padded = WORDS << (vectors.bit_length() - 1), -(-words // WORDS) * WORDS
        # Starting on a cache line keeps each vector inside one.
        memory = np.empty(plan.rows * block + WORDS, np.uint64)
        state = memory[-memory.ctypes.data // 8 % WORDS :]
        state[:block] = 0
        outputs, masks = (np.zeros(-(-len(plan.outputs) // 64) * 64, kind) for kind in (np.int64, np.uint64))
        outputs[: len(plan.outputs)] = plan.outputs
        masks[np.flatnonzero(plan.negated)] = 2**64 - 1
        shots = np.empty(64 * padded * plan.shot_bytes + 8, np.uint8)
        if not run(
            plan.instructions,
            *plan.digits,
            outputs,
            masks,
            np.uint64(key),
            first,
            padded,
            state,
            block,
            shots,
            plan.shot_bytes,
        ):
            return None
        return shots[: 64 * words * plan.shot_bytes].reshape(64 * words, plan.shot_bytes)

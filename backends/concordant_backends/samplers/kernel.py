"""The kernel. Rows are blocks of words that stay in the cache while every instruction runs."""

from __future__ import annotations

from typing import Any

import numpy as np

from concordant_backends.samplers.machine_code import WORDS
from concordant_backends.samplers.vectors import any_set, load, splat, store
from concordant_core.interfaces.samplers import ASSIGN, COIN, GAMMA, MIX_1, MIX_2, NOT_A, NOT_B, XOR

SIGNATURE = (
    "int64(CPointer(uint32), int64, CPointer(uint8), int64, CPointer(int64), CPointer(uint8), CPointer(int64), "
    "CPointer(uint64), int64, uint64, int64, int64, CPointer(uint64), int64, CPointer(uint64), CPointer(uint8), int64)"
)
_GAMMA, _MIX_1, _MIX_2, _ONES, _ZERO = (np.uint64(value) for value in (GAMMA, MIX_1, MIX_2, 2**64 - 1, 0))


def run(
    code: Any, length: int, digits: Any, depth: int, lengths: Any, whole: Any, outputs: Any, masks: Any, groups: int,
    key: Any, first: int, words: int, state: Any, block: int, square: Any, shots: Any, shot_bytes: int,
) -> int:  # fmt: skip
    """Write `64 * words` shots, and 8 spare bytes. `words` and `block` are multiples of `WORDS`.

    `outputs` and their negation `masks` come in `groups` of 64, and `square` is room for one group. Returns 0
    if a coin ran out of digits. This repeats `random_words`, and the tests hold the two to the same bits. It
    allocates nothing and cannot raise, so its machine code needs none of numba's runtime.
    """
    for w in range(WORDS):
        square[w] = w
    ones, offsets = splat(_ONES), load(square, 0)
    for start in range((words + block - 1) // block):
        done = start * block
        vectors = min(block, words - done) // WORDS
        for k in range(length):
            kind, target, a, b = code[4 * k], code[4 * k + 1] * block, code[4 * k + 2], code[4 * k + 3]
            if kind == XOR:
                for v in range(vectors):
                    w = v * WORDS
                    store(state, target + w, load(state, target + w) ^ load(state, a * block + w))
            elif kind == COIN:
                for v in range(vectors):
                    base = (splat(first + done + v * WORDS) + offsets) * splat(_GAMMA)
                    result, open_lanes = splat(_ZERO), ones
                    for round_ in range(lengths[a]):
                        stream = key + _GAMMA * (np.uint64(b) << np.uint64(32) | np.uint64(round_))
                        stream = (stream ^ stream >> np.uint64(30)) * _MIX_1
                        stream = (stream ^ stream >> np.uint64(27)) * _MIX_2
                        streams = splat(stream ^ stream >> np.uint64(31))
                        z = base + streams
                        z = (z ^ z >> splat(30)) * splat(_MIX_1)
                        z = (z ^ z >> splat(27) ^ streams) * splat(_MIX_2)
                        digit = splat(_ONES if digits[a * depth + round_] else _ZERO)
                        settled = open_lanes & (z ^ z >> splat(31) ^ digit)
                        result, open_lanes = result | settled & digit, open_lanes ^ settled
                        if not any_set(open_lanes):
                            break
                    if not whole[a] and any_set(open_lanes):
                        return 0
                    store(state, target + v * WORDS, result)
            else:
                not_a, not_b = splat(_ONES if kind & NOT_A else _ZERO), splat(_ONES if kind & NOT_B else _ZERO)
                kept = 0 if kind & ASSIGN else target
                for v in range(vectors):
                    w = v * WORDS
                    both = (load(state, a * block + w) ^ not_a) & (load(state, b * block + w) ^ not_b)
                    store(state, target + w, load(state, kept + w) ^ both)
        for v in range(vectors):
            # The last group's 8 bytes may spill into the next shot, so it goes first and is overwritten.
            for back in range(groups):
                group = groups - 1 - back
                for r in range(64):
                    row = load(state, outputs[64 * group + r] * block + v * WORDS)
                    store(square, r * WORDS, row ^ splat(masks[64 * group + r]))
                for stage in range(6):
                    step = 32 >> stage
                    shift, mask = splat(step), splat(_ONES // np.uint64((1 << step) + 1))
                    for pair in range(32):
                        low = (pair + (pair & -step)) * WORDS
                        upper, lower = load(square, low), load(square, low + step * WORDS)
                        moved = (upper >> shift ^ lower) & mask
                        store(square, low, upper ^ moved << shift)
                        store(square, low + step * WORDS, lower ^ moved)
                place = (done + v * WORDS) * 64 * shot_bytes + 8 * group
                for word in range(WORDS):
                    for lane in range(64):
                        store(shots, place, square[lane * WORDS + word])
                        place += shot_bytes
    return 1

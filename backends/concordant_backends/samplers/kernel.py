"""The compiled kernel. Rows are blocks of words that stay in the cache while every instruction runs."""

from __future__ import annotations

from typing import Any

import numpy as np

from concordant_backends.samplers.vectors import WORDS, any_set, load, splat, store
from concordant_core.interfaces.samplers import ASSIGN, COIN, GAMMA, MIX_1, MIX_2, NOT_A, NOT_B, XOR

_GAMMA, _MIX_1, _MIX_2, _ONES = (np.uint64(value) for value in (GAMMA, MIX_1, MIX_2, 2**64 - 1))
_ZERO = np.uint64(0)


def run(
    instructions: Any, digits: Any, lengths: Any, whole: Any, outputs: Any, masks: Any,
    key: Any, first: int, words: int, state: Any, block: int, shots: Any, shot_bytes: int,
) -> bool:  # fmt: skip
    """Write `64 * words` shots, and 8 spare bytes. `words` and `block` are multiples of `WORDS`.

    `outputs` and their negation `masks` are padded to a multiple of 64. Returns false if a coin ran out of
    digits. This repeats `random_words`, and the tests hold the two to the same bits.
    """
    ones, square = splat(_ONES), np.empty(64 * WORDS, np.uint64)
    offsets = load(np.arange(WORDS).astype(np.uint64), 0)
    for done in range(0, words, block):
        width = min(block, words - done)
        for k in range(len(instructions)):
            code, target = instructions[k, 0], instructions[k, 1] * block
            if code == XOR:
                a = instructions[k, 2] * block
                for w in range(0, width, WORDS):
                    store(state, target + w, load(state, target + w) ^ load(state, a + w))
            elif code == COIN:
                bias, coin = instructions[k, 2], np.uint64(instructions[k, 3]) << np.uint64(32)
                for w in range(0, width, WORDS):
                    base = (splat(first + done + w) + offsets) * splat(_GAMMA)
                    result, open_lanes = splat(_ZERO), ones
                    for round_ in range(lengths[bias]):
                        stream = key + _GAMMA * (coin | np.uint64(round_))
                        stream = (stream ^ stream >> np.uint64(30)) * _MIX_1
                        stream = (stream ^ stream >> np.uint64(27)) * _MIX_2
                        streams = splat(stream ^ stream >> np.uint64(31))
                        z = base + streams
                        z = (z ^ z >> splat(30)) * splat(_MIX_1)
                        z = (z ^ z >> splat(27) ^ streams) * splat(_MIX_2)
                        digit = splat(_ONES if digits[bias, round_] else _ZERO)
                        settled = open_lanes & (z ^ z >> splat(31) ^ digit)
                        result, open_lanes = result | settled & digit, open_lanes ^ settled
                        if not any_set(open_lanes):
                            break
                    if not whole[bias] and any_set(open_lanes):
                        return False
                    store(state, target + w, result)
            else:
                a, b = instructions[k, 2] * block, instructions[k, 3] * block
                not_a, not_b = (
                    splat(_ONES if code & NOT_A else _ZERO),
                    splat(_ONES if code & NOT_B else _ZERO),
                )
                kept = 0 if code & ASSIGN else target
                for w in range(0, width, WORDS):
                    both = (load(state, a + w) ^ not_a) & (load(state, b + w) ^ not_b)
                    store(state, target + w, load(state, kept + w) ^ both)
        for w in range(0, width, WORDS):
            # The last group's 8 bytes may spill into the next shot, so it goes first and is overwritten.
            for group in range(len(outputs) // 64 - 1, -1, -1):
                for r in range(64):
                    store(
                        square,
                        r * WORDS,
                        load(state, outputs[64 * group + r] * block + w) ^ splat(masks[64 * group + r]),
                    )
                step = 32
                while step:
                    shift, mask = splat(step), splat(_ONES // np.uint64((1 << step) + 1))
                    for pair in range(32):
                        low = (pair + (pair & -step)) * WORDS
                        upper, lower = load(square, low), load(square, low + step * WORDS)
                        moved = (upper >> shift ^ lower) & mask
                        store(square, low, upper ^ moved << shift)
                        store(square, low + step * WORDS, lower ^ moved)
                    step >>= 1
                place = (done + w) * 64 * shot_bytes + 8 * group
                for word in range(WORDS):
                    for lane in range(64):
                        store(shots, place, square[np.uint64(lane * WORDS + word)])
                        place += shot_bytes
    return True

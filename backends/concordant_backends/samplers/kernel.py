"""The kernel. Rows are blocks of words that stay in the cache while every instruction runs.

It allocates nothing and cannot raise, so its machine code needs none of numba's runtime.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from concordant_backends.samplers.coins import batch, random_vector, spaced, stream_of, toss
from concordant_backends.samplers.convention import WORDS
from concordant_backends.samplers.outputs import count, transpose
from concordant_backends.samplers.vectors import ONES, ZERO, any_set, inlined, load, splat, store
from concordant_core.interfaces.samplers import ASSIGN, BATCH, COIN, NOT_A, NOT_B, XOR


def run(
    code: Any, length: int, digits: Any, depth: int, lengths: Any, whole: Any, outputs: Any, masks: Any, bits: int,
    key: Any, first: int, words: int, state: Any, block: int, stride: int, square: Any, shots: Any, counts: Any,
    counting: int,
) -> int:  # fmt: skip
    """Write the shots of `words` words and 8 spare bytes; or else add to their counts.

    A row is `block` words, in whole vectors, and the next starts `stride` words on. The `bits` outputs and their
    negation `masks` are padded to groups of 64, and `square` is room for `TILE` groups. Returns 0 if a coin ran out of
    digits.
    """
    for w in range(WORDS):
        square[w] = w
    offsets, law, shot_bytes = load(square, 0), (key, digits, depth, lengths, whole), (bits + 7) // 8
    for number in range((words + block - 1) // block):
        done = number * block
        vectors = (min(block, words - done) + WORDS - 1) // WORDS
        base = spaced(splat(first + done) + offsets)
        if not _execute(code, length, law, base, state, stride, vectors, square):
            return 0
        for v in range(vectors):
            w = v * WORDS
            wanted = min(words - done - w, WORDS)
            if counting:
                count(state, stride, w, outputs, masks, bits, square, wanted, counts)
            else:
                start = (done + w) * 64 * shot_bytes
                transpose(state, stride, w, outputs, masks, shot_bytes, square, wanted, shots, start)
    return 1


@inlined
def _execute(code: Any, length: int, law: Any, base: Any, state: Any, stride: int, vectors: int, square: Any) -> bool:
    """Run the plan on one block. `base` has the numbers of its first words, `spaced`."""
    key, digits, depth, lengths, whole = law
    ones, step, unsettled = splat(ONES), spaced(splat(WORDS)), splat(ZERO)
    # With a plain 0, numba would compile what takes k twice.
    k: Any = np.int64(0)
    while k < length:
        kind, target, a, b = code[4 * k], code[4 * k + 1] * stride, code[4 * k + 2], code[4 * k + 3]
        if kind == XOR:
            for v in range(vectors):
                w = v * WORDS
                store(state, target + w, load(state, target + w) ^ load(state, a * stride + w))
        elif kind == COIN and lengths[a] == 1 and whole[a] and digits[a * depth]:
            stream, here = stream_of(key, b, 0), base
            for v in range(vectors):
                store(state, target + v * WORDS, random_vector(stream, here) ^ ones)
                here = here + step
        elif kind == COIN:
            here = base
            for v in range(vectors):
                result, left = toss(law, a, b, here, ones)
                store(state, target + v * WORDS, result)
                unsettled, here = unsettled | left, here + step
        elif kind >= BATCH:
            here, levels = base, kind - BATCH
            for v in range(vectors):
                unsettled = unsettled | batch(code, k, levels, law, here, state, stride, v * WORDS, square)
                here = here + step
            k += (1 << levels) - 1
        else:
            not_a, not_b = splat(ONES if kind & NOT_A else ZERO), splat(ONES if kind & NOT_B else ZERO)
            kept = 0 if kind & ASSIGN else target
            for v in range(vectors):
                w = v * WORDS
                both = (load(state, a * stride + w) ^ not_a) & (load(state, b * stride + w) ^ not_b)
                store(state, target + w, load(state, kept + w) ^ both)
        k += 1
    return not any_set(unsettled)

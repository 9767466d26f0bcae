"""The kernel. Rows are blocks of words that stay in the cache while every instruction runs.

It allocates nothing and cannot raise, so its machine code needs none of numba's runtime.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from concordant_backends.samplers.convention import WORDS
from concordant_backends.samplers.vectors import any_set, inlined, load, ones_in, splat, store
from concordant_core.interfaces.samplers import ASSIGN, BATCH, COIN, GAMMA, MIX_1, MIX_2, NOT_A, NOT_B, XOR

_GAMMA, _MIX_1, _MIX_2, _ONES, _ZERO = (np.uint64(value) for value in (GAMMA, MIX_1, MIX_2, 2**64 - 1, 0))


def run(
    code: Any, length: int, digits: Any, depth: int, lengths: Any, whole: Any, outputs: Any, masks: Any, bits: int,
    key: Any, first: int, words: int, state: Any, block: int, stride: int, square: Any, shots: Any, counts: Any,
    counting: int,
) -> int:  # fmt: skip
    """Write the shots of `words` words, rounded up to whole vectors, and 8 spare bytes; or else add to their counts.

    A row is `block` words, in whole vectors, and the next starts `stride` words on. The `bits` outputs and their
    negation `masks` are padded to groups of 64, and `square` is room for one group. Returns 0 if a coin ran out of
    digits.
    """
    for w in range(WORDS):
        square[w] = w
    offsets, law, shot_bytes = load(square, 0), (key, digits, depth, lengths, whole), (bits + 7) // 8
    for start in range((words + block - 1) // block):
        done = start * block
        vectors = (min(block, words - done) + WORDS - 1) // WORDS
        if not _execute(code, length, law, (splat(first + done) + offsets) * splat(_GAMMA), state, stride, vectors):
            return 0
        for v in range(vectors):
            w = v * WORDS
            if counting:
                _count(state, stride, w, outputs, masks, bits, square, words - done - w, counts)
            else:
                _transpose(state, stride, w, outputs, masks, shot_bytes, square, shots, (done + w) * 64 * shot_bytes)
    return 1


@inlined
def _execute(code: Any, length: int, law: Any, base: Any, state: Any, stride: int, vectors: int) -> bool:
    """Run the plan on one block. `base` has the numbers of its first words, times `GAMMA`."""
    key, digits, depth, lengths, whole = law
    ones, step, unsettled = splat(_ONES), splat(_GAMMA * np.uint64(WORDS)), splat(_ZERO)
    k = 0
    while k < length:
        kind, target, a, b = code[4 * k], code[4 * k + 1] * stride, code[4 * k + 2], code[4 * k + 3]
        if kind == XOR:
            for v in range(vectors):
                w = v * WORDS
                store(state, target + w, load(state, target + w) ^ load(state, a * stride + w))
        elif kind == COIN and lengths[a] == 1 and whole[a] and digits[a * depth]:
            stream, here = _stream(key, b, 0), base
            for v in range(vectors):
                store(state, target + v * WORDS, _random(stream, here) ^ ones)
                here = here + step
        elif kind == COIN:
            here = base
            for v in range(vectors):
                result, left = _toss(law, a, b, here, ones)
                store(state, target + v * WORDS, result)
                unsettled, here = unsettled | left, here + step
        elif kind >= BATCH:
            here, levels = base, np.int64(kind) - BATCH
            for v in range(vectors):
                unsettled = unsettled | _batch(code, k, levels, law, here, state, stride, v * WORDS)
                here = here + step
            k += (1 << levels) - 1
        else:
            not_a, not_b = splat(_ONES if kind & NOT_A else _ZERO), splat(_ONES if kind & NOT_B else _ZERO)
            kept = 0 if kind & ASSIGN else target
            for v in range(vectors):
                w = v * WORDS
                both = (load(state, a * stride + w) ^ not_a) & (load(state, b * stride + w) ^ not_b)
                store(state, target + w, load(state, kept + w) ^ both)
        k += 1
    return not any_set(unsettled)


@inlined
def _stream(key: Any, coin: int, round_: int) -> Any:
    stream = key + _GAMMA * (np.uint64(coin) << np.uint64(32) | np.uint64(round_))
    stream = (stream ^ stream >> np.uint64(30)) * _MIX_1
    stream = (stream ^ stream >> np.uint64(27)) * _MIX_2
    return splat(stream ^ stream >> np.uint64(31))


@inlined
def _random(stream: Any, base: Any) -> Any:
    """With `_stream`, this repeats `random_words`. The tests hold the two to the same bits."""
    z = base + stream
    z = (z ^ z >> splat(30)) * splat(_MIX_1)
    z = (z ^ z >> splat(27) ^ stream) * splat(_MIX_2)
    return z ^ z >> splat(31)


@inlined
def _toss(law: Any, bias: int, coin: int, base: Any, lanes: Any) -> tuple[Any, Any]:
    """A coin in these lanes and 0 in the others, and the lanes in which it ran out of digits."""
    key, digits, depth, lengths, whole = law
    result = splat(_ZERO)
    for round_ in range(lengths[bias]):
        if not any_set(lanes):
            break
        digit = splat(_ONES if digits[bias * depth + round_] else _ZERO)
        settled = lanes & (_random(_stream(key, coin, round_), base) ^ digit)
        result, lanes = result | settled & digit, lanes ^ settled
    return result, lanes & splat(_ZERO if whole[bias] else _ONES)


@inlined
def _batch(code: Any, k: int, levels: int, law: Any, base: Any, state: Any, stride: int, w: int) -> Any:
    """Draw one vector of the batch at instruction k. Returns the lanes in which a coin ran out of digits."""
    bias, coin = np.int64(code[4 * k + 2]), np.int64(code[4 * k + 3])
    some, unsettled = _toss(law, bias, coin, base, splat(_ONES))
    several, left = _toss(law, bias + 1, coin + 1, base, some)
    unsettled = unsettled | left
    store(state, code[4 * k + 1] * stride + w, some ^ several)
    for level in range(levels):
        stays = _random(_stream(law[0], coin + 2 + level, 0), base)
        for member in range(k, k + (1 << level)):
            low, high = code[4 * member + 1] * stride + w, code[4 * (member + (1 << level)) + 1] * stride + w
            both = load(state, low)
            store(state, low, both & stays)
            store(state, high, both ^ both & stays)
    if any_set(several):
        none, one, more = several, splat(_ZERO), splat(_ZERO)
        for member in range(1 << levels):
            j = 2 + levels + 3 * member
            miss_0, left_0 = _toss(law, bias + j, coin + j, base, none)
            miss_1, left_1 = _toss(law, bias + j + 1, coin + j + 1, base, one)
            miss_2, left_2 = _toss(law, bias + j + 2, coin + j + 2, base, more)
            none, one, more = miss_0, miss_1 | none ^ miss_0, more | one ^ miss_1
            row = code[4 * (k + member) + 1] * stride + w
            store(state, row, load(state, row) | several ^ (miss_0 | miss_1 | miss_2))
            unsettled = unsettled | left_0 | left_1 | left_2
    return unsettled


@inlined
def _transpose(
    state: Any, stride: int, w: int, outputs: Any, masks: Any, shot_bytes: int, square: Any, shots: Any, start: int
) -> None:
    """Write one vector of shots, by exchanging ever smaller quarters of each square of 64 outputs by 64 shots."""
    groups = (shot_bytes + 7) // 8
    # The last group's 8 bytes may spill into the next shot, so it goes first and is overwritten.
    for back in range(groups):
        group = groups - 1 - back
        for r in range(64):
            row = load(state, outputs[64 * group + r] * stride + w)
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
        place = start + 8 * group
        for word in range(WORDS):
            for lane in range(64):
                store(shots, place, square[lane * WORDS + word])
                place += shot_bytes


@inlined
def _count(
    state: Any, stride: int, w: int, outputs: Any, masks: Any, bits: int, square: Any, words: int, counts: Any
) -> None:
    """Split the lanes of at most `words` words by each output in turn, and add each part's size to its vector."""
    store(square, 0, splat(_ONES))
    for word in range(words, WORDS):
        square[word] = 0
    for bit in range(bits):
        row = load(state, outputs[bit] * stride + w) ^ splat(masks[bit])
        for value in range(1 << bit):
            lanes = load(square, value * WORDS)
            store(square, value * WORDS, lanes ^ lanes & row)
            store(square, (value + (1 << bit)) * WORDS, lanes & row)
    for value in range(1 << bits):
        store(counts, value * WORDS, load(counts, value * WORDS) + ones_in(load(square, value * WORDS)))

"""The kernel's coins. `law` has the key, and the `digits` of the plan with their depth."""

from __future__ import annotations

from typing import Any

import numpy as np

from concordant_backends.samplers.convention import WORDS
from concordant_backends.samplers.vectors import ONES, ZERO, any_set, inlined, load, splat, split, store
from concordant_core.interfaces.samplers import GAMMA, MIX_1, MIX_2

_GAMMA, _MIX_1, _MIX_2 = map(np.uint64, (GAMMA, MIX_1, MIX_2))


@inlined
def spaced(words: Any) -> Any:
    """The numbers of some words, as the `base` of their random bits."""
    return words * splat(_GAMMA)


@inlined
def stream_of(key: Any, coin: int, round_: int) -> Any:
    stream = key + _GAMMA * (np.uint64(coin) << np.uint64(32) | np.uint64(round_))
    stream = (stream ^ stream >> np.uint64(30)) * _MIX_1
    stream = (stream ^ stream >> np.uint64(27)) * _MIX_2
    return splat(stream ^ stream >> np.uint64(31))


@inlined
def random_vector(stream: Any, base: Any) -> Any:
    """With `stream_of`, this repeats `random_words`. The tests hold the two to the same bits."""
    z = base + stream
    z = (z ^ z >> splat(30)) * splat(_MIX_1)
    z = (z ^ z >> splat(27) ^ stream) * splat(_MIX_2)
    return z ^ z >> splat(31)


@inlined
def toss(law: Any, bias: int, coin: int, base: Any, lanes: Any) -> tuple[Any, Any]:
    """A coin in these lanes and 0 in the others, and the lanes in which it ran out of digits."""
    key, digits, depth, lengths, whole = law
    result = splat(ZERO)
    for round_ in range(lengths[bias]):
        if not any_set(lanes):
            break
        digit = splat(ONES if digits[bias * depth + round_] else ZERO)
        settled = lanes & (random_vector(stream_of(key, coin, round_), base) ^ digit)
        result, lanes = result | settled & digit, lanes ^ settled
    return result, lanes & splat(ZERO if whole[bias] else ONES)


@inlined
def batch(code: Any, k: int, levels: int, law: Any, base: Any, state: Any, stride: int, w: int, square: Any) -> Any:
    """Draw one vector of the batch at instruction k. Returns the lanes in which a coin ran out of digits."""
    bias, coin = code[4 * k + 2], code[4 * k + 3]
    some, left_0 = toss(law, bias, coin, base, splat(ONES))
    several, left_1 = toss(law, bias + 1, coin + 1, base, some)
    many, left_2 = toss(law, bias + 2, coin + 2, base, several)
    unsettled = left_0 | left_1 | left_2
    _after_gap(code, k, levels, law[0], coin + 3, base, some ^ many, False, state, stride, w, square)
    if any_set(several):
        _after_gap(code, k, levels, law[0], coin + 3 + levels, base, several ^ many, True, state, stride, w, square)
    if any_set(many):
        # The square has the lanes with no hit so far, with one, with two, and with more.
        for hits in range(4):
            store(square, hits * WORDS, splat(ZERO) if hits else many)
        for member in range(1 << levels):
            row = code[4 * (k + member) + 1] * stride + w
            for back in range(4):
                hits = 3 - back
                j, lanes = 3 + 2 * levels + 4 * member + hits, load(square, hits * WORDS)
                if any_set(lanes):
                    missed, left = toss(law, bias + j, coin + j, base, lanes)
                    hit, unsettled, after = lanes ^ missed, unsettled | left, min(hits + 1, 3) * WORDS
                    store(state, row, load(state, row) | hit)
                    store(square, hits * WORDS, missed)
                    store(square, after, load(square, after) | hit)
    return unsettled


@inlined
def _after_gap(
    code: Any, k: int, levels: int, key: Any, coin: int, base: Any, lanes: Any, adding: bool,
    state: Any, stride: int, w: int, square: Any,
) -> None:  # fmt: skip
    """Put each lane in the row of the member that some fair coins spell. The two lowest stay in registers."""
    store(square, 0, lanes)
    for level in range(levels - 2):
        split(square, 1 << level, random_vector(stream_of(key, coin + 2 + level, 0), base) ^ splat(ONES))
    even, low = random_vector(stream_of(key, coin, 0), base), random_vector(stream_of(key, coin + 1, 0), base)
    quarters = even & low, low ^ even & low, even ^ even & low, (even | low) ^ splat(ONES)
    for four in range(1 << levels - 2):
        lanes = load(square, four * WORDS)
        for member in range(4):
            row, hit = code[4 * (k + 4 * four + member) + 1] * stride + w, lanes & quarters[member]
            store(state, row, load(state, row) | hit if adding else hit)

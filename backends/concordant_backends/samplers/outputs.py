"""The kernel's outputs, from one vector at word `w` of each row: as packed shots, or as counts."""

from __future__ import annotations

from typing import Any

import numpy as np

from concordant_backends.samplers.convention import TILE, WORDS
from concordant_backends.samplers.vectors import ONES, inlined, load, ones_in, splat, split, store


@inlined
def transpose(
    state: Any, stride: int, w: int, outputs: Any, masks: Any, shot_bytes: int, square: Any, words: int,
    shots: Any, start: int,
) -> None:  # fmt: skip
    """Write the shots of some words, by exchanging ever smaller quarters of each square of 64 outputs by 64 shots.

    The optimiser takes a minute over a nest of loops with fixed lengths, so these have lengths that it cannot know.
    """
    groups = (shot_bytes + 7) // 8
    # The last group's 8 bytes may spill into the next shot, so it goes first and is overwritten.
    for back in range((groups + TILE - 1) // TILE):
        stop = groups - back * TILE
        first = max(stop - TILE, 0)
        for r in range(64 * (stop - first)):
            row = load(state, outputs[64 * first + r] * stride + w)
            store(square, r * WORDS, row ^ splat(masks[64 * first + r]))
        for eighth in range(8 * (stop - first)):
            _turn(square, (eighth >> 3 << 6) + (eighth & 7), 8)
        for eighth in range(8 * (stop - first)):
            _turn(square, 8 * eighth, 1)
        for shot in range(64 * words):
            place, word = start + shot * shot_bytes + 8 * first, (shot & 63) * WORDS + (shot >> 6)
            for group in range(TILE):
                if group < stop - first:
                    store(shots, place + 8 * group, square[64 * WORDS * group + word])


@inlined
def _turn(square: Any, first: int, step: int) -> None:
    """Three rounds of exchanges among eight rows that are `step` apart, which stay in registers meanwhile."""
    place, gap = first * WORDS, step * WORDS
    a, e = _exchange(load(square, place), load(square, place + 4 * gap), 4 * step)
    b, f = _exchange(load(square, place + gap), load(square, place + 5 * gap), 4 * step)
    c, g = _exchange(load(square, place + 2 * gap), load(square, place + 6 * gap), 4 * step)
    d, h = _exchange(load(square, place + 3 * gap), load(square, place + 7 * gap), 4 * step)
    (a, c), (b, d) = _exchange(a, c, 2 * step), _exchange(b, d, 2 * step)
    (e, g), (f, h) = _exchange(e, g, 2 * step), _exchange(f, h, 2 * step)
    rows = _exchange(a, b, step) + _exchange(c, d, step) + _exchange(e, f, step) + _exchange(g, h, step)
    for j in range(8):
        store(square, place + j * gap, rows[j])


@inlined
def _exchange(upper: Any, lower: Any, step: int) -> tuple[Any, Any]:
    moved = (upper >> splat(step) ^ lower) & splat(ONES // np.uint64((1 << step) + 1))
    return upper ^ moved << splat(step), lower ^ moved


@inlined
def count(
    state: Any, stride: int, w: int, outputs: Any, masks: Any, bits: int, square: Any, words: int, counts: Any
) -> None:
    """Split the lanes of some words by each output in turn, and add each part's size to its vector."""
    store(square, 0, splat(ONES))
    for word in range(words, WORDS):
        square[word] = 0
    for bit in range(bits):
        split(square, 1 << bit, load(state, outputs[bit] * stride + w) ^ splat(masks[bit]))
    for value in range(1 << bits):
        store(counts, value * WORDS, load(counts, value * WORDS) + ones_in(load(square, value * WORDS)))

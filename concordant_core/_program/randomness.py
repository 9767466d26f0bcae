"""Random words by address, so that every sampler, thread and worker draws the same ones."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Words: TypeAlias = NDArray[np.uint64]
# The increment and multipliers of SplitMix64 (Steele, Lea and Flood, 2014; Stafford's 13th mixer).
GAMMA, MIX_1, MIX_2 = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB
_MASK = 2**64 - 1


def random_words(key: int, coin: int | Words, round_: int, words: Words) -> Words:
    """The random words of one coin and round. Word w serves the shots `64*w` to `64*w + 63`, lowest bit first.

    A column of coins gives a row for each.
    """
    stream = (key + GAMMA * (coin << 32 | round_)) & _MASK
    stream = (stream ^ stream >> 30) * MIX_1 & _MASK
    stream = (stream ^ stream >> 27) * MIX_2 & _MASK
    stream ^= stream >> 31
    z: Words = words * np.uint64(GAMMA) + np.uint64(stream)
    z ^= z >> np.uint64(30)
    z *= np.uint64(MIX_1)
    # The stream enters a second time, so that two streams are never one sequence shifted.
    z ^= z >> np.uint64(27) ^ np.uint64(stream)
    z *= np.uint64(MIX_2)
    z ^= z >> np.uint64(31)
    return z

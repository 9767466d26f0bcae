"""Exact choices among branches whose probabilities are known only within bounds.

Each shot has a uniform number for each choice, of which it reads as many binary digits as it needs. It takes the branch
whose share of the unit interval holds that number. The bounds only say whether that is certain yet, so the result
does not depend on the precision.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_core._program.randomness import random_words
from concordant_core._simulator.fixed_point.limbs import Integers

# A plan's own coins have numbers below this one.
_FIRST_COIN, _WORD_BITS = 2**31, 61


@dataclass(frozen=True)
class Uniform:
    """The first `words` words of the uniform numbers of some shots."""

    key: int
    shots: NDArray[np.uint64]
    words: int

    def digits(self, choice: int, members: NDArray[Any] | slice = slice(None)) -> NDArray[Any]:
        found: Any = 0
        for round_ in range(self.words):
            word = random_words(self.key, _FIRST_COIN + choice, round_, self.shots[members]) >> np.uint64(3)
            found = (found << _WORD_BITS) + word.astype(_kind(self.words))
        return np.asarray(found)


def _kind(words: int) -> type:
    return np.int64 if words == 1 else object


class Shares:
    """`weights` has a column of branches for each state. The errors in a column sum to at most its `error`."""

    def __init__(self, weights: Integers, error: Integers | int, words: int) -> None:
        sums, bits = weights.cumsum(axis=0), _WORD_BITS * words
        whole = np.maximum(sums[-1], 1)
        ends, margin = (sums << bits) // whole, np.minimum((2 * error << bits) // whole + 2, 1 << bits)
        # The two ends of the interval have margins too, for branches that were too faint to list.
        starts = np.concatenate([ends[:1] * 0, ends[:-1]])
        self._sure_from: NDArray[Any] = (starts + margin).astype(_kind(words))
        self._sure_until: NDArray[Any] = (ends - margin).astype(_kind(words))

    def choose(self, digits: NDArray[Any], states: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The branch of each shot, and whether that is still in doubt."""
        later = self._sure_from[1:]
        if later.shape[1] == 1:
            branches = later[:, 0].searchsorted(digits, "right")
        else:
            branches = sum((starts[states] <= digits for starts in later), np.zeros(len(digits), np.intp))
        return branches, (digits < self._sure_from[0, states]) | (digits >= self._sure_until[branches, states])

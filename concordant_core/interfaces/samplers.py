"""Samplers: run a plan on many shots at once."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from concordant_core._sampling.plans import AND, ASSIGN, COIN, NOT_A, NOT_B, XOR, Plan
from concordant_core._sampling.randomness import GAMMA, MIX_1, MIX_2, random_words

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

__all__ = [
    "AND",
    "ASSIGN",
    "COIN",
    "GAMMA",
    "MIX_1",
    "MIX_2",
    "NOT_A",
    "NOT_B",
    "XOR",
    "Plan",
    "Sampler",
    "random_words",
]


class Sampler(Protocol):
    """A backend of the kind `sampler`. It may be pickled, and called from several threads at once."""

    def run(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint8] | None:
        """The `64 * words` shots from shot `64 * first` on: one row a shot, packed lowest bit first.

        Coins use `random_words(key, ...)`. The answer is `None` if a coin ran out of digits, and the core
        then asks again with more.
        """

"""Samplers: run a plan on many shots at once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from concordant_core._program.plans import AND, ASSIGN, COIN, NOT_A, NOT_B, XOR, Plan, Sampler
from concordant_core._program.randomness import GAMMA, MIX_1, MIX_2, random_words

if TYPE_CHECKING:
    pass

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

"""Samplers: run a plan on many shots at once."""

from __future__ import annotations

from concordant_core._labels.columns import AND, NOT_A, NOT_B, XOR
from concordant_core._program.plans import ASSIGN, BATCH, COIN, Plan, Sampler
from concordant_core._program.randomness import GAMMA, MIX_1, MIX_2, random_words

__all__ = [
    "AND",
    "ASSIGN",
    "BATCH",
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

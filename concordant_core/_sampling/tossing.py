"""The instruction that draws each coin: on its own, or in a batch of rare ones."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from concordant_core._labels.columns import Numbers, groups
from concordant_core._labels.lowering import Flips
from concordant_core._numbers.exact import Real
from concordant_core._program.batches import SMALLEST_BATCH, batch_biases, batch_size
from concordant_core._program.plans import BATCH, COIN, Digits

# A batch is made within this many coins, so that its members do not wait long in their rows.
_NEIGHBOURS = 4096


class Tosses(NamedTuple):
    """For each coin, its instruction's kind, bias and number, and the first coin of its batch, or else itself."""

    kinds: Numbers
    bias_indices: Numbers
    numbers: Numbers
    leaders: Numbers
    biases: list[Real | Digits]


def tosses_of(flips: Flips, batched: bool) -> Tosses:
    """A coin's number is its place among the coins, and the coins that make up batches are numbered after them all."""
    count = len(flips.coins)
    used = np.flatnonzero(np.bincount(flips.coin_biases))
    bias_indices = used.searchsorted(flips.coin_biases)
    biases = [flips.biases[k] for k in used.tolist()]
    tosses = Tosses(np.full(count, COIN), bias_indices, np.arange(count), np.arange(count), biases)
    places: dict[tuple[Fraction, int], tuple[int, int]] = {}
    number = count
    for bias, members in _batches(flips) if batched else ():
        size = members.shape[1]
        if (bias, size) not in places:
            own = batch_biases(bias, size)
            places[bias, size] = len(biases), len(own)
            biases += own
        tosses.bias_indices[members], coins = places[bias, size]
        tosses.kinds[members], tosses.leaders[members] = BATCH + size.bit_length() - 1, members[:, :1]
        tosses.numbers[members] = number + coins * np.arange(len(members))[:, None]
        number += coins * len(members)
    return tosses


def _batches(flips: Flips) -> Iterator[tuple[Fraction, Numbers]]:
    """Some batches of one bias and size, with one in each row. Their order depends only on that of the coins."""
    sizes = np.array(list(map(batch_size, flips.biases)), np.intp)
    inputs = flips.coin_biases[: flips.input_coins]
    rare = np.flatnonzero(sizes[inputs])
    alike = groups(rare // _NEIGHBOURS * len(sizes) + inputs[rare])
    for places in sorted(alike, key=lambda places: int(places[0])):
        coins = rare[places]
        bias, size = flips.biases[inputs[coins[0]]], int(sizes[inputs[coins[0]]])
        assert isinstance(bias, Fraction)
        while len(coins) >= SMALLEST_BATCH:
            if taken := len(coins) // size * size:
                yield bias, coins[:taken].reshape(-1, size)
            coins, size = coins[taken:], size // 2

"""The instruction that draws each coin: on its own, or in a batch of rare ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from concordant_core._labels.columns import Numbers, groups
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


def tosses_of(every: Sequence[Real | Digits], coin_biases: Numbers, batched: int) -> Tosses:
    """Coin k has the bias `every[coin_biases[k]]`, and the first `batched` coins may be drawn in batches.

    A coin's number is its place among the coins, and the coins that make up batches are numbered after them all.
    """
    count = len(coin_biases)
    used = np.flatnonzero(np.bincount(coin_biases))
    bias_indices = used.searchsorted(coin_biases)
    biases = [every[k] for k in used.tolist()]
    tosses = Tosses(np.full(count, COIN), bias_indices, np.arange(count), np.arange(count), biases)
    places: dict[tuple[Fraction, int], tuple[int, int]] = {}
    number = count
    for bias, members in _batches(every, coin_biases[:batched]) if batched else ():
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


def _batches(biases: Sequence[Real | Digits], inputs: Numbers) -> Iterator[tuple[Fraction, Numbers]]:
    """Some batches of one bias and size, with one in each row. Their order depends only on that of the coins."""
    sizes = np.array(list(map(batch_size, biases)), np.intp)
    rare = np.flatnonzero(sizes[inputs])
    alike = groups(rare // _NEIGHBOURS * len(sizes) + inputs[rare])
    for places in sorted(alike, key=lambda places: int(places[0])):
        coins = rare[places]
        bias, size = biases[inputs[coins[0]]], int(sizes[inputs[coins[0]]])
        assert isinstance(bias, Fraction)
        while len(coins) >= SMALLEST_BATCH:
            if taken := len(coins) // size * size:
                yield bias, coins[:taken].reshape(-1, size)
            coins, size = coins[taken:], size // 2

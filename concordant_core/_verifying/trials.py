"""Trajectories on which a finished proof is held against the circuit: random ones, and some that reach rare events."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping

from concordant_core._circuit.logic import TRUE
from concordant_core._verifying.proving import Proof

# The provers are asked for this many rare events at most, and each one that they reach gets this many lanes.
_MOST_RARE, _LANES_EACH = 32, 8
# They see this many nodes for all those events together, and one more for every few nodes of the network.
_NODES, _SHARE = 2048, 64


class Trial:
    """`size` trajectories, one in each lane of the words of the `inputs` and of the `coins`, which go by place."""

    def __init__(self, proof: Proof, coin_count: int) -> None:
        self._proof, unfolding, rng = proof, proof.unfolding, random.Random(0)
        network = unfolding.network
        if witnesses := list(_rare_witnesses(proof, rng)):
            network.add_samples(_LANES_EACH * len(witnesses), *_fixed(witnesses))
        self.size = network.full.bit_length()
        self.inputs = [network.sample(unfolding.start[row]) for row in unfolding.machine.inputs]
        # A coin that the network does without must not matter, so it is tossed all the same.
        tossed = {place: network.samples[node] for node, place in unfolding.coins.items()}
        self.coins = [tossed.get(place) or rng.getrandbits(self.size) for place in range(coin_count)]

    def word(self, digit: int) -> int:
        """What the proof took a digit of its question to be."""
        return self._proof.unfolding.network.sample(self._proof.function(digit))


def _rare_witnesses(proof: Proof, rng: random.Random) -> Iterator[Mapping[int, bool]]:
    network, events = proof.unfolding.network, list(proof.unfolding.rare)
    budget = _NODES + len(network.kinds) // _SHARE
    chosen = rng.sample(events, min(len(events), _MOST_RARE))
    for left, (given, unless) in zip(range(len(chosen), 0, -1), chosen, strict=True):
        goal = network.both(network.every(given), network.every(unless) ^ 1 if unless else TRUE)
        # No event takes more than half of what is left, unless it is the last.
        witness, work = proof.witness(goal, budget if left == 1 else budget // 2)
        budget = max(budget - work, 0)
        if witness is not None:
            yield witness


def _fixed(witnesses: list[Mapping[int, bool]]) -> tuple[dict[int, int], dict[int, int]]:
    """For each variable, the lanes in which it must be 0, and those in which it must be 1."""
    lanes: tuple[dict[int, int], dict[int, int]] = {}, {}
    for place, witness in enumerate(witnesses):
        for node, value in witness.items():
            lanes[value][node] = lanes[value].get(node, 0) | (1 << _LANES_EACH) - 1 << _LANES_EACH * place
    return lanes

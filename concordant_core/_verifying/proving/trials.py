"""Trajectories on which a finished proof is held against the circuit: random ones, and some that reach rare events."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

import numpy as np

from concordant_core._circuit.classical.logic import TRUE
from concordant_core._config.config import Config, registry_of
from concordant_core._config.settings import Settings
from concordant_core._labels.machine import RELEASE
from concordant_core._networks.panel import SLIGHT, Panel
from concordant_core._networks.sampled_network import ALL_SAMPLES
from concordant_core._verifying.proving.proof import Proof
from concordant_core._verifying.proving.unfolding import Unfolding
from concordant_core.interfaces.provers import Prover

# The provers are asked for this many rare events at most, and each one that they reach gets this many lanes.
_MOST_RARE, _LANES_EACH = 16, 16
# For all those events they see so many nodes, and a share of the network's; but for each event at least a few.
_NODES, _SHARE, _FEW_NODES = 512, 64, 48


class Trial:
    """`size` trajectories, one in each lane of the words of the `inputs` and of the `coins`, which go by place."""

    def __init__(self, proof: Proof, config: Config) -> None:
        self._proof, unfolding, rng = proof, proof.unfolding, random.Random(0)
        network, machine = unfolding.network, unfolding.machine
        if witnesses := list(_rare_witnesses(unfolding, config, rng)):
            network.add_samples(_LANES_EACH * len(witnesses), *_fixed(witnesses, rng))
        self.size = network.full.bit_length()
        self.inputs = [network.sample(unfolding.start[row]) for row in machine.inputs]
        # A coin that the network does without must not matter, so it is tossed all the same.
        tossed = {place: network.samples[node] for node, place in unfolding.coins.items()}
        places = range(np.count_nonzero(machine.code[:, 0] == RELEASE))
        self.coins = [tossed[place] if place in tossed else rng.getrandbits(self.size) for place in places]

    def telling_lanes(self, count: int) -> list[int]:
        """For a replay that is slow: so many random lanes that meet the assumptions, in turn with rare ones."""
        counting = self._proof.unfolding.network.sample(self._proof.assumed)
        usual, rare = (
            [lane for lane in lanes if counting >> lane & 1][:count]
            for lanes in (range(ALL_SAMPLES.bit_length()), range(ALL_SAMPLES.bit_length() + 1, self.size, _LANES_EACH))
        )
        return [lane for pair in zip_longest(usual, rare) for lane in pair if lane is not None]

    def word(self, digit: int) -> int:
        """What the proof took a digit of its question to be."""
        return self._proof.unfolding.network.sample(self._proof.function(digit))


def _rare_witnesses(unfolding: Unfolding, config: Config, rng: random.Random) -> Iterator[Mapping[int, bool]]:
    """For some rare events, values of the variables that bring each about."""
    network, events = unfolding.network, list(unfolding.rare)
    panel, budget = Panel(_solvers(config) if events else {}), _NODES + len(network.nodes) // _SHARE
    for given, unless in rng.sample(events, min(len(events), _MOST_RARE)):
        goal = network.both(network.every(given), network.every(unless) ^ 1 if unless else TRUE)
        logic, nodes = network.cone([goal], most=max(budget // 2, _FEW_NODES))
        budget -= len(logic.nodes)
        is_whole = all(node in network.ranks for node in nodes)
        if goal > TRUE and is_whole and (ones := panel.ask(network, [goal], [SLIGHT]).witness) is not None:
            yield dict.fromkeys(nodes, False) | dict.fromkeys(ones, True)


def _solvers(config: Config) -> dict[str, Prover]:
    """The chosen provers and then the usual ones, so that a proof by few of them is checked no less."""
    names, available = dict.fromkeys((*config.provers, *Settings.provers)), registry_of(config).available("prover")
    return {name: config.create("prover", name) for name in names if name in available}


def _fixed(witnesses: Sequence[Mapping[int, bool]], rng: random.Random) -> tuple[dict[int, int], dict[int, int]]:
    """For each variable, the lanes in which it must be 0, and those in which it must be 1.

    In half of its lanes an event is joined by another, as far as the two agree.
    """
    lanes: tuple[dict[int, int], dict[int, int]] = {}, {}
    for place, witness in enumerate(witnesses):
        for lane in range(_LANES_EACH * place, _LANES_EACH * (place + 1), 2):
            for node, value in rng.choice(witnesses).items():
                if node not in witness:
                    lanes[value][node] = lanes[value].get(node, 0) | 1 << lane
        for node, value in witness.items():
            lanes[value][node] = lanes[value].get(node, 0) | (1 << _LANES_EACH) - 1 << _LANES_EACH * place
    return lanes

"""Functions in a network, put to the provers: can they be 1?"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from concordant_core._base.errors import PluginError
from concordant_core._circuit.classical.logic import TRUE, Literal, evaluate
from concordant_core._config.config import Config
from concordant_core._networks.sampled_network import Network
from concordant_core.interfaces.provers import Prover

# Every prover gets a little of its budget before any gets more, since each is quick on its own ground.
EFFORTS = (Fraction(1, 256), Fraction(1, 16), Fraction(1))
# The effort for a small step, and the numbers of nodes in which one is proved.
SLIGHT, _NEARBY = Fraction(1, 2048), (48, 768)


class Reply(NamedTuple):
    """The goals that are still `open`, and a `witness`: the variables, by node, that are 1 where one goal is."""

    open: list[Literal]
    witness: list[int] | None = None


class Cut(NamedTuple):
    """The provers see only the latest `most` nodes, and none before `first`. Then no witness is real."""

    first: int = 0
    most: int | None = None


class Panel:
    """The `provers`, by name. `used` has those that have taken part."""

    def __init__(self, provers: Mapping[str, Prover], progress: Callable[[int, int], None] = lambda *_: None) -> None:
        self.provers, self.progress = provers, progress
        self.used: dict[str, None] = {}

    @staticmethod
    def of(config: Config, progress: Callable[[int, int], None]) -> Panel:
        return Panel({name: config.create("prover", name) for name in config.provers}, progress)

    def exhausted(self) -> str:
        return f"the provers ({', '.join(self.provers) or 'none'}) used up their budgets, which --option can raise"

    def is_zero_nearby(self, network: Network, literal: Literal) -> bool:
        return any(not self.ask(network, [literal], [SLIGHT], cut=Cut(most=size)).open for size in _NEARBY)

    def ask(
        self,
        network: Network,
        goals: Sequence[Literal],
        efforts: Sequence[Fraction] = EFFORTS,
        given: Literal = TRUE,
        cut: Cut | None = None,
    ) -> Reply:
        """Put the goals to each prover in turn. Only the runs in which `given` is 1 count."""
        left, logic, turns = list(goals), None, list(product(efforts, self.provers.items()))
        for turn, (effort, (name, prover)) in enumerate(turns):
            if not left:
                break
            if not cut:
                self.progress(turn, len(turns))
            if logic is None:
                logic, nodes = network.cone([network.both(given, goal) for goal in left], *(cut or ()))
            impossible, witness = prover.decide(logic, effort) or ((), None)
            if impossible or witness is not None:
                self.used[name] = None
            left = [goal for place, goal in enumerate(left) if place not in impossible]
            if witness is not None:
                if not any(evaluate(logic, set(witness).__contains__, 1)):
                    raise PluginError(f"the prover {name!r} gave a witness that sets no output")
                ones = [nodes[bit] for bit in witness]
                return Reply(left, ones if all(node in network.ranks for node in nodes) else None)
            if impossible:
                logic = None
        return Reply(left)

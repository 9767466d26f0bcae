"""What following a circuit needs of the provers."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from concordant_core._circuit.classical.logic import FALSE, Literal
from concordant_core._networks.panel import EFFORTS, Panel
from concordant_core._networks.sampled_network import Network

# After so many questions that came to nothing, no more are asked. There may be one at every gate.
_PATIENCE = 24


class Referee:
    """Only the runs in which `assumed` is 1 count.

    `suspects` are the inputs that refuted a guess, by their bits that are 1. A fault that leaves a qubit in
    superposition on few inputs is likely to show on those.
    """

    def __init__(self, network: Network, panel: Panel, inputs: Sequence[Literal], assumed: Literal) -> None:
        self._network, self._panel, self._assumed = network, panel, assumed
        self._inputs = {literal >> 1: bit for bit, literal in enumerate(inputs)}
        self._patience, self._zeros = _PATIENCE, {FALSE}
        self.suspects: list[frozenset[int]] = []

    def lanes(self) -> int:
        """The samples that count."""
        return self._network.sample(self._assumed)

    def some_lanes(self, count: int) -> list[int]:
        """So many of those, and at least one sample even if none counts."""
        lanes = self.lanes()
        return list(islice((lane for lane in range(lanes.bit_length()) if lanes >> lane & 1), count)) or [0]

    def never(self, literals: Sequence[Literal]) -> bool:
        """Whether all these functions are proved to be 0."""
        network, panel = self._network, self._panel
        goals = [each for each in dict.fromkeys(literals) if each not in self._zeros]
        if not goals or not self._patience:
            return not goals
        hard = [goal for goal in goals if not panel.is_zero_nearby(network, goal)]
        left, witness = panel.ask(network, hard, EFFORTS[:2], self._assumed)
        self._zeros.update(set(goals).difference(left))
        if witness is not None:
            self.suspects.append(frozenset(self._inputs[node] for node in witness if node in self._inputs))
        if left:
            self._patience = max(self._patience - (1 if witness is not None else _PATIENCE // 2), 0)
        return not left

"""The phase so far, as an angle on each of some nodes. A phase that all runs share is left out."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from concordant_core._circuit.classical.logic import TRUE, Literal
from concordant_core._following.numbers import BITS, Numbers, half_turns_of, is_simple
from concordant_core._following.polynomials import Turn, literal_of
from concordant_core._networks.rewriting import Rewriting
from concordant_core._networks.sampled_network import Network
from concordant_core._numbers.angles import Angle, angle_sum

_NONE = Angle()
_HALF_TURN = 1 << BITS


class Ledger:
    """`entries` has what was added to each node, and at which operation. That is now the one numbered `index`.

    Nodes in which a steered qubit's variable takes part are `steered`. Each has its total there, roughly, in half
    turns.
    """

    def __init__(self, network: Network) -> None:
        self._network, self.index = network, 0
        self.entries: dict[int, list[tuple[Angle, bool, int]]] = {}
        self.steered: dict[int, float] = {}

    def add(self, literal: Literal, angle: Angle) -> None:
        if node := literal >> 1:
            self.entries.setdefault(node, []).append((angle, bool(literal & 1), self.index))
            if self._network.tossed[node] > 1:
                half_turns = float(half_turns_of(angle))
                self.steered[node] = self.steered.get(node, 0) + (-half_turns if literal & 1 else half_turns)

    def add_turns(self, turns: Sequence[Turn], wires: Sequence[Literal]) -> None:
        for where, angle in turns:
            self.add(literal_of(where, self._network, wires), angle)

    def total(self, node: int) -> Angle:
        # Most entries are a few objects many times over, and counting those is far quicker than adding fractions.
        counts: dict[int, int] = {}
        angles = {id(angle): angle for angle, _, _ in self.entries[node]}
        for angle, negated, _ in self.entries[node]:
            counts[id(angle)] = counts.get(id(angle), 0) + (-1 if negated else 1)
        total = _NONE
        for key, count in counts.items():
            total = angle_sum(total, angles[key], count)
        return total

    def remove(self, node: int) -> None:
        del self.entries[node], self.steered[node]

    def totals(self, numbers: Numbers) -> dict[int, Angle]:
        """Each node's. Rounded angles are taken for the simple ones that they are near, alone or together."""
        totals = {node: angle for node in self.entries if (angle := numbers.snapped(self.total(node))) != _NONE}
        odd = {node: angle for node, angle in totals.items() if angle.rounded and not is_simple(angle)}
        amounts = {node: round(half_turns_of(angle) * _HALF_TURN) for node, angle in odd.items()}
        rewriting = Rewriting(self._network, 2 * _HALF_TURN, amounts, lambda x: is_simple(numbers.simple(_angle(x))))
        others = rewriting.run() if odd else None
        if others is None or any(literal != TRUE for literal, _ in others):
            return totals
        numbers.slip += sum(4 + int(abs(angle.radians)) for angle in odd.values())
        for node in odd:
            del totals[node]
        for literal, amount in rewriting.plain:
            if node := literal >> 1:
                angle = numbers.snapped(_angle(amount))
                totals[node] = angle_sum(totals.get(node, _NONE), angle, -1 if literal & 1 else 1)
        return {node: angle for node, angle in totals.items() if angle != _NONE}


def _angle(amount: int) -> Angle:
    return Angle(half_turns=Fraction(amount, _HALF_TURN), rounded=True)

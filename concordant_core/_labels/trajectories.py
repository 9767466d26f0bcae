"""Trajectories drawn from the state of a history, many at once. A mask has one bit for each of them."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from concordant_core._labels.history import History
from concordant_core._labels.lanes import Lanes
from concordant_core._numbers.exact import Real, binary_digits, simplest

_DIGITS = 64


def _binary(chance: Real) -> Iterator[int]:
    for places in count(_DIGITS, _DIGITS):
        digits = binary_digits(chance, places)[0]
        yield from (digits >> k & 1 for k in reversed(range(_DIGITS)))


def tossed(chance: Real, mask: int, rng: random.Random) -> int:
    """Each lane of the mask, with exactly this chance: a uniform number is compared with it until a digit differs."""
    if chance == 1:
        return mask
    below, digits = 0, _binary(chance)
    while mask:
        differs = mask & rng.getrandbits(mask.bit_length())
        below |= differs if next(digits) else 0
        mask ^= differs
    return below


class EvenTrajectories(Lanes):
    """The ends on these `wires` of inputs that are drawn evenly from those that can occur, rare or not."""

    def __init__(self, history: History, wires: Sequence[int], size: int) -> None:
        super().__init__(history, size)
        (sources, steps), rng = history.past(wires), random.Random(0)
        for wire in sources:
            if (support := history.support[wire]) == (0, 1):
                self._rows[history.rows[wire][-1]] = rng.getrandbits(size)
            elif support != (0,):
                self.set(wire, rng.choices(support, k=size))
        self.forward(steps)


class Trajectories(Lanes):
    """Lanes whose `wires` start with labels drawn exactly from their inputs."""

    def __init__(self, history: History, wires: Iterable[int], size: int, rng: random.Random) -> None:
        super().__init__(history, size)
        for wire in wires:
            left, weight = self._full, simplest(1)
            for label in history.support[wire]:
                drawn = tossed(simplest(history.inputs[wire][label] / weight), left, rng)
                for place, row in enumerate(reversed(history.rows[wire])):
                    self._rows[row] |= drawn if label >> place & 1 else 0
                left, weight = left ^ drawn, weight - history.inputs[wire][label]

    def having(self, labels: Iterable[tuple[int, int]]) -> int:
        """The mask of the lanes with all these (wire, label) pairs."""
        return self._having(labels)

    def put(self, labels: Iterable[tuple[int, int]]) -> None:
        """Give every lane these (wire, label) pairs."""
        for wire, label in labels:
            for place, row in enumerate(reversed(self.history.rows[wire])):
                self._rows[row] = self._full if label >> place & 1 else 0

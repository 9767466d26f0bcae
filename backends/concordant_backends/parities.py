"""The labels of a qubit history as parities of its inputs, for as long as the steps are affine."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import compress

from concordant_core.interfaces.counters import Real
from concordant_core.interfaces.diagnosers import History, Step

# A parity is an integer: bit 0 is its constant, and bit w + 1 says that input w takes part.
Parity = int | None
_NOT = (1, 0)
_ZERO, _SIGNS = Fraction(0), (Fraction(1), Fraction(-1))


def members(mask: int) -> Iterator[int]:
    """The set bits of a mask, each as a mask."""
    while mask:
        lowest = mask & -mask
        yield lowest
        mask ^= lowest


def xor(parities: Iterable[Parity], total: int = 0) -> Parity:
    for parity in parities:
        if parity is None:
            return None
        total ^= parity
    return total


@lru_cache(maxsize=1024)
def _inverse(table: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(sorted(range(len(table)), key=table.__getitem__))


class Parities:
    """`forms[w]` is wire w's label, and `reach[w]` the inputs that flip when that label alone is flipped.

    Either is `None` where a step that is not affine has had a hand in it.
    """

    def __init__(self) -> None:
        self.forms: list[Parity] = []
        self.reach: list[Parity] = []
        self.uniform = 0
        self.biased: dict[Real, int] = {}
        self._seen = 0

    def follow(self, history: History) -> None:
        """Catch up with the history."""
        forms, reach, length = self.forms, self.reach, len(history.steps)
        if length == self._seen and len(forms) == len(history.dims):
            return
        for wire in range(len(forms), len(history.dims)):
            bit = 2 << wire if history.dims[wire] == 2 else None
            forms.append(bit)
            reach.append(bit)
            if bit and (bias := history.inputs[wire][0] - history.inputs[wire][1]):
                self.biased[bias] = self.biased.get(bias, 0) | bit
            elif bit:
                self.uniform |= bit
        for step in history.steps[self._seen :]:
            targets, table, controls, values = step
            if table == _NOT and len(controls) < 2 and all(history.dims[c] == 2 for c in controls):
                target = targets[0]
                forms[target] = xor(
                    (forms[target], forms[controls[0]], 1 - values[0]) if controls else (forms[target], 1)
                )
                for control in controls:
                    reach[control] = xor((reach[control], reach[target]))
            else:
                self._general(history, step)
        self._seen = length

    def _general(self, history: History, step: Step) -> None:
        forms, reach, wires = self.forms, self.reach, step.controls + step.targets
        old_forms, old_reach = [forms[w] for w in wires], [reach[w] for w in wires]
        if old_forms.count(None) == old_reach.count(None) == len(wires):
            return
        forward = history.affine(step)
        backward = forward and history.affine(Step(step.targets, _inverse(step.table), step.controls, step.values))
        if forward is None or backward is None or forward.prime != 2:
            for wire in step.targets:
                forms[wire] = None
            # Flipping the target of a controlled NOT commutes with it, however many controls it has.
            for wire in step.controls if step.table == _NOT else wires:
                reach[wire] = None
            return
        columns = zip(*backward.matrix, strict=True)
        for wire, offset, row, column in zip(wires, forward.offset, forward.matrix, columns, strict=True):
            forms[wire] = xor(compress(old_forms, row), offset)
            reach[wire] = xor(compress(old_reach, column))

    def mean(self, parity: int) -> Real:
        """The mean of `(-1)^parity`: a product of biases."""
        if parity & self.uniform:
            return _ZERO
        value: Real = _SIGNS[parity & 1]
        for bias, mask in self.biased.items():
            if count := (parity & mask).bit_count():
                value *= bias**count
        return value


def span(generators: Sequence[int], origin: int = 0) -> list[int]:
    """The origin plus every sum of the generators. Bit k of an item's index says whether it has the k-th."""
    items = [origin]
    for generator in generators:
        items += [item ^ generator for item in items]
    return items

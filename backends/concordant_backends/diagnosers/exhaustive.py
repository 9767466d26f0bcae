"""The diagnoser `exhaustive`: every input of the light cone, bit-sliced."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from math import prod
from typing import NamedTuple

from concordant_core.interfaces.counters import Real
from concordant_core.interfaces.diagnosers import Comparison, History, Labels, Lanes

# A history with this few inputs is followed whole, step by step, so a question never goes back over it.
_SMALL = 2**10
_LANE_STEPS = 2**14


class _Weight(NamedTuple):
    """A product of inputs' probabilities. Irrational ones are dear to multiply, so they stay as (wire, label) pairs."""

    rational: Fraction
    irrational: tuple[tuple[int, int], ...]

    def times(self, other: _Weight) -> _Weight:
        return _Weight(self.rational * other.rational, tuple(sorted(self.irrational + other.irrational)))


class Exhaustive:
    costly = False

    def __init__(self, inputs: int) -> None:
        self._most = inputs
        self._whole: tuple[Lanes, list[_Weight], int] | None = None
        self._seen = 0
        self._question: object = None
        self._table: dict[Labels, dict[int, _Weight]] | None = None
        self._cone: Sequence[int] = ()
        self._lanes: dict[Labels, dict[int, int]] = {}

    def compare(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> Comparison | None:
        if self._question != (question := (wires, len(history.steps), len(history.dims))):
            self._question, self._table = question, self._tabulate(history, wires)
        if self._table is None:
            return None
        left, right = self._table.get(first, {}), self._table.get(second, {})
        if left == right:
            return Comparison(True)
        are_equal = cache(partial(_are_equal, history))
        unequal = (
            (labels, rest)
            for labels, mine, other in ((first, left, right), (second, right, left))
            for rest, weight in mine.items()
            if rest not in other or not are_equal(other[rest], weight)
        )
        if (found := next(unequal, None)) is None:
            return Comparison(True)
        labels, rest = found
        lane, witness = self._lanes[labels][rest], {}
        for wire in reversed(self._cone):
            lane, place = divmod(lane, len(history.support[wire]))
            witness[wire] = history.support[wire][place]
        return Comparison(False, witness)

    def _tabulate(self, history: History, wires: tuple[int, ...]) -> dict[Labels, dict[int, _Weight]] | None:
        """For each label on the wires, the weight of each end of the other wires."""
        if _count(history, range(len(history.dims)), _SMALL) <= min(_SMALL, self._most):
            self._cone = range(len(history.dims))
            if self._whole is None or self._whole[2] != len(history.dims):
                self._whole = (
                    Lanes.every_input(history, self._cone),
                    _weights(history, self._cone),
                    len(history.dims),
                )
                self._seen = 0
            lanes, weights, _ = self._whole
            lanes.forward(history.steps[self._seen :])
            self._seen = len(history.steps)
        else:
            self._cone, steps = history.light_cone(wires)
            count = _count(history, self._cone, self._most)
            if count > self._most or count * len(steps) > self._most * _LANE_STEPS:
                return None
            lanes, weights = Lanes.every_input(history, self._cone), _weights(history, self._cone)
            lanes.forward(steps)
        rests = lanes.codes([wire for wire in self._cone if wire not in wires]).tolist()
        self._lanes = {}
        for lane, labels in enumerate(zip(*map(lanes.get, wires), strict=True)):
            self._lanes.setdefault(labels, {})[rests[lane]] = lane
        return {labels: {rest: weights[k] for rest, k in ends.items()} for labels, ends in self._lanes.items()}


def _count(history: History, wires: Sequence[int], cap: int) -> int:
    """The number of inputs, or some number above `cap`."""
    count = 1
    for wire in wires:
        count *= len(history.support[wire])
        if count > cap:
            break
    return count


def _weights(history: History, wires: Sequence[int]) -> list[_Weight]:
    """The probability of each lane of `Lanes.every_input`. Lanes share their weights, so most compare by identity."""
    values, lanes = [_Weight(Fraction(1), ())], [0]
    names: dict[Real, tuple[int, int]] = {}
    for wire in wires:
        if len(history.support[wire]) > 1:
            chances = {label: history.inputs[wire][label] for label in history.support[wire]}
            factors = [
                _Weight(p, ()) if isinstance(p, Fraction) else _Weight(Fraction(1), (names.setdefault(p, (wire, k)),))
                for k, p in chances.items()
            ]
            index: dict[_Weight, int] = {}
            rows = [[index.setdefault(value.times(factor), len(index)) for factor in factors] for value in values]
            values, lanes = list(index), [k for lane in lanes for k in rows[lane]]
    return [values[k] for k in lanes]


def _are_equal(history: History, first: _Weight, second: _Weight) -> bool:
    """Only the factors that they do not share are multiplied out."""
    mine, theirs = Counter(first.irrational), Counter(second.irrational)
    left, right = (
        prod((history.inputs[wire][label] for wire, label in own.elements()), start=weight.rational)
        for weight, own in ((first, mine - theirs), (second, theirs - mine))
    )
    return left == right

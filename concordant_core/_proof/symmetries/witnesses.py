"""Witnesses: trajectories whose exact probabilities tell labels apart."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from concordant_core._labels.digits import Labels, all_labels
from concordant_core._labels.history import History
from concordant_core._labels.lanes import Lanes
from concordant_core._labels.steps import Step
from concordant_core._numbers.exact import Real


class Trial(NamedTuple):
    """An input, the branch that it ends in, and a colour for each label put in place of its own.

    Two labels have the same colour just if they give the end of this trajectory the same probability.
    """

    start: Mapping[int, int]
    branch: int
    colours: list[int]


class Replay:
    """Runs inputs forwards, puts each label on `wires`, and runs them backwards."""

    def __init__(
        self, history: History, wires: Sequence[int], selector: tuple[int, int] | None, whole: bool = False
    ) -> None:
        self.history, self.wires, self.selector = history, wires, selector
        self.labels = all_labels(tuple(history.dims[wire] for wire in wires))
        cone = [*wires, selector[0]] if selector else wires
        self.steps: Sequence[Step]
        self.cone, self.steps = (list(range(len(history.dims))), history.steps) if whole else history.light_cone(cone)

    def random_starts(self, count: int, seed: int) -> list[Mapping[int, int]]:
        """Inputs drawn evenly from those that can occur, so that rare ones turn up as often. Repeats are left out."""
        choices = random.Random(seed).choices
        columns = [choices(self.history.support[wire], k=count) for wire in self.cone]
        return [dict(zip(self.cone, labels, strict=True)) for labels in dict.fromkeys(zip(*columns, strict=True))]

    def run(self, starts: Sequence[Mapping[int, int]]) -> Iterator[tuple[Labels, list[Labels]]]:
        """For each start: the labels that it ends with, and the input behind each replacement."""
        size, support = len(self.labels), self.history.support
        lanes = Lanes(self.history, len(starts) * size)
        for wire in self.cone:
            given = (start.get(wire, support[wire][0]) for start in starts)
            # A label that cannot occur would make every probability zero, and prove nothing.
            lanes.set(
                wire,
                [k for label in given for k in [label if label in support[wire] else support[wire][0]] * size],
            )
        lanes.forward(self.steps)
        ends = list(zip(*(lanes.get(wire)[::size] for wire in self.cone), strict=True))
        for place, wire in enumerate(self.wires):
            lanes.set(wire, [labels[place] for labels in self.labels] * len(starts))
        lanes.backward(self.steps)
        inputs = list(zip(*map(lanes.get, self.cone), strict=True))
        for k, end in enumerate(ends):
            yield end, inputs[k * size : (k + 1) * size]

    def branch(self, end: Labels) -> int:
        return int(self.selector is not None and end[self.cone.index(self.selector[0])] == self.selector[1])

    def trials(self, starts: Sequence[Mapping[int, int]]) -> Iterator[Trial]:
        for start, (end, inputs) in zip(starts, self.run(starts), strict=True):
            varying = [(k, self.cone[k]) for k, column in enumerate(zip(*inputs, strict=True)) if len(set(column)) > 1]
            weights = [self.history.probability({wire: labels[k] for k, wire in varying}) for labels in inputs]
            yield Trial(start, self.branch(end), _colours(weights))


def _colours(weights: Sequence[Real]) -> list[int]:
    if all(isinstance(weight, Fraction) for weight in weights):
        seen: dict[Real, int] = {}
        return [seen.setdefault(weight, len(seen)) for weight in weights]
    return [weights.index(weight) for weight in weights]

"""Sampled symmetry tests: classes that are accepted, and not proved, because no random trajectory tells them apart.

A trajectory `(y, z)` is a witness if swapping z for some label of its class changes `p(y, z)`. The move for the classes
is exact on all other trajectories, so it errs in total variation by at most the probability ε of a witness. If ε is
more than `ln(1/δ)/N`, then N draws have no witness with probability less than δ. The errors of the gates add.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from concordant_core._labels.history import History
from concordant_core._labels.trajectories import Trajectories
from concordant_core._numbers.bounds import above
from concordant_core._numbers.exact import Real
from concordant_core._proof.bases.clashes import Classes

if TYPE_CHECKING:
    from concordant_core._proof.symmetries.diagnosis import Diagnosis

# The chance that any bound of a run is false is at most one in this many.
_ODDS = 10**6
_ABOVE_LN_2 = Fraction(693148, 10**6)
_LANES = 2**16


class SampledTests:
    """The tests of one pass, with `trials` trajectories each. `gates` has the operations that rest on one."""

    def __init__(self, trials: int, seed: int) -> None:
        self.trials, self.seed = trials, seed
        self.gates: list[int] = []
        self._tests, self._bound = 0, Fraction(0)

    def witness(self, diagnosis: Diagnosis, classes: Sequence[Classes]) -> Mapping[int, int] | None:
        """An input that splits one of these classes, if the trajectories have one.

        Each test draws anew, since classes that were fitted to some trajectories say nothing by passing on those.
        """
        self._tests += 1
        rng = random.Random(f"{self.seed} {self._tests}")
        sizes = (min(_LANES, self.trials - done) for done in range(0, self.trials, _LANES))
        search = _Search(diagnosis, classes)
        return next((start for size in sizes for start in search.witnesses(size, rng)), None)

    def accept(self, gate: int) -> None:
        """Let a gate rest on the last test. The k-th takes 1/(k(k+1)) of the risk, and these shares sum to 1."""
        odds = _ODDS * self._tests * (self._tests + 1)
        self._bound += odds.bit_length() * _ABOVE_LN_2 / self.trials
        self.gates.append(gate)

    def summary(self) -> dict[str, Any] | None:
        """The report's `sampled`, with the bound rounded up."""
        if not self.gates:
            return None
        found = {"gates": list(self.gates), "trials": self.trials, "seed": self.seed}
        return {**found, "total_variation": above(min(self._bound, Fraction(1))), "confidence": (_ODDS - 1) / _ODDS}


class _Search:
    """Runs trajectories forwards, swaps their labels within the classes, and runs them backwards."""

    def __init__(self, diagnosis: Diagnosis, classes: Sequence[Classes]) -> None:
        self._history, self._wires, self._labels = diagnosis.history, diagnosis.wires, diagnosis.labels
        self._cone, self._steps, selector = diagnosis.replay.cone, diagnosis.replay.steps, diagnosis.selector
        guards = [[(selector[0], selector[1] ^ 1)], [selector]] if selector else [[]]
        self._classes = [(guard, members) for guard, each in zip(guards, classes, strict=True) for members in each]

    def witnesses(self, size: int, rng: random.Random) -> Iterator[Mapping[int, int]]:
        start = Trajectories(self._history, self._cone, size, rng)
        end = self._copy(start)
        end.forward(self._steps)
        holding = [end.having(zip(self._wires, labels, strict=True)) for labels in self._labels]
        # For each label, the lanes that have another label of its class.
        swapped = [0] * len(self._labels)
        for guard, members in self._classes:
            inside = end.having(guard) & sum(holding[label] for label in members)
            for label in members:
                swapped[label] |= inside & ~holding[label]
        for labels, mask in zip(self._labels, swapped, strict=True):
            if mask:
                other = self._copy(end)
                other.put(zip(self._wires, labels, strict=True))
                other.backward(self._steps)
                yield from self._differing(start, other, mask)

    def _copy(self, lanes: Trajectories) -> Trajectories:
        return deepcopy(lanes, {id(self._history): self._history})

    def _differing(self, first: Trajectories, second: Trajectories, mask: int) -> Iterator[Mapping[int, int]]:
        """Lanes whose two inputs differ in probability. One stands for all that differ by the same factors."""
        history = self._history
        signature = _factor_counts(history, self._cone, first, second, mask)
        while mask:
            lane = mask.bit_length() - 1
            if any(bits >> lane & 1 for bits in signature):
                start = first.lane(lane, self._cone)
                if history.probability(start) != history.probability(second.lane(lane, self._cone)):
                    yield start
            alike = mask
            for bits in signature:
                alike &= bits if bits >> lane & 1 else ~bits
            mask ^= alike


def _factor_counts(
    history: History, wires: Sequence[int], first: Trajectories, second: Trajectories, mask: int
) -> list[int]:
    """How many more wires have each probability in the second input than in the first, as masks of binary digits."""
    counters: dict[Real, list[int]] = defaultdict(lambda: [0] * (len(wires).bit_length() + 1))
    for wire in wires:
        for label, probability in enumerate(history.inputs[wire]):
            before, after = (lanes.having([(wire, label)]) for lanes in (first, second))
            if carry := (before ^ after) & mask:
                # A lane that has lost the label counts down, and so carries from a 0.
                digits = counters[probability]
                for place, digit in enumerate(digits):
                    digits[place], carry = digit ^ carry, carry & (digit ^ before)
    return [digit for digits in counters.values() for digit in digits if digit]

"""Exact samples of a postponed block, from enclosures of its probabilities.

Each bit of the outcome is a coin, given the labels and the bits before it. A coin needs only the binary digits of its
bias, and an enclosure gives those, with two exceptions:

- It cannot tell 0.0111... from 0.1000..., so a bias that may be such a fraction is drawn as two coins that are not.
- A prefix that may have probability 0 has no bias to enclose. But the coin that leads to it has no digit that could,
  so no shot gets there, unless it asks for more digits; then the prefix is looked at again.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import isqrt, prod
from typing import NamedTuple, TypeAlias

import numpy as np

from concordant_core._base.errors import UndecidedError
from concordant_core._labels.digits import Labels, all_labels, join, split, width
from concordant_core._labels.steps import Flip
from concordant_core._numbers.vectors import Basis, standard_basis
from concordant_core._program.plans import FIRST_DEPTH
from concordant_core._program.subsystems import PostponedBlock
from concordant_core._simulator.fixed_point.limbs import WIDTH, Integers
from concordant_core._simulator.fixed_point.stores import Vectors, bits_of
from concordant_core._simulator.runs import in_runs
from concordant_core._simulator.walk import Walk
from concordant_core._simulator.wires import Wires

_SPARE_BITS, _MOST_BITS_A_DIGIT = 64, 64
# Room for the error of a block's states.
_GUARD_BITS = 24
# The index of the wires' labels, and the bits drawn so far.
Case: TypeAlias = tuple[int, Labels]


class Enclosed(NamedTuple):
    """The bias of one case's coin."""

    law: Enclosure
    case: Case

    def digits(self, depth: int) -> tuple[int, bool]:
        """The first binary digits, and whether those are all."""
        found = self.law.digits(depth).get(self.case)
        return (0, True) if found is None else (found, False)


class Toss(NamedTuple):
    """A coin, as in a netlist, whose bias may be known by its digits only."""

    row: int
    probability: Fraction | Enclosed


class Enclosure:
    """The outcomes of the qudits at some places of a postponed block, each measured in its basis."""

    def __init__(self, block: PostponedBlock, bases: Mapping[int, Basis]) -> None:
        self._block, self._bases = block, bases
        self.dims = tuple(map(len, bases.values()))
        self.width = sum(map(width, self.dims))
        self._second: dict[Case, Fraction] = {}
        self._digits: dict[int, dict[Case, int]] = {}
        self.digits(FIRST_DEPTH)

    def operations(self, rows: Sequence[int], given: Sequence[Sequence[int]], spare: int) -> Iterator[Toss | Flip]:
        """Draw `rows`. `given` has the rows of each wire's label; `spare` and the row after it are scratch."""
        sizes, controls = [1 << len(each) for each in given], tuple(row for each in given for row in each)
        for index, labels in enumerate(self._block.labels):
            values = split(join(labels, sizes), [2] * len(controls))
            for place, row in enumerate(rows):
                for prefix in all_labels((2,) * place):
                    case, coins = (index, prefix), [spare]
                    yield Toss(spare, Enclosed(self, case))
                    if case in self._second:
                        yield Toss(spare + 1, self._second[case])
                        coins.append(spare + 1)
                    yield row, (*coins, *controls, *rows[:place]), (1,) * len(coins) + values + prefix

    def digits(self, depth: int) -> dict[Case, int]:
        """The digits of every case that a shot can reach with coins of this depth."""
        bits = depth + _SPARE_BITS
        while depth not in self._digits:
            if bits > _MOST_BITS_A_DIGIT * depth:
                raise UndecidedError(f"a shot needs {depth} digits of a probability, and they could not be proved")
            if (found := self._settled(depth, bits)) is not None:
                self._digits[depth] = found
            bits *= 2
        return self._digits[depth]

    def _settled(self, depth: int, bits: int) -> dict[Case, int] | None:
        weights = _weights(self._block, self._bases, bits)
        coded = np.zeros((len(weights), *(1 << width(dimension) for dimension in self.dims)), object)
        coded[tuple(map(slice, weights.shape))] = weights
        coded, error, last = coded.reshape(-1, *[2] * self.width), _margin(self._block, self._bases), (1 << depth) - 1
        found: dict[Case, int] = {}
        second = dict(self._second)
        reached: list[Case] = [(index, ()) for index in range(len(coded))]
        while reached:
            case = index, prefix = reached.pop()
            zero, one = (isqrt(int(np.sum(coded[index, *prefix, bit]))) for bit in (0, 1))
            low, high = max(one - error, 0) ** 2, (one + 1 + error) ** 2
            ends = Fraction(low, low + (zero + 1 + error) ** 2), Fraction(high, high + max(zero - error, 0) ** 2)
            if (ends[1] - ends[0]) * 2 ** (depth + 8) > 1:
                return None
            below, above = (min(int(end * 2**depth), last) for end in ends)
            if below != above and not self._digits:
                # The bias is about b = above / 2^depth. Over (2 + b)/3 it is about 3b/(2 + b), whose digits never end.
                second[case] = (2 + Fraction(above, 1 << depth)) / 3
            if case in second:
                below, above = (min(int(end / second[case] * 2**depth), last) for end in ends)
            if below != above:
                return None
            found[case] = below
            if len(prefix) + 1 < self.width:
                possible = [0] * (below < last or case in second) + [1] * (below > 0)
                reached += [(index, (*prefix, bit)) for bit in possible]
        self._second = second
        return found


def _weights(block: PostponedBlock, bases: Mapping[int, Basis], bits: int) -> Integers:
    """The probabilities times `4**bits`, by the block's labels and each result. Their roots are within 2."""
    count = len(block.labels)
    for limbs in itertools.count((bits + _GUARD_BITS) // WIDTH + 1):
        wires = Wires.of(block.wire_dims, block.wires, block.labels)
        walk = Walk(wires, store := Vectors.certain(limbs), np.zeros(count, np.intp))
        for _, stage in in_runs(block.instructions):
            walk.carry_out(stage)
        # Each measurement puts its result before those of the earlier ones.
        for place in reversed(list(bases)):
            store.measure(block.qudits[place], bases[place])
        if not store.error >> (spare := bits_of(limbs) - bits):
            break
    weights = store.weights().reshape(*map(len, bases.values()), -1)[..., walk.rows]
    return np.moveaxis(weights >> 2 * spare, -1, 0)


def _margin(block: PostponedBlock, bases: Mapping[int, Basis]) -> int:
    """How far a root is taken to be from the truth, in last bits: more than `_weights` needs.

    It decides which biases get two coins, and so which shots a seed gives. So it must never change.
    """
    sizes = [prod(subsystem.ensemble.dims) for subsystem in block.subsystems] + [
        len(each.gate.columns) for each in block.gates
    ]
    sizes += [len(basis) for basis in bases.values() if basis != standard_basis(len(basis))]
    return sum(3 * size + 2 * prod(block.dims) for size in sizes)

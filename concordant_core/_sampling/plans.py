"""A netlist as the instructions that a sampler runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from concordant_core._labels.history import History
from concordant_core._labels.netlist import Coin, Netlist
from concordant_core._labels.steps import Flip
from concordant_core._numbers.exact import Real, binary_digits
from concordant_core._sampling.enclosures import FIRST_DEPTH, Enclosed, Toss

if TYPE_CHECKING:
    from numpy.typing import NDArray

XOR, COIN, AND = 0, 1, 8
NOT_A, NOT_B, ASSIGN = 1, 2, 4
_COINS = Coin, Toss


@dataclass(frozen=True, eq=False)
class Plan:
    """Instructions on `rows` rows of bits, with one shot in each lane. Row 0 is zero, and is never written.

    Each instruction is `(code, t, a, b)`, and no other row is read before it is written:

    - `XOR`: row t ^= row a.
    - `COIN`: row t = coin number b, which is 1 with the a-th bias of `digits`.
    - `AND`, plus any of `NOT_A`, `NOT_B` and `ASSIGN`: row t ^= row a & row b, with either operand negated,
      and with = in place of ^= for `ASSIGN`.

    Bit k of a shot is row `outputs[k]`, negated where `negated[k]` is set. A coin compares its random words
    with the binary digits of its bias: in round r, a lane that is still open becomes 1 if the digit is 1
    and the word has 0, and 0 if the digit is 0 and the word has 1. When the digits of an exact bias end,
    the open lanes become 0.
    """

    rows: int
    instructions: NDArray[np.uint32]
    outputs: NDArray[np.uint32]
    negated: NDArray[np.bool_]
    _biases: Sequence[Real | Enclosed]
    depth: int = FIRST_DEPTH

    @property
    def shot_bytes(self) -> int:
        """The bytes in one packed shot."""
        return (len(self.outputs) + 7) // 8

    @cached_property
    def digits(self) -> tuple[NDArray[np.uint8], NDArray[np.int64], NDArray[np.bool_]]:
        """For each bias: its first `depth` binary digits, how many of them to use, and whether those are all."""
        table = np.zeros((len(self._biases), self.depth), np.uint8)
        lengths, whole = np.full(len(self._biases), self.depth, np.int64), np.zeros(len(self._biases), np.bool_)
        for k, bias in enumerate(self._biases):
            value, whole[k] = bias.digits(self.depth) if isinstance(bias, Enclosed) else binary_digits(bias, self.depth)
            bits = format(value, f"0{self.depth}b")
            table[k] = [bit == "1" for bit in bits]
            if whole[k]:
                lengths[k] = len(bits.rstrip("0"))
        return table, lengths, whole

    def deeper(self) -> Plan:
        """The same plan with twice the digits."""
        return replace(self, depth=2 * self.depth)


def make_plan(history: History, wires: Sequence[int]) -> Plan:
    """The plan that draws the labels of these wires."""
    netlist = Netlist.of(history, wires)
    return assemble(netlist.rows, netlist.operations, netlist.outputs)


def assemble(size: int, operations: Sequence[Coin | Toss | Flip], outputs: Sequence[Sequence[int]]) -> Plan:
    """NOTs and swaps cost nothing: each bit is a row, or the zero row, with a note of whether it is negated."""
    row_of, negated = [0] * size, [0] * size
    code: list[int] = []
    biases: dict[Real | Enclosed, int] = {}
    work, rows, coins, skip = 1, 2, 0, 0
    for index, operation in enumerate(operations):
        if skip:
            skip -= 1
            continue
        target = operation[0]
        row, assign = row_of[target], 0
        if not row:
            row, assign = rows, ASSIGN
        if isinstance(operation, _COINS):
            code += (COIN, row, biases.setdefault(operation.probability, len(biases)), coins)
            coins, negated[target] = coins + 1, 0
        else:
            _, controls, values = operation
            if values == (1,):
                (control,) = controls
                if operations[index + 2 : index + 3] == [operation] and operations[index + 1] == (
                    control,
                    (target,),
                    (1,),
                ):
                    row_of[target], row_of[control] = row_of[control], row_of[target]
                    negated[target], negated[control], skip = negated[control], negated[target], 2
                    continue
                negated[target] ^= negated[control]
                live = [(row_of[control], 0)] if row_of[control] else []
            else:
                live = [(row_of[c], value ^ 1 ^ negated[c]) for c, value in zip(controls, values, strict=True)]
                if (0, 0) in live:
                    continue
                live = [pair for pair in live if pair[0]]
                if len(live) < 2:
                    negated[target] ^= live[0][1] if live else 1
            if not live:
                continue
            (a, not_a), (b, not_b) = live[0], live[-1]
            if len(live) == 1:
                code += (AND | ASSIGN if assign else XOR, row, a, a)
            else:
                for middle, not_middle in live[1:-1]:
                    code += (AND | ASSIGN | not_a * NOT_A | not_middle * NOT_B, work, a, middle)
                    a, not_a = work, 0
                code += (AND | assign | not_a * NOT_A | not_b * NOT_B, row, a, b)
        if assign:
            row_of[target], rows = row, rows + 1
    ends = [bit for output in outputs for bit in output]
    return Plan(
        rows,
        np.array(code, np.uint32).reshape(-1, 4),
        np.array([row_of[bit] for bit in ends], np.uint32),
        np.array([negated[bit] for bit in ends], np.bool_),
        list(biases),
    )

"""A netlist as the instructions that a sampler runs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from concordant_core._labels.history import History
from concordant_core._labels.netlist import Coin, Netlist
from concordant_core._labels.steps import Flip
from concordant_core._numbers.exact import Real
from concordant_core._program.plans import AND, ASSIGN, COIN, NOT_A, NOT_B, XOR, Plan
from concordant_core._sampling.enclosures import Enclosed, Toss

if TYPE_CHECKING:
    pass

_COINS = Coin, Toss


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

"""Dropping the flips that need no instruction.

The pass keeps notes on each bit. A stretch of code that changes none of the notes is taken whole, by NumPy.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

import numpy as np

from concordant_core._labels.columns import AND, NOT_A, NOT_B, XOR, Columns, Numbers, last_uses
from concordant_core._labels.lowering import Flips
from concordant_core._program.plans import ASSIGN

_STRETCH = 2**13
# An `XOR` whose operand is not used again, and three that exchange two bits.
_LAST_XOR, _SWAP = 2, 3


class Folded(NamedTuple):
    """A plan's instructions on `values` values, which have no rows yet. Value 0 is zero, and the coins follow it."""

    values: int
    code: Columns
    outputs: Numbers
    negated: Numbers


def folded(flips: Flips, coins: Numbers, outputs: list[int]) -> Folded:
    """Constants, NOTs, swaps and moves cost nothing: each bit holds twice its value's number, plus 1 if negated."""
    held = array("i", [0]) * flips.bits
    holding, values = np.frombuffer(held, np.intc), 1 + len(coins)
    holding[flips.one], holding[coins] = 1, 2 * np.arange(1, values)
    last = last_uses(flips.code, flips.bits)
    last[outputs] = flips.code.shape[1]
    code, length = np.empty_like(flips.code), 0
    for start in range(0, code.shape[1], _STRETCH):
        stretch = flips.code[:, start : start + _STRETCH]
        kinds, operands, swaps = stretch[0], holding.take(stretch[1:]), _swaps(stretch)
        if operands.min() > 1 and not len(swaps) and not (operands[1] & (kinds == XOR)).any():
            kinds = kinds ^ (operands[1] & 1) * NOT_A ^ (operands[2] & 1) * NOT_B
        else:
            marked = stretch.copy()
            marked[0, (kinds == XOR) & (last[stretch[2]] == np.arange(start, start + len(kinds)))] = _LAST_XOR
            marked[0, swaps] = _SWAP
            found, values = _fold(np.delete(marked, np.concatenate([swaps + 1, swaps + 2]), axis=1), held, values)
            kinds, operands = found[0], found[1:]
        end = length + len(kinds)
        code[0, length:end], code[1:, length:end], length = kinds, operands >> 1, end
    return Folded(values, code[:, :length], holding[outputs] >> 1, holding[outputs] & 1 == 1)


def _swaps(code: Columns) -> Numbers:
    """Where three `XOR`s start that exchange two bits. No two of these overlap."""
    kinds, targets, sources, _ = code
    answered = (kinds[1:] == XOR) & (kinds[:-1] == XOR) & (targets[1:] == sources[:-1]) & (sources[1:] == targets[:-1])
    starts = np.flatnonzero(answered[1:] & answered[:-1])
    return starts[np.diff(starts, prepend=-3) > 2]


def _fold(stretch: Columns, held: array[int], values: int) -> tuple[Columns, int]:
    """The instructions for a stretch, on doubled numbers, and how many values there then are."""
    code: list[int] = []
    for kind, target, a, b in zip(*stretch.tolist(), strict=True):
        old, x = held[target], held[a]
        if kind >= AND:
            x, y = x ^ kind & NOT_A, held[b] ^ (kind & NOT_B) >> 1
            if x > 1 and y > 1:
                kind = AND | x & 1 | (y & 1) << 1
                if old > 1:
                    code += (kind, old, x, y)
                else:
                    code += (kind | ASSIGN, 2 * values, x, y)
                    held[target], values = 2 * values | old, values + 1
                continue
            # With a constant operand, this is an XOR of the other one, or of zero.
            x = x and y and max(x, y)
        elif kind == _SWAP:
            held[target], held[a] = x, old
            continue
        if x > 1 and old > 1:
            code += (XOR, old, x, x)
            held[target] = old ^ x & 1
        elif x < 2 or kind == _LAST_XOR:
            held[target] = old ^ x
        else:
            code += (AND | ASSIGN, 2 * values, x, x)
            held[target], values = 2 * values | old ^ x & 1, values + 1
    return np.array(code, np.intc).reshape(-1, 4).T, values

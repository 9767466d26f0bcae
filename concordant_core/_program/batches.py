"""Rare coins of one bias, drawn a batch at a time.

On its own, a rare coin costs about ten random words for each word of shots. In a batch, most shots have no hit, which
one coin settles for all its members. Nearly all the rest get one or two hits, each after a uniform gap from the start.
Only the few shots with more go through the members in turn. Every bias on the way is an exact fraction.

The gaps run along the coins of one shot, not along the shots of one coin. So a batch can be spelt out in plain
instructions, and a sampler that knows nothing of batches draws the same shots. `Plan` has the definition. It, and the
numbers here, decide the shots of stored programs.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from math import comb
from operator import sub
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from concordant_core._labels.columns import AND, NOT_A, NOT_B, XOR
from concordant_core._labels.digits import width
from concordant_core._labels.draws import Coin, draw_input
from concordant_core._labels.history import History
from concordant_core._program.plans import ASSIGN, BATCH, COIN, Plan

if TYPE_CHECKING:
    from numpy.typing import NDArray

SMALLEST_BATCH, _LARGEST_BATCH = 4, 64
# With more hits than this to be expected in a batch, shots with three would be too common.
_MOST_HITS = Fraction(1, 16)
# The biases of a batch are powers of its members', which must not be too long to raise.
_LARGEST_DENOMINATOR = 2**256
# The rows that a batch needs when it is spelt out. `_SEEN` has the lanes with 0, 1, 2 and more hits so far.
_COIN, _LANES, _SEEN, _SCRATCH = 0, 1, range(2, 6), 6


def may_batch(history: History) -> bool:
    """Whether the shots of the history could depend on its being `noisy`."""
    distinct = dict(zip(map(id, history.inputs), history.inputs, strict=True)).values()
    drawing = (operation for each in distinct for operation in draw_input(each, range(width(len(each))), -1))
    return any(isinstance(operation, Coin) and batch_size(operation.probability) for operation in drawing)


def batch_size(bias: object) -> int:
    """The most coins of this bias in one batch, or 0 if they are drawn on their own."""
    if not isinstance(bias, Fraction) or not 0 < bias * SMALLEST_BATCH <= _MOST_HITS:
        return 0
    if bias.denominator > _LARGEST_DENOMINATOR:
        return 0
    return min(1 << (int(_MOST_HITS / bias).bit_length() - 1), _LARGEST_BATCH)


class Ratio(NamedTuple):
    """A bias as two long integers. Putting it in lowest terms would take far longer than finding its digits."""

    top: int
    bottom: int

    def digits(self, depth: int) -> tuple[int, bool]:
        found, rest = divmod(self.top << depth, self.bottom)
        return found, not rest


def batch_biases(bias: Fraction, size: int) -> list[Ratio]:
    """The biases of the coins c[j] that make `size` independent coins of this bias."""
    hit, miss = bias.numerator, bias.denominator - bias.numerator

    def at_least(members: int) -> list[int]:
        """The weights of at least 3, 2, 1 and 0 hits."""
        exactly = (comb(members, hits) * hit**hits * miss ** max(members - hits, 0) for hits in range(3))
        return list(accumulate(exactly, sub, initial=(hit + miss) ** members))[::-1]

    weights = [at_least(members) for members in range(size, -1, -1)]
    many, several, some, every = (weight * (size - 1) for weight in weights[0])
    # Two gaps can be equal, and then make one hit. So there must be two gaps a little more often than two hits.
    twice = (several - many) * size // (size - 1)
    biases = [Ratio(some, every), Ratio(twice + many, some), Ratio(many, twice + many)]
    biases += [Ratio(1, 2)] * 2 * (size.bit_length() - 1)
    for with_it, after_it in pairwise(weights):
        # A member misses if it would anyway, and those after it bring the hits that are still owed.
        biases += [Ratio(miss * after, now or 1) for now, after in zip(with_it, after_it, strict=True)]
    return biases


def spelt_out(plan: Plan) -> Plan:
    """The plan with the same shots and no `BATCH`."""
    code = plan.instructions
    members = np.flatnonzero(code[:, 0] >= BATCH)
    if not len(members):
        return plan
    parts, done, next_member = [], 0, 0
    spare = np.arange(plan.rows, plan.rows + _SCRATCH + _LARGEST_BATCH, dtype=np.uint32)
    while next_member < len(members):
        start = members[next_member]
        kind, _, bias, number = code[start].tolist()
        size = 1 << (kind - BATCH)
        rows, part = np.insert(spare, _SCRATCH, code[start : start + size, 1]), _spelling(size).copy()
        coins = part[:, 0] == COIN
        part[:, 1], part[~coins, 2:] = rows[part[:, 1]], rows[part[~coins, 2:]]
        part[coins, 2:] += np.array([bias, number], np.uint32)
        parts += [code[done:start], part]
        done, next_member = start + size, next_member + size
    instructions = np.concatenate([*parts, code[done:]])
    working = plan.working_rows and plan.working_rows + len(spare)
    return replace(plan, rows=plan.rows + len(spare), instructions=instructions, working_rows=working)


@cache
def _spelling(size: int) -> NDArray[np.uint32]:
    """A batch on the scratch rows, its own, and as many again for the second gap. Its coins are numbered from 0."""
    levels, rows = size.bit_length() - 1, range(_SCRATCH, _SCRATCH + size)
    others = range(rows.stop, rows.stop + size)
    code = [(COIN, rows[0], 0, 0), (COIN, _COIN, 1, 1), (AND | ASSIGN, others[0], rows[0], _COIN), (COIN, _COIN, 2, 2)]
    code += [(AND | ASSIGN, _SEEN[0], others[0], _COIN), *((XOR, t, _SEEN[0], _SEEN[0]) for t in (rows[0], others[0]))]
    code += [(AND | ASSIGN | NOT_B, seen, _COIN, _COIN) for seen in _SEEN[1:]]
    coin = 3
    for gap in (rows, others):
        for level in range(levels):
            code.append((COIN, _COIN, coin, coin))
            coin += 1
            for low, high in zip(gap[: 1 << level], gap[1 << level :], strict=False):
                code += [(AND | ASSIGN, high, low, _COIN), (XOR, low, high, high)]
    for row, other in zip(rows, others, strict=True):
        code += [(AND | ASSIGN | NOT_A, _LANES, row, other), (XOR, row, _LANES, _LANES)]
        # From the most hits down, so that a lane that has just moved up is not drawn again.
        for hits in reversed(range(len(_SEEN))):
            code += [(COIN, _COIN, coin + hits, coin + hits), (AND | ASSIGN | NOT_A, _LANES, _COIN, _SEEN[hits])]
            moved = _SEEN[hits : hits + 2] if _SEEN[hits] != _SEEN[-1] else ()
            code += [(XOR, target, _LANES, _LANES) for target in (row, *moved)]
        coin += len(_SEEN)
    return np.array(code, np.uint32)

"""Rare coins of one bias, drawn a batch at a time.

On its own, a rare coin costs about ten random words for each word of shots. In a batch, most shots have no hit, which
one coin settles for all its members. Most of the rest have one hit, and the gap before it is uniform. Only the few
shots with more hits go through the members in turn. Every bias on the way is an exact fraction.

The gaps run along the coins of one shot, not along the shots of one coin. So a batch can be spelt out in plain
instructions, and a sampler that knows nothing of batches draws the same shots. `Plan` has the definition. It, and the
numbers here, decide the shots of stored programs.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from concordant_core._program.plans import AND, ASSIGN, BATCH, COIN, NOT_A, NOT_B, XOR, Plan

if TYPE_CHECKING:
    from numpy.typing import NDArray

SMALLEST_BATCH, _LARGEST_BATCH = 4, 64
# With more hits than this to be expected in a batch, shots with several would be too common.
_MOST_HITS = Fraction(1, 32)
# The biases of a batch are powers of its members', which must not be too long to raise.
_LARGEST_DENOMINATOR = 2**256
# The rows that a batch needs when it is spelt out. Those from `_SEEN` on have the lanes with 0, 1 and more hits so far.
_SCRATCH = 6
_COIN, _SINGLE, _MOVING, _SEEN = range(4)


def batch_size(bias: object) -> int:
    """The most coins of this bias in one batch, or 0 if they are drawn on their own."""
    if not isinstance(bias, Fraction) or not 0 < bias * SMALLEST_BATCH <= _MOST_HITS:
        return 0
    if bias.denominator > _LARGEST_DENOMINATOR:
        return 0
    return min(1 << (int(_MOST_HITS / bias).bit_length() - 1), _LARGEST_BATCH)


@lru_cache(maxsize=256)
def batch_biases(bias: Fraction, size: int) -> tuple[Fraction, ...]:
    """The biases of the coins c[j] that make `size` independent coins of this bias."""
    miss = 1 - bias
    # For m members, the chances of two or more hits, of one or more, and of any number.
    at_least = [(1 - miss**m - m * bias * miss ** (m - 1), 1 - miss**m, Fraction(1)) for m in range(size + 1)]
    several, some, _ = at_least[size]
    biases = [some, several / some, *[Fraction(1, 2)] * (size.bit_length() - 1)]
    for left in range(size, 0, -1):
        # A member misses if it would anyway, and those after it bring the hits that are still owed.
        chances = zip(at_least[left - 1], at_least[left], strict=True)
        biases += [miss * after / now if now else Fraction(0) for after, now in chances]
    return tuple(biases)


def spelt_out(plan: Plan) -> Plan:
    """The plan with the same shots and no `BATCH`."""
    code = plan.instructions
    members = np.flatnonzero(code[:, 0] >= BATCH)
    if not len(members):
        return plan
    parts, done, next_member = [], 0, 0
    scratch = np.arange(plan.rows, plan.rows + _SCRATCH, dtype=np.uint32)
    while next_member < len(members):
        start = members[next_member]
        kind, _, bias, number = code[start].tolist()
        size = 1 << (kind - BATCH)
        rows, part = np.concatenate([scratch, code[start : start + size, 1]]), _spelling(size).copy()
        coins = part[:, 0] == COIN
        part[:, 1], part[~coins, 2:] = rows[part[:, 1]], rows[part[~coins, 2:]]
        part[coins, 2:] += np.array([bias, number], np.uint32)
        parts += [code[done:start], part]
        done, next_member = start + size, next_member + size
    instructions = np.concatenate([*parts, code[done:]])
    working = plan.working_rows and plan.working_rows + _SCRATCH
    return replace(plan, rows=plan.rows + _SCRATCH, instructions=instructions, working_rows=working)


@cache
def _spelling(size: int) -> NDArray[np.uint32]:
    """A batch on the scratch rows and the `size` rows after them, with coins and biases numbered from 0."""
    levels, rows = size.bit_length() - 1, range(_SCRATCH, _SCRATCH + size)
    none, one, more = range(_SEEN, _SCRATCH)
    code = [
        (COIN, _SINGLE, 0, 0),
        (COIN, _COIN, 1, 1),
        (AND | ASSIGN, none, _SINGLE, _COIN),
        (AND | ASSIGN | NOT_B, rows[0], _SINGLE, _COIN),
        (AND | ASSIGN | NOT_B, one, _COIN, _COIN),
        (AND | ASSIGN | NOT_B, more, _COIN, _COIN),
    ]
    for level in range(levels):
        code.append((COIN, _COIN, 2 + level, 2 + level))
        for low, high in zip(rows[: 1 << level], rows[1 << level :], strict=False):
            code += [(AND | ASSIGN, high, low, _COIN), (XOR, low, high, high)]
    for index, row in enumerate(rows):
        # From the most hits down, so that a lane that has just moved up is not drawn again.
        for seen in (more, one, none):
            coin = 2 + levels + 3 * index + seen - _SEEN
            code += [(COIN, _COIN, coin, coin), (AND | ASSIGN | NOT_A, _MOVING, _COIN, seen)]
            changed = [row] if seen == more else [row, seen, seen + 1]
            code += [(XOR, target, _MOVING, _MOVING) for target in changed]
    return np.array(code, np.uint32)

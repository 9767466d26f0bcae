"""The sampler `numpy`: one array operation for each instruction."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from concordant_core.interfaces.samplers import ASSIGN, COIN, NOT_A, NOT_B, XOR, Plan, random_words

_BLOCK_BYTES = 2**25
_ONES = np.uint64(2**64 - 1)


class NumpySampler:
    def run(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint8] | None:
        block = max(_BLOCK_BYTES // (8 * (plan.rows + len(plan.outputs))), 1)
        parts = []
        for start in range(first, first + words, block):
            rows = _execute(plan, key, np.arange(start, min(start + block, first + words), dtype=np.uint64))
            if rows is None:
                return None
            parts.append(_transpose(plan, rows))
        return np.concatenate(parts)


def _execute(plan: Plan, key: int, words: NDArray[np.uint64]) -> NDArray[np.uint64] | None:
    state = np.zeros((plan.rows, len(words)), np.uint64)
    rows = list(state)
    for code, target, a, b in plan.instructions.tolist():
        if code == XOR:
            rows[target] ^= rows[a]
        elif code == COIN:
            if not _toss(plan, a, key, b, words, rows[target]):
                return None
        else:
            both = (~rows[a] if code & NOT_A else rows[a]) & (~rows[b] if code & NOT_B else rows[b])
            if code & ASSIGN:
                rows[target][:] = both
            else:
                rows[target] ^= both
    return state


def _toss(plan: Plan, bias: int, key: int, coin: int, words: NDArray[np.uint64], row: NDArray[np.uint64]) -> bool:
    table, lengths, whole = plan.digits
    row[:] = 0
    open_lanes = np.full(len(words), _ONES)
    for round_, digit in enumerate(table[bias, : lengths[bias]].tolist()):
        drawn = random_words(key, coin, round_, words)
        if digit:
            row |= open_lanes & ~drawn
        open_lanes &= drawn if digit else ~drawn
        if not open_lanes.any():
            return True
    return bool(whole[bias])


def _transpose(plan: Plan, rows: NDArray[np.uint64]) -> NDArray[np.uint8]:
    """Turn each square of 64 outputs by 64 shots over, by exchanging ever smaller quarters."""
    groups, words = (len(plan.outputs) + 63) // 64, rows.shape[1]
    squares = np.zeros((groups * 64, words), np.uint64)
    squares[: len(plan.outputs)] = rows[plan.outputs]
    squares[np.flatnonzero(plan.negated)] ^= _ONES
    for step in (32, 16, 8, 4, 2, 1):
        pairs = squares.reshape(groups * 32 // step, 2, step, words)
        moved = (pairs[:, 0] >> np.uint64(step) ^ pairs[:, 1]) & (_ONES // np.uint64((1 << step) + 1))
        pairs[:, 0] ^= moved << np.uint64(step)
        pairs[:, 1] ^= moved
    shots = np.ascontiguousarray(squares.reshape(groups, 64, words).transpose(2, 1, 0), "<u8")
    return shots.view(np.uint8).reshape(64 * words, 8 * groups)[:, : plan.shot_bytes]

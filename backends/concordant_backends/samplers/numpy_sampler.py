"""The sampler `numpy`: one array operation for each instruction."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_core.interfaces.samplers import ASSIGN, BATCH, COIN, NOT_A, NOT_B, XOR, Plan, random_words

_BLOCK_BYTES, _STRIDE = 2**25, 2**14
# Coins are tossed together until they have this many words, so that few shots do not pay NumPy's overhead for each.
_TOSSED_WORDS = 2**12
_ONES = np.uint64(2**64 - 1)
_FILLED = np.array([0, _ONES], np.uint64)
Words = NDArray[np.uint64]


class _OutOfDigitsError(Exception):
    pass


class NumpySampler:
    draws_batches = True

    def run(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint8] | None:
        try:
            return np.concatenate([_transpose(plan, rows) for rows in _blocks(plan, key, first, words)])
        except _OutOfDigitsError:
            return None

    def count_values(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint64] | None:
        try:
            return sum(map(_count, _blocks(plan, key, first, words)), np.zeros(1 << len(plan.outputs), np.uint64))
        except _OutOfDigitsError:
            return None


def _blocks(plan: Plan, key: int, first: int, words: int) -> Iterator[Words]:
    """The row of each output, for one block of words after another."""
    block = max(_BLOCK_BYTES // (8 * (plan.rows + len(plan.outputs))), 1)
    for start in range(first, first + words, block):
        rows = _execute(plan, key, np.arange(start, min(start + block, first + words), dtype=np.uint64))[plan.outputs]
        rows[plan.negated] ^= _ONES
        yield rows


def _execute(plan: Plan, key: int, words: Words) -> Words:
    state, coins = np.zeros((plan.rows, len(words)), np.uint64), _coins(plan, key, words)
    rows, code = list(state), plan.instructions
    parts = (zip(*code[k : k + _STRIDE].T.tolist(), strict=True) for k in range(0, len(code), _STRIDE))
    instructions = chain.from_iterable(parts)
    for kind, target, a, b in instructions:
        if kind == XOR:
            rows[target] ^= rows[a]
        elif kind == COIN:
            rows[target][:] = next(coins)
        elif kind >= BATCH:
            members = [target, *(row for _, row, _, _ in islice(instructions, (1 << kind - BATCH) - 1))]
            state[members] = _batch(plan, a, key, b, words, kind - BATCH)
        else:
            both = (~rows[a] if kind & NOT_A else rows[a]) & (~rows[b] if kind & NOT_B else rows[b])
            if kind & ASSIGN:
                rows[target][:] = both
            else:
                rows[target] ^= both
    return state


def _coins(plan: Plan, key: int, words: Words) -> Iterator[Words]:
    """The row of each `COIN` in turn."""
    code, count = plan.instructions[plan.instructions[:, 0] == COIN], max(_TOSSED_WORDS // len(words), 1)
    for start in range(0, len(code), count):
        together = code[start : start + count, 2:]
        biases, numbers = together.T[..., None].astype(np.uint64) if len(together) > 1 else together[0].tolist()
        yield from _toss(plan, biases, key, numbers, words, np.full((len(together), len(words)), _ONES))


def _toss(plan: Plan, bias: Any, key: int, coin: Any, words: Words, lanes: Words) -> Words:
    """A coin in these lanes, and 0 in the others. With a column of biases and one of coins, a row for each."""
    table, lengths, whole = plan.digits
    result = np.zeros(lanes.shape, np.uint64)
    # Past its end an exact bias has the digit 0, which makes no lane 1.
    for round_ in range(max(lengths[bias].flat)):
        if not np.count_nonzero(lanes):
            return result
        digit = _FILLED[table[bias, round_]]
        settled = (random_words(key, coin, round_, words) ^ digit) & lanes
        lanes = lanes ^ settled
        result |= settled & digit
    if np.count_nonzero(lanes * ~whole[bias]):
        raise _OutOfDigitsError
    return result


def _batch(plan: Plan, bias: int, key: int, coin: int, words: Words, levels: int) -> Words:
    some = _toss(plan, bias, key, coin, words, np.full(len(words), _ONES))
    several = _toss(plan, bias + 1, key, coin + 1, words, some)
    many = _toss(plan, bias + 2, key, coin + 2, words, several)
    rows = _after_gap(key, coin + 3, words, levels, some ^ many)
    if len(places := np.flatnonzero(several)):
        rows[:, places] |= _after_gap(key, coin + 3 + levels, words[places], levels, (several ^ many)[places])
    if len(places := np.flatnonzero(many)):
        # The lanes with no hit so far, with one, with two, and with more.
        seen = [many[places], *np.zeros((3, len(places)), np.uint64)]
        for member, hits in product(range(len(rows)), (3, 2, 1, 0)):
            j = 3 + 2 * levels + 4 * member + hits
            hit = seen[hits] ^ _toss(plan, bias + j, key, coin + j, words[places], seen[hits])
            rows[member, places] |= hit
            seen[hits] ^= hit
            seen[min(hits + 1, 3)] |= hit
    return rows


def _after_gap(key: int, coin: int, words: Words, levels: int, lanes: Words) -> Words:
    """These lanes, each in the one of 2^levels rows that some fair coins spell."""
    rows = lanes[None]
    for level in range(levels):
        rows = _split(rows, ~random_words(key, coin + level, 0, words))
    return rows


def _split(parts: Words, row: Words) -> Words:
    """The lanes of each part in which the row has 0, and then those in which it has 1."""
    return np.concatenate([parts & ~row, parts & row])


def _count(rows: Words) -> Words:
    parts = np.full((1, rows.shape[1]), _ONES)
    for row in rows:
        parts = _split(parts, row)
    counts: Words = np.bitwise_count(parts).sum(axis=1, dtype=np.uint64)
    return counts


def _transpose(plan: Plan, rows: Words) -> NDArray[np.uint8]:
    """Turn each square of 64 outputs by 64 shots over, by exchanging ever smaller quarters."""
    groups, words = (len(rows) + 63) // 64, rows.shape[1]
    squares = np.zeros((groups * 64, words), np.uint64)
    squares[: len(rows)] = rows
    for step in (32, 16, 8, 4, 2, 1):
        pairs = squares.reshape(groups * 32 // step, 2, step, words)
        moved = (pairs[:, 0] >> np.uint64(step) ^ pairs[:, 1]) & (_ONES // np.uint64((1 << step) + 1))
        pairs[:, 0] ^= moved << np.uint64(step)
        pairs[:, 1] ^= moved
    shots = np.ascontiguousarray(squares.reshape(groups, 64, words).transpose(2, 1, 0), "<u8")
    return shots.view(np.uint8).reshape(64 * words, 8 * groups)[:, : plan.shot_bytes]

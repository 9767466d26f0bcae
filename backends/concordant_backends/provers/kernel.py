"""`Machine.run` on a block of lanes that stays in the cache. The tests hold the two to the same bits."""

from __future__ import annotations

from typing import Any

from concordant_backends.samplers.convention import WORDS
from concordant_backends.samplers.vectors import ONES, ZERO, load, splat, store
from concordant_core.interfaces.provers import AND, RELEASE, SAME_GUARD, SIGN, XOR


def run(
    code: Any, length: int, bounds: Any, tests: Any, amounts: Any, counter: int, width: int, pool: Any, offsets: Any,
    state: Any, block: int, mask: Any,
) -> int:  # fmt: skip
    """Rows are `block` words long, which is a multiple of `WORDS`, and so is `mask`. Coin k starts at `offsets[k]`.

    Guard g has the `tests` from `bounds[g]` to `bounds[g + 1]`, each twice a row plus its value. `amounts` has `width`
    bits for each amount, and `counter` is the counter's first row.
    """
    vectors, coins, ones = block // WORDS, 0, splat(ONES)
    for k in range(length):
        kind, target, guard = code[5 * k], code[5 * k + 1] * block, code[5 * k + 4]
        first, second = code[5 * k + 2] * block, code[5 * k + 3] * block
        if guard == 0 and kind == XOR:
            for v in range(vectors):
                w = v * WORDS
                store(state, target + w, load(state, target + w) ^ load(state, first + w))
            continue
        for v in range(vectors):
            w, lanes = v * WORDS, ones
            if guard == SAME_GUARD:
                lanes = load(mask, w)
            elif guard != 0:
                for place in range(bounds[guard], bounds[guard + 1]):
                    row = load(state, (tests[place] >> 1) * block + w)
                    lanes = lanes & (row ^ splat(ZERO if tests[place] & 1 else ONES))
                store(mask, w, lanes)
            operand = load(state, first + w)
            if kind == XOR:
                store(state, target + w, load(state, target + w) ^ operand & lanes)
            elif kind == AND:
                store(state, target + w, load(state, target + w) ^ operand & load(state, second + w) & lanes)
            elif kind == RELEASE:
                coin, held = load(pool, offsets[coins] + w), load(state, target + w) & lanes
                store(state, SIGN * block + w, load(state, SIGN * block + w) ^ coin & held)
                store(state, target + w, load(state, target + w) ^ held)
                store(state, first + w, operand ^ (operand ^ coin) & lanes)
            else:
                carry = splat(ZERO)
                for place in range(width):
                    old, bit = load(state, (counter + place) * block + w), amounts[code[5 * k + 1] * width + place]
                    added = carry ^ operand & lanes & splat(ONES if bit else ZERO)
                    store(state, (counter + place) * block + w, old ^ added)
                    carry = carry ^ added & (old ^ carry)
        coins += kind == RELEASE
    return 1

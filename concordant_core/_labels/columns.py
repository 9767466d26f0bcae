"""Long code on bits as four columns of integers, which lowering makes and planning passes from stage to stage."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# The kinds of flip: by one bit, or by the product of two, either of which may be negated.
XOR, AND, NOT_A, NOT_B = 0, 8, 1, 2
Numbers: TypeAlias = NDArray[Any]
# The kinds of the instructions, their targets, and their two operands. An `XOR` has its one operand twice.
Columns: TypeAlias = NDArray[np.intc]


def groups(keys: Numbers) -> list[Numbers]:
    """The positions of each distinct key, in order."""
    if not len(keys):
        return []
    # NumPy sorts short integers in linear time.
    keys = keys.astype(np.min_scalar_type(keys.max()))
    order = keys.argsort(kind="stable")
    keys = keys[order]
    cuts = [0, *((keys[1:] != keys[:-1]).nonzero()[0] + 1).tolist(), len(keys)]
    return [order[start:stop] for start, stop in pairwise(cuts)]


def first_uses(code: Columns, count: int) -> Numbers:
    """For each of `count` bits, the first instruction that names it, or else the length of the code."""
    return _uses(code, np.minimum, np.full(count, code.shape[1], np.intc))


def last_uses(code: Columns, count: int) -> Numbers:
    """For each of `count` bits, the last instruction that names it, or else -1."""
    return _uses(code, np.maximum, np.full(count, -1, np.intc))


def _uses(code: Columns, extreme: np.ufunc, found: Numbers) -> Numbers:
    positions = np.arange(code.shape[1], dtype=np.intc)
    for column in code[1:]:
        extreme.at(found, column, positions)
    return found

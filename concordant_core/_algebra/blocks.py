"""Cutting an operator on several qudits into its blocks on one of them."""

from __future__ import annotations

from functools import lru_cache
from math import prod


@lru_cache(maxsize=256)
def block_indices(dims: tuple[int, ...], qudit: int) -> tuple[int, ...]:
    """Indices for `Matrix.take` that give one row for each block on `qudit`, with the block row by row.

    The blocks come in the order of their (row, column) indices on the other qudits.
    """
    size, stride, dimension = prod(dims), prod(dims[qudit + 1 :]), dims[qudit]
    others = [x for x in range(size) if x // stride % dimension == 0]
    inside = [(a * size + b) * stride for a in range(dimension) for b in range(dimension)]
    return tuple(row * size + column + offset for row in others for column in others for offset in inside)

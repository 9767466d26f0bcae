"""Long integers in NumPy arrays, cut into limbs of 20 bits along the first axis, the highest first.

The limbs are kept in doubles, so that BLAS multiplies the matrices. They are whole numbers, and every product and
partial sum stays below 2^53, so nothing is ever rounded by the hardware: this is integer arithmetic.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Limbs: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.object_]

WIDTH = 20
_BASE = float(1 << WIDTH)
# Limbs are at most 2^19 in size, but for the highest of a matrix, which is about 2^20. So many products sum to 2^52.
_MOST_PRODUCTS = 2**13


def to_limbs(values: Integers, count: int) -> Limbs:
    limbs = np.empty((count, *values.shape))
    for k in range(count - 1, 0, -1):
        higher = values + (1 << WIDTH - 1) >> WIDTH
        limbs[k], values = values - (higher << WIDTH), higher
    limbs[0] = values
    return limbs


def from_limbs(limbs: NDArray[Any]) -> Integers:
    values: Integers = np.zeros(limbs.shape[1:], object)
    for limb in limbs.astype(np.int64):
        values = (values << WIDTH) + limb.astype(object)
    return values


def carried(limbs: Limbs) -> Limbs:
    """The same numbers with short limbs again, in place."""
    carry = np.empty_like(limbs[0])
    for k in range(len(limbs) - 1, 0, -1):
        np.rint(np.multiply(limbs[k], 1 / _BASE, out=carry), out=carry)
        limbs[k - 1] += carry
        carry *= _BASE
        limbs[k] -= carry
    return limbs


class Matrix:
    """A complex matrix with entries of size at most 1, from its real and imaginary parts times `2**(WIDTH * count)`."""

    def __init__(self, parts: Integers, count: int) -> None:
        _, self.rows, self.columns = parts.shape
        a, b = to_limbs(parts, count)[::-1].swapaxes(0, 1)
        by_limb = np.concatenate([np.concatenate([a, -b], axis=2), np.concatenate([b, a], axis=2)], axis=1)
        self._lowest_first = np.concatenate(by_limb, axis=1)
        # The products of low limbs are left out, and the result is rounded.
        self.slip = self.columns * count + 1

    def times(self, vectors: Limbs) -> Limbs:
        """Both have the axes (limb, part, entry, vector). Each part of the result is within `slip` of the product."""
        count, size, number = len(vectors), 2 * self.columns, vectors.shape[-1]
        flat, sums = vectors.reshape(count * size, number), np.zeros((count + 1, 2 * self.rows, number))
        for k in range(1, count + 1):
            left, right = self._lowest_first[:, -k * size :], flat[: k * size]
            np.matmul(left[:, :_MOST_PRODUCTS], right[:_MOST_PRODUCTS], out=sums[k])
            for start in range(_MOST_PRODUCTS, k * size, _MOST_PRODUCTS):
                carried(sums)[k] += left[:, start : start + _MOST_PRODUCTS] @ right[start : start + _MOST_PRODUCTS]
        return carried(sums)[:count].reshape(count, 2, self.rows, number)


def squared_lengths(vectors: Limbs) -> Integers:
    """Exactly, for an array with the axes (limb, entry, vector)."""
    count = len(vectors)
    sums = np.zeros((2 * count - 1, vectors.shape[-1]), np.int64)
    total: Integers = np.zeros(vectors.shape[-1], object)
    for start in range(0, vectors.shape[1], _MOST_PRODUCTS):
        part, sums[:] = vectors[:, start : start + _MOST_PRODUCTS], 0
        for j in range(count):
            products = np.einsum("ev,lev->lv", part[j], part[j:]).astype(np.int64)
            products[1:] *= 2
            sums[2 * j : j + count] += products
        total = total + from_limbs(sums)
    return total

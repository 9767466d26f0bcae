"""Pure states as vectors of whole complex numbers, for blocks that may be off by a stated distance.

The distance between two pure states is their trace distance, the sine of the angle between them. It bounds the total
variation between the outcomes of anything that is done to them afterwards.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import isqrt
from typing import TypeAlias

from concordant_core._circuit.quantum.gates import Gate, Sparse
from concordant_core._numbers.fixed_point.fixed import Rounded, unit
from concordant_core._numbers.sums.phases import gaussian
from concordant_core._states.columns import layout

Whole: TypeAlias = tuple[int, int]
# Every entry of a state, up to a factor.
Dense: TypeAlias = tuple[Whole, ...]

BITS = 100


def dense(column: Sparse, size: int) -> Dense:
    """Of length `2**BITS`, with each part within 1."""
    entries = [(0, 0)] * size
    for index, real, imag in unit(column, BITS):
        entries[index] = real, imag
    return tuple(entries)


def exactly(vector: Dense) -> Sparse:
    return tuple((k, gaussian(Fraction(a), Fraction(b))) for k, (a, b) in enumerate(vector) if a or b)


@lru_cache(maxsize=4096)
def _rounded(gate: Gate) -> list[Rounded]:
    return [unit(column, BITS) for column in gate.columns]


def after(gate: Gate, vector: Dense, dims: tuple[int, ...], places: tuple[int, ...]) -> Dense:
    """The gate must have no controls."""
    (inside, share), columns = layout(dims, places), _rounded(gate)
    reals, imags = [0] * len(vector), [0] * len(vector)
    for index, (x, y) in enumerate(vector):
        if x or y:
            rest = index - share[inside[index]]
            for row, a, b in columns[inside[index]]:
                reals[rest + share[row]] += a * x - b * y
                imags[rest + share[row]] += a * y + b * x
    return tuple([(x >> BITS, y >> BITS) for x, y in zip(reals, imags, strict=True)])


def slip(gate: Gate, size: int) -> Fraction:
    """A bound on the distance that `dense` and then `after` add, from rounding the state, the gate and the result."""
    return Fraction(4 * (2 * size + len(gate.columns)), 1 << BITS)


def overlap(left: Sequence[Whole], right: Sequence[Whole]) -> Whole:
    pairs = list(zip(left, right, strict=True))
    return sum(a * x + b * y for (a, b), (x, y) in pairs), sum(a * y - b * x for (a, b), (x, y) in pairs)


def squared_length(vector: Sequence[Whole]) -> int:
    return sum(a * a + b * b for a, b in vector)


def distance(left: Dense, right: Dense) -> Fraction:
    """Rounded up."""
    both = squared_length(left) * squared_length(right)
    return Fraction(isqrt((both - squared_length([overlap(left, right)]) << 2 * BITS) // both) + 1, 1 << BITS)

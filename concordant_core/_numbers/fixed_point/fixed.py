"""Exact numbers rounded to fixed point."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt
from typing import TypeAlias

from concordant_core._numbers.exact import Exact, Real, times_i

# Index, real part and imaginary part of each entry of a vector.
Rounded: TypeAlias = list[tuple[int, int, int]]


def scaled(value: Real, bits: int) -> int:
    """The real part times `2**bits`, to within 1."""
    return round((value if isinstance(value, Fraction) else value.bounds(bits + 1)[0]) * (1 << bits))


def _parts(column: Sequence[tuple[int, Exact]], bits: int) -> Rounded:
    return [(k, scaled(x, bits), -scaled(times_i(x), bits)) for k, x in column]


def unit(column: Sequence[tuple[int, Exact]], bits: int) -> Rounded:
    """The column over its length, times `2**bits`, with each part within 1 of the truth."""
    precision = bits + 32
    while True:
        parts = _parts(column, precision)
        length = isqrt(sum(a * a + b * b for _, a, b in parts))
        # Each part is within 1, so against a length this large the direction is off by far less than the last bit.
        if length >> bits + 8 >= len(parts):
            return [(k, round(Fraction(a << bits, length)), round(Fraction(b << bits, length))) for k, a, b in parts]
        precision *= 2


def times_root(column: Sequence[tuple[int, Exact]], weight: Real, bits: int) -> Rounded:
    """The column times `sqrt(weight) * 2**bits`, with each part within 1 of the truth."""
    largest = max((abs(a) + abs(b) for _, a, b in _parts(column, 0)), default=0) + abs(scaled(weight, 0)) + 4
    # The entries and the root are each within 2 at this precision, and neither is larger than `largest`.
    precision = bits + largest.bit_length() + 4
    root, shift = isqrt(max(scaled(weight, 2 * precision), 0)), 2 * precision - bits
    half = 1 << shift - 1
    return [(k, a * root + half >> shift, b * root + half >> shift) for k, a, b in _parts(column, precision)]

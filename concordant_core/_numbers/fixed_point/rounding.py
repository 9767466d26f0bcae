"""Exact numbers and vectors as Gaussian integers, with a proved bound on the error."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt

from concordant_core._numbers.exact import Exact, Real, rounded
from concordant_core._numbers.gaussian.rays import Pair


def scaled(value: Real, bits: int) -> int:
    """The real part times `2**bits`, to within 1."""
    return round((value if isinstance(value, Fraction) else value.bounds(bits + 1)[0]) * (1 << bits))


def squared_length(vector: Sequence[Pair]) -> int:
    return sum([a * a + b * b for a, b in vector])


def of_length(vector: Sequence[Pair], bits: int) -> list[Pair]:
    """The multiple with the length `2**bits`, to within 0.8 in each part. The vector must not be zero."""
    # The root has two more bits than the result, so it moves a part by about 1/4. Rounding adds 1/2.
    length, shift = isqrt(squared_length(vector) << 2 * bits + 4), 2 * bits + 2
    half = length // 2
    return [(((a << shift) + half) // length, ((b << shift) + half) // length) for a, b in vector]


def unit_vector(vector: Sequence[Exact], bits: int) -> list[Pair]:
    """The vector over its length, times `2**bits`, to within 1 in each part. The vector must not be zero."""
    precision = bits + len(vector).bit_length() + 8
    while True:
        found = [rounded(x, precision) for x in vector]
        # Each part is within 2, which turns a vector this long by less than 0.2 of the last bit.
        if squared_length(found) >= len(vector) << 2 * (bits + 5):
            return of_length(found, bits)
        precision *= 2


def times_root(vector: Sequence[Exact], weight: Real, bits: int) -> list[Pair]:
    """The vector times `sqrt(weight) * 2**bits`, to within 1 in each part."""
    largest = max((sum(map(abs, rounded(x, 0))) for x in vector), default=0) + abs(scaled(weight, 0)) + 6
    # The entries and the root are each within 2 at this precision, and neither is larger than `largest`.
    precision = bits + largest.bit_length() + 4
    root, shift = isqrt(max(scaled(weight, 2 * precision), 0)), 2 * precision - bits
    half, parts = 1 << shift - 1, (rounded(x, precision) for x in vector)
    return [(a * root + half >> shift, b * root + half >> shift) for a, b in parts]


def decimal_text(value: Pair, bits: int, places: int) -> str:
    """`value / 2**bits` as text that the number parser reads, to the nearest `10**-places` in each part."""
    parts = []
    for part in value:
        digits = str((abs(part) * 10**places + (1 << bits - 1)) >> bits).rjust(places + 1, "0")
        parts.append(f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip("."))
    real = f"-{parts[0]}" if value[0] < 0 and parts[0] != "0" else parts[0]
    return real if parts[1] == "0" else f"{real} {'-' if value[1] < 0 else '+'} {parts[1]}*i"

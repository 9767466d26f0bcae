"""Exact numbers as Gaussian integers, with a proved bound on the error."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt

from concordant_core._numbers.exact import Exact, rounded
from concordant_core._numbers.gaussian.rays import Pair


def squared_length(vector: Sequence[Pair]) -> int:
    return sum([a * a + b * b for a, b in vector])


def direction(vector: Sequence[Exact], bits: int) -> list[Pair]:
    """A vector that differs from a positive multiple of this one by at most `2**-bits` of its own length.

    The vector must not be zero.
    """
    scale = bits + len(vector).bit_length() + 8
    while True:
        found = [rounded(x, scale) for x in vector]
        if squared_length(found) >= (8 * len(vector)) << 2 * bits:
            return found
        scale *= 2


def of_length(vector: Sequence[Pair], bits: int) -> list[Pair]:
    """The multiple with the length `2**bits`, to within 2 in each part. The vector must be at least that long."""
    length = isqrt(squared_length(vector))
    return [((a << bits) // length, (b << bits) // length) for a, b in vector]


def decimal_text(value: Pair, bits: int, places: int) -> str:
    """`value / 2**bits` as text that the number parser reads, to the nearest `10**-places` in each part."""
    parts = []
    for part in value:
        digits = str((abs(part) * 10**places + (1 << bits - 1)) >> bits).rjust(places + 1, "0")
        parts.append(f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip("."))
    real = f"-{parts[0]}" if value[0] < 0 and parts[0] != "0" else parts[0]
    return real if parts[1] == "0" else f"{real} {'-' if value[1] < 0 else '+'} {parts[1]}*i"

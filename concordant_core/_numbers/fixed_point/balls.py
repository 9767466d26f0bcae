"""Complex balls in fixed point. A ball holds every number within `radius` of its centre, all times `2**-bits`."""

from __future__ import annotations

from math import isqrt
from typing import NamedTuple


class TooCoarse(ArithmeticError):
    """A ball that must miss zero does not, at this precision."""


class Ball(NamedTuple):
    real: int
    imag: int
    radius: int

    def times(self, other: Ball, bits: int) -> Ball:
        (a, b, r), (c, d, s) = self, other
        spread = (abs(a) + abs(b)) * s + (abs(c) + abs(d)) * r + r * s
        return Ball((a * c - b * d) >> bits, (a * d + b * c) >> bits, (spread >> bits) + 3)

    def inverse(self, bits: int) -> Ball:
        """Of a real number."""
        least = abs(self.real) - self.radius
        if least <= 0:
            raise TooCoarse
        return Ball((1 << 2 * bits) // self.real, 0, (self.radius << 2 * bits) // (least * least) + 2)

    def root(self, bits: int) -> Ball:
        """Of a positive number."""
        least = self.real - self.radius
        if least <= 0:
            raise TooCoarse
        return Ball(isqrt(self.real << bits), 0, (self.radius << bits) // isqrt(least << bits) + 2)

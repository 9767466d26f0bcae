"""Quotients that stay undivided."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from fractions import Fraction

from concordant_core._numbers.exact import Exact, Scalar, phases_of, size_of, times_i


class Ratio(Exact):
    """A quotient of two sums of phases that is not known to be such a sum."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Exact, bottom: Exact) -> None:
        self.top, self.bottom = top, bottom

    def __add__(self, other: Scalar) -> Exact:
        if isinstance(other, Ratio):
            if self.bottom == other.bottom:
                return (self.top + other.top) / self.bottom
            return (self.top * other.bottom + other.top * self.bottom) / (self.bottom * other.bottom)
        return (self.top + self.bottom * other) / self.bottom if self._is_sum(other) else other + self

    def __mul__(self, other: Scalar) -> Exact:
        if isinstance(other, Ratio):
            return self.top * other.top / (self.bottom * other.bottom)
        return self.top * other / self.bottom if self._is_sum(other) else other * self

    def _is_sum(self, other: Scalar) -> bool:
        """Numbers of other kinds know how to combine with a quotient."""
        return not isinstance(other, Exact) or type(other) is type(self.top)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __hash__(self) -> int:
        return hash((self.top, self.bottom))

    def __str__(self) -> str:
        return f"({self.top})/({self.bottom})"

    def conjugate(self) -> Exact:
        return self.top.conjugate() / self.bottom.conjugate()

    def rational(self) -> Fraction | None:
        return None  # Division cancels a rational multiple.

    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        top, bottom, precision = self.top, self.bottom, bits + 16
        if (mirror := bottom.conjugate()) != bottom:
            top, bottom = top * mirror, bottom * mirror
        while True:
            below = bottom.bounds(precision)
            if below[0] > 0 or below[1] < 0:
                ends = [a / b for a in top.bounds(precision) for b in below]
                if (max(ends) - min(ends)) * 2**bits <= 1:
                    return min(ends), max(ends)
            precision *= 2

    def _inverse(self) -> Exact:
        return self.bottom / self.top

    def _times_i(self) -> Exact:
        return times_i(self.top) / self.bottom

    def _size(self) -> int:
        return max(size_of(self.top), size_of(self.bottom))

    def _phases(self) -> Collection[Hashable]:
        return [*phases_of(self.top), *phases_of(self.bottom)]

"""A matrix over Q(i) as two FLINT integer matrices over one denominator."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from operator import index
from typing import Any

from flint import fmpz_mat

from concordant_core.interfaces.fields import Element, Gaussians

# FLINT keeps 62 bits in a word, so it multiplies numbers of up to this many at full speed, reduced or not.
_SHORT_BITS = 31


class Pair:
    """`(real + i*imag) / denominator`.

    FLINT multiplies small matrices in less time than it takes to fill or read one. So a part that is zero is never
    filled or read, and `_flat` keeps the entries once they are known. Fractions are reduced only at that time.
    """

    __slots__ = ("_flat", "denominator", "imag", "real")

    def __init__(self, real: Any, imag: Any, denominator: int, flat: Gaussians | None = None) -> None:
        self.real, self.imag, self.denominator, self._flat = real, imag, denominator, flat

    @staticmethod
    def of(rows: int, columns: int, entries: Gaussians) -> Pair:
        real, imag, denominator = entries
        first = fmpz_mat(rows, columns, real) if any(real) else fmpz_mat(rows, columns)
        second = fmpz_mat(rows, columns, imag) if any(imag) else fmpz_mat(rows, columns)
        return Pair(first, second, denominator, entries)

    def __add__(self, other: Pair) -> Pair:
        a, b = self.denominator, other.denominator
        if a == b:
            return Pair(self.real + other.real, self.imag + other.imag, a)
        common = gcd(a, b)
        a, b = a // common, b // common
        return Pair(self.real * b + other.real * a, self.imag * b + other.imag * a, a * b * common)

    def __sub__(self, other: Pair) -> Pair:
        a, b = self.denominator, other.denominator
        if a == b:
            return Pair(self.real - other.real, self.imag - other.imag, a)
        common = gcd(a, b)
        a, b = a // common, b // common
        return Pair(self.real * b - other.real * a, self.imag * b - other.imag * a, a * b * common)

    def __matmul__(self, other: Pair) -> Pair:
        a, b, c, d = self.real, self.imag, other.real, other.imag
        denominator = self.denominator * other.denominator
        if not b:
            return Pair(a * c, a * d, denominator)
        if not d:
            return Pair(a * c, b * c, denominator)
        return Pair(a * c - b * d, a * d + b * c, denominator)

    def times(self, numerator: int, denominator: int) -> Pair:
        common = gcd(numerator, self.denominator)
        numerator, denominator = numerator // common, self.denominator // common * denominator
        if numerator == 1:
            return Pair(self.real, self.imag, denominator, self._flat and self._flat._replace(denominator=denominator))
        return Pair(self.real * numerator, self.imag * numerator, denominator)

    def scale(self, factor: Element) -> Pair:
        real, imag = factor
        c, d = real.numerator * imag.denominator, imag.numerator * real.denominator
        denominator = self.denominator * real.denominator * imag.denominator
        return Pair(self.real * c - self.imag * d, self.real * d + self.imag * c, denominator)

    def conjugate(self) -> Pair:
        return Pair(self.real, -self.imag, self.denominator)

    def adjoint(self) -> Pair:
        return Pair(self.real.transpose(), -self.imag.transpose(), self.denominator)

    def is_zero(self) -> bool:
        return not (self.real or self.imag)

    def take(self, indices: Sequence[int], rows: int, columns: int) -> Pair:
        real, imag, denominator = self.integers()
        # The closing zero is what the index -1 takes.
        real, imag = [*real, 0], [*imag, 0]
        return Pair.of(rows, columns, Gaussians([real[k] for k in indices], [imag[k] for k in indices], denominator))

    def support(self) -> list[int]:
        real, imag = self._flat[:2] if self._flat else (self.real.entries(), self.imag.entries())
        return [k for k, x in enumerate(real) if x or imag[k]]

    def integers(self) -> Gaussians:
        if self._flat is None:
            real = list(map(index, self.real.entries()))
            imag = list(map(index, self.imag.entries())) if self.imag else [0] * len(real)
            if self.denominator >> _SHORT_BITS and (common := gcd(self.denominator, *real, *imag)) > 1:
                real, imag = [x // common for x in real], [x // common for x in imag]
                self.real, self.imag = self.real / common, self.imag / common
                self.denominator //= common
            self._flat = Gaussians(real, imag, self.denominator)
        return self._flat

    def entries(self) -> list[Element]:
        real, imag, denominator = self.integers()
        return [(Fraction(a, denominator), Fraction(b, denominator)) for a, b in zip(real, imag, strict=True)]

    def rref(self) -> tuple[Pair, list[int]]:
        """FLINT eliminates by Bareiss's method. A complex row is two real ones: itself, and i times itself."""
        rows, columns, width = self.real.nrows(), self.real.ncols(), 2 if self.imag else 1
        matrix = self.real
        if self.imag:
            pairs = list(zip(*self.integers()[:2], strict=True))
            flat = [x for pair in pairs for x in pair] + [x for a, b in pairs for x in (-b, a)]
            matrix = fmpz_mat(2 * rows, 2 * columns, flat)
        reduced, denominator, rank = matrix.rref()
        kept = [list(map(int, row)) for row in reduced.tolist()[:rank:width]]
        pivots = [row.index(next(filter(None, row))) // width for row in kept]
        flat = [x for row in kept for x in row]
        common = gcd(int(denominator), *flat) * (1 if denominator > 0 else -1)
        flat = [x // common for x in flat] + [0] * ((rows - len(kept)) * columns * width)
        imag = flat[1::2] if self.imag else [0] * len(flat)
        return Pair.of(rows, columns, Gaussians(flat[::width], imag, int(denominator) // common)), pivots

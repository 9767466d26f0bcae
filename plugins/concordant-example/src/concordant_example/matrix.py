"""Matrices of Gaussian rationals. An entry is a pair of fractions: its real and imaginary parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from concordant_core.interfaces.fields import Element

ZERO = (Fraction(0), Fraction(0))


def dot(left: Sequence[Element], right: Sequence[Element]) -> Element:
    real, imag = ZERO
    for (a, b), (c, d) in zip(left, right, strict=True):
        real, imag = real + a * c - b * d, imag + a * d + b * c
    return real, imag


@dataclass(frozen=True)
class Matrix:
    flat: list[Element]
    columns: int

    def rows(self) -> list[list[Element]]:
        return [self.flat[k : k + self.columns] for k in range(0, len(self.flat), self.columns)]

    def __add__(self, other: Matrix) -> Matrix:
        return Matrix([(a + c, b + d) for (a, b), (c, d) in zip(self.flat, other.flat, strict=True)], self.columns)

    def __matmul__(self, other: Matrix) -> Matrix:
        columns = [other.flat[k :: other.columns] for k in range(other.columns)]
        return Matrix([dot(row, column) for row in self.rows() for column in columns], other.columns)

    def scale(self, factor: Element) -> Matrix:
        return Matrix([dot([x], [factor]) for x in self.flat], self.columns)

    def conjugate(self) -> Matrix:
        return Matrix([(a, -b) for a, b in self.flat], self.columns)

    def take(self, indices: Sequence[int], rows: int, columns: int) -> Matrix:
        return Matrix([ZERO if k < 0 else self.flat[k] for k in indices], columns)

    def entries(self) -> list[Element]:
        return list(self.flat)

    def is_zero(self) -> bool:
        return all(x == ZERO for x in self.flat)

    def rref(self) -> tuple[Matrix, list[int]]:
        rows, pivots = [Matrix(row, self.columns) for row in self.rows()], list[int]()
        for column in range(self.columns):
            found = next((r for r in range(len(pivots), len(rows)) if rows[r].flat[column] != ZERO), None)
            if found is not None:
                a, b = rows[found].flat[column]
                top = rows.pop(found).scale((a / (a * a + b * b), -b / (a * a + b * b)))
                rows = [row + top.scale((-row.flat[column][0], -row.flat[column][1])) for row in rows]
                rows.insert(len(pivots), top)
                pivots.append(column)
        return Matrix([x for row in rows for x in row.flat], self.columns), pivots

"""One front for exact matrices, whichever store holds them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, Protocol

from concordant_core._algebra.elimination import null_space
from concordant_core._algebra.extensions import Extension
from concordant_core._algebra.tower import Tower
from concordant_core._base.errors import LimitError
from concordant_core._numbers.exact import Exact, Scalar
from concordant_core._numbers.gaussian.rationals import Gaussians, from_parts, over, values_of
from concordant_core._numbers.sums.phases import PhaseSum, as_exact
from concordant_core._numbers.vectors import Vector, total


class Maker(Protocol):
    """What a matrix needs of the algebra that made it."""

    tower: Tower

    def matrix(self, rows: Sequence[Sequence[Scalar]]) -> Matrix: ...

    def gaussian(self, rows: int, columns: int, entries: Gaussians) -> Matrix: ...

    def identity(self, size: int) -> Matrix: ...


@lru_cache(maxsize=256)
def _transposing(rows: int, columns: int) -> tuple[int, ...]:
    return tuple(r * columns + c for c in range(columns) for r in range(rows))


class Matrix:
    """An immutable exact matrix, with `+`, `-`, `@`, and `*` by a number. Made by an `Algebra`.

    Numbers that no small field holds, such as `exp(i*pi/2^47)`, stay sparse sums in the core's own store.
    """

    __slots__ = ("_algebra", "_extension", "_store", "shape")

    def __init__(self, algebra: Maker, extension: Extension | None, store: Any, shape: tuple[int, int]) -> None:
        self._algebra, self._extension, self._store, self.shape = algebra, extension, store, shape

    def __add__(self, other: Matrix) -> Matrix:
        assert self.shape == other.shape
        extension, left, right = self._beside(other)
        return Matrix(self._algebra, extension, left + right, self.shape)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + other * -1

    def __matmul__(self, other: Matrix) -> Matrix:
        assert self.shape[1] == other.shape[0]
        extension, left, right = self._beside(other)
        return Matrix(self._algebra, extension, left @ right, (self.shape[0], other.shape[1]))

    def __mul__(self, factor: Scalar) -> Matrix:
        value = as_exact(factor)
        try:
            extension = self._joined(self._algebra.tower.holding([value]))
        except LimitError:
            extension = None
        store = self._store_in(extension).scale(extension.embed(value) if extension else value)
        kind = type(self) if extension is self._extension else Matrix
        return kind(self._algebra, extension, store, self.shape)

    def take(self, indices: Sequence[int], rows: int, columns: int) -> Matrix:
        """The matrix whose k-th entry, row by row, is this one's `indices[k]`-th, or zero for -1."""
        return type(self)(self._algebra, self._extension, self._store.take(indices, rows, columns), (rows, columns))

    def conjugate(self) -> Matrix:
        """The complex conjugate of each entry."""
        return type(self)(self._algebra, self._extension, self._store.conjugate(), self.shape)

    def adjoint(self) -> Matrix:
        """The conjugate transpose."""
        rows, columns = self.shape
        return self.take(_transposing(rows, columns), columns, rows).conjugate()

    def is_zero(self) -> bool:
        """Whether every entry is zero."""
        return bool(self._store.is_zero())

    def support(self) -> list[int]:
        """The indices of the entries that are not zero, row by row."""
        return [k for k, x in enumerate(self._store.entries()) if (any(x) if self._extension else x)]

    def commutes(self, other: Matrix) -> bool:
        """Whether `self @ other` equals `other @ self`."""
        return (self @ other - other @ self).is_zero()

    def trace(self) -> Exact:
        """The sum of the diagonal."""
        size = self.shape[0]
        return total(self.take(range(0, size * size, size + 1), 1, size).rows()[0])

    def rows(self) -> list[Vector]:
        """The entries, as exact numbers."""
        values, columns = self._values(), self.shape[1]
        return [tuple(values[k : k + columns]) for k in range(0, len(values), columns)]

    def integers(self) -> Gaussians | None:
        """The entries as integers, row by row, if the matrix is held over Q(i)."""
        if self._extension is None or self._extension.degree > 1:
            return None
        return from_parts(self._store.entries())

    def spanning_rows(self) -> list[Vector]:
        """Non-zero rows with the same span as this matrix's rows: a basis, wherever a field holds it."""
        if self._extension is None:
            return list(dict.fromkeys(row for row in self.rows() if any(row)))
        rows, columns = self.shape
        # A†A has the row space of A, and is far smaller when A is tall.
        reduced, pivots = self._reduced(self.adjoint() @ self if rows > 2 * columns else self)
        return reduced.take(range(len(pivots) * columns), len(pivots), columns).rows() if pivots else []

    def null_space(self) -> Matrix | None:
        """A matrix whose rows are a basis of the solutions of `self @ x == 0`, or `None` if only zero is one."""
        if self._extension is None:
            solutions = null_space(self.rows())
            return self._algebra.matrix(solutions) if solutions else None
        reduced, pivots = self._reduced(self)
        units, known, count = _solving(tuple(pivots), size := self.shape[1])
        if not count:
            return None
        return self._algebra.identity(1).take(units, count, size) - reduced.take(known, count, size)

    def _reduced(self, matrix: Matrix) -> tuple[Matrix, list[int]]:
        store, pivots = matrix._store.rref()
        return type(matrix)(self._algebra, matrix._extension, store, matrix.shape), pivots

    def _values(self) -> list[Exact]:
        entries: list[Any] = self._store.entries()
        return list(map(self._extension.value, entries)) if self._extension else entries

    def _joined(self, other: Extension | None) -> Extension | None:
        if self._extension is None or other is None:
            return None
        try:
            return self._algebra.tower.join(self._extension, other)
        except LimitError:
            return None

    def _beside(self, other: Matrix) -> tuple[Extension | None, Any, Any]:
        common = self._joined(other._extension)
        return common, self._store_in(common), other._store_in(common)

    def _store_in(self, extension: Extension | None) -> Any:
        if extension is self._extension:
            return self._store
        if extension is None or self._extension is None:
            return self._algebra.tower.store(None, self._values(), self.shape)
        lifted = [extension.lift(self._extension, x) for x in self._store.entries()]
        return self._algebra.tower.store(extension, lifted, self.shape)


@lru_cache(maxsize=256)
def _solving(pivots: tuple[int, ...], size: int) -> tuple[tuple[int, ...], tuple[int, ...], int]:
    """For each free column, where its solution has 1, and where it has minus an entry of the echelon form."""
    free = [c for c in range(size) if c not in pivots]
    units = tuple(0 if c == f else -1 for f in free for c in range(size))
    return units, tuple(pivots.index(c) * size + f if c in pivots else -1 for f in free for c in range(size)), len(free)


class GaussianMatrix(Matrix):
    """A matrix in a `GaussianStore`. Between two of them there is no field to choose and nothing to convert."""

    __slots__ = ()

    def __add__(self, other: Matrix) -> Matrix:
        if type(other) is not GaussianMatrix:
            return super().__add__(other)
        return GaussianMatrix(self._algebra, self._extension, self._store + other._store, self.shape)

    def __sub__(self, other: Matrix) -> Matrix:
        if type(other) is not GaussianMatrix:
            return super().__sub__(other)
        return GaussianMatrix(self._algebra, self._extension, self._store - other._store, self.shape)

    def __matmul__(self, other: Matrix) -> Matrix:
        if type(other) is not GaussianMatrix:
            return super().__matmul__(other)
        shape = self.shape[0], other.shape[1]
        return GaussianMatrix(self._algebra, self._extension, self._store @ other._store, shape)

    def __mul__(self, factor: Scalar) -> Matrix:
        if type(factor) is PhaseSum:
            factor = factor.rational() or factor
        if type(factor) is not int and type(factor) is not Fraction:
            return super().__mul__(factor)
        store = self._store.times(factor.numerator, factor.denominator)
        return GaussianMatrix(self._algebra, self._extension, store, self.shape)

    def adjoint(self) -> Matrix:
        return GaussianMatrix(self._algebra, self._extension, self._store.adjoint(), self.shape[::-1])

    def support(self) -> list[int]:
        found: list[int] = self._store.support()
        return found

    def trace(self) -> Exact:
        (real, imag, denominator), step = self.integers(), self.shape[0] + 1
        return over(sum(real[::step]), sum(imag[::step]), denominator)

    def integers(self) -> Gaussians:
        found: Gaussians = self._store.integers()
        return found

    def _values(self) -> list[Exact]:
        return values_of(self.integers())

"""One front for exact matrices, whichever store holds them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from concordant_core._algebra.extensions import Extension
from concordant_core._algebra.sparse import SparseStore
from concordant_core._algebra.tower import Tower
from concordant_core._errors import LimitError
from concordant_core._numbers.exact import Exact, Scalar
from concordant_core._numbers.phases import ONE, as_exact
from concordant_core._numbers.vectors import Vector, standard_basis, total

if TYPE_CHECKING:
    from concordant_core._config import Config


class Algebra:
    """Makes matrices in the field backend of a config, and extends the field as they need."""

    def __init__(self, config: Config) -> None:
        self._tower = Tower(config)
        self._identities: dict[int, Matrix] = {}

    def matrix(self, rows: Sequence[Sequence[Scalar]]) -> Matrix:
        """The matrix with these rows."""
        values = [as_exact(x) for row in rows for x in row]
        return self._make(self._holding(values), values, (len(rows), len(rows[0])))

    def identity(self, size: int) -> Matrix:
        """The identity matrix."""
        if size not in self._identities:
            self._identities[size] = self.matrix(standard_basis(size))
        return self._identities[size]

    def eigenvalues(self, hermitian: Matrix) -> list[Exact]:
        """The distinct eigenvalues of a Hermitian matrix. Raises `LimitError` if they are out of reach."""
        rows, size = hermitian.rows(), hermitian.shape[0]
        if not any(x for r, row in enumerate(rows) for x in row[:r]):
            diagonal = [row[r] for r, row in enumerate(rows)]
            return [x for r, x in enumerate(diagonal) if x not in diagonal[:r]]
        # The characteristic polynomial from the traces of powers, by Newton's identities.
        traces, power = [hermitian.trace()], hermitian
        coefficients: list[Exact] = [ONE]
        for k in range(1, size + 1):
            coefficients.append(total(c * t for c, t in zip(coefficients[::-1], traces, strict=True)) / -k)
            power = power @ hermitian
            traces.append(power.trace())
        return self._tower.real_roots(coefficients[::-1])

    def _holding(self, values: Sequence[Exact]) -> Extension | None:
        try:
            return self._tower.holding(values)
        except LimitError:
            return None

    def _make(self, extension: Extension | None, values: Sequence[Exact], shape: tuple[int, int]) -> Matrix:
        if extension is None:
            return Matrix(self, None, SparseStore(list(values), shape[1]), shape)
        self._tower.calls["field"] += 1
        store = self._tower.field.matrix(extension.numbers, *shape, [extension.embed(x) for x in values])
        return Matrix(self, extension, store, shape)


class Matrix:
    """An immutable exact matrix, with `+`, `-`, `@`, and `*` by a number. Made by an `Algebra`.

    Numbers that no small field holds, such as `exp(i*pi/2^47)`, stay sparse sums in the core's own store.
    """

    def __init__(self, algebra: Algebra, extension: Extension | None, store: Any, shape: tuple[int, int]) -> None:
        self._algebra, self._extension, self._store, self.shape = algebra, extension, store, shape

    def __add__(self, other: Matrix) -> Matrix:
        assert self.shape == other.shape
        left, right = self._beside(other)
        return left._like(left._store + right._store)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + other * -1

    def __matmul__(self, other: Matrix) -> Matrix:
        assert self.shape[1] == other.shape[0]
        left, right = self._beside(other)
        return left._like(left._store @ right._store, (self.shape[0], other.shape[1]))

    def __mul__(self, factor: Scalar) -> Matrix:
        value = as_exact(factor)
        matrix = self if isinstance(factor, int) else self._into(self._joined(self._algebra._holding([value])))
        return matrix._like(matrix._store.scale(matrix._extension.embed(value) if matrix._extension else value))

    def take(self, indices: Sequence[int], rows: int, columns: int) -> Matrix:
        """The matrix whose k-th entry, row by row, is this one's `indices[k]`-th, or zero for -1."""
        return self._like(self._store.take(indices, rows, columns), (rows, columns))

    def conjugate(self) -> Matrix:
        """The complex conjugate of each entry."""
        return self._like(self._store.conjugate())

    def adjoint(self) -> Matrix:
        """The conjugate transpose."""
        rows, columns = self.shape
        return self.take([r * columns + c for c in range(columns) for r in range(rows)], columns, rows).conjugate()

    def is_zero(self) -> bool:
        """Whether every entry is zero."""
        return bool(self._store.is_zero())

    def commutes(self, other: Matrix) -> bool:
        """Whether `self @ other` equals `other @ self`."""
        return (self @ other - other @ self).is_zero()

    def trace(self) -> Exact:
        """The sum of the diagonal."""
        size = self.shape[0]
        return total(self.take(range(0, size * size, size + 1), 1, size)._values())

    def rows(self) -> list[Vector]:
        """The entries, as exact numbers."""
        values, columns = self._values(), self.shape[1]
        return [tuple(values[k : k + columns]) for k in range(0, len(values), columns)]

    def spanning_rows(self) -> list[Vector]:
        """Non-zero rows with the same span as this matrix's rows: a basis, wherever a field holds it."""
        if self._extension is None:
            return list(dict.fromkeys(row for row in self.rows() if any(row)))
        rows, columns = self.shape
        # A†A has the row space of A, and is far smaller when A is tall.
        square = self.adjoint() @ self if rows > 2 * columns else self
        reduced, pivots = square._store.rref()
        if not pivots:
            return []
        return square._like(reduced).take(range(len(pivots) * columns), len(pivots), columns).rows()

    def _pattern(self) -> list[list[bool]]:
        """Which entries are not zero."""
        flat, columns = list(map(any if self._extension else bool, self._store.entries())), self.shape[1]
        return [flat[k : k + columns] for k in range(0, len(flat), columns)]

    def _values(self) -> list[Exact]:
        entries: list[Any] = self._store.entries()
        return list(map(self._extension.value, entries)) if self._extension else entries

    def _like(self, store: Any, shape: tuple[int, int] | None = None) -> Matrix:
        return Matrix(self._algebra, self._extension, store, shape or self.shape)

    def _joined(self, other: Extension | None) -> Extension | None:
        if self._extension is None or other is None:
            return None
        return self._algebra._tower.join(self._extension, other)

    def _beside(self, other: Matrix) -> tuple[Matrix, Matrix]:
        common = self._joined(other._extension)
        return self._into(common), other._into(common)

    def _into(self, extension: Extension | None) -> Matrix:
        if extension is self._extension:
            return self
        if extension is None or self._extension is None:
            return self._algebra._make(None, self._values(), self.shape)
        entries: list[tuple[Fraction, ...]] = [extension.lift(self._extension, x) for x in self._store.entries()]
        store = self._algebra._tower.field.matrix(extension.numbers, *self.shape, entries)
        return Matrix(self._algebra, extension, store, self.shape)

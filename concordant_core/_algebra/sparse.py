"""Matrices of sparse sums of phases, for the angles that no number field of small degree holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from concordant_core._numbers.exact import Exact
from concordant_core._numbers.sums.phases import ZERO
from concordant_core._numbers.vectors import total


@dataclass(frozen=True)
class SparseStore:
    """Like a field's `Store`, with `Exact` entries and no elimination, which would need division."""

    values: list[Exact]
    columns: int

    def __add__(self, other: SparseStore) -> SparseStore:
        return SparseStore([a + b for a, b in zip(self.values, other.values, strict=True)], self.columns)

    def __matmul__(self, other: SparseStore) -> SparseStore:
        rows = [self.values[k : k + self.columns] for k in range(0, len(self.values), self.columns)]
        columns = [other.values[k :: other.columns] for k in range(other.columns)]
        products = [
            total(a * b for a, b in zip(row, column, strict=True) if a and b) for row in rows for column in columns
        ]
        return SparseStore(products, other.columns)

    def scale(self, factor: Exact) -> SparseStore:
        return SparseStore([x * factor for x in self.values], self.columns)

    def conjugate(self) -> SparseStore:
        return SparseStore([x.conjugate() for x in self.values], self.columns)

    def take(self, indices: Sequence[int], rows: int, columns: int) -> SparseStore:
        return SparseStore([ZERO if k < 0 else self.values[k] for k in indices], columns)

    def entries(self) -> list[Exact]:
        return self.values

    def is_zero(self) -> bool:
        return not any(self.values)

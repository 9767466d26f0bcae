"""Elimination with no field backend: for matrices that no field holds, and those too small to start one for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from concordant_core._numbers.exact import Exact, Scalar, tidy_inverse
from concordant_core._numbers.sums.phases import ONE, ZERO

# A row that is not divided by its pivot is as long as all the earlier ones together. For a few, that costs less.
_UNDIVIDED_ROWS = 4


def independent_rows(rows: Iterable[Sequence[Scalar]]) -> list[int]:
    """The indices of the rows that are no combination of those before them."""
    reduced: list[tuple[int, Sequence[Scalar]]] = []
    kept = []
    for index, given in enumerate(rows):
        vector = given
        for pivot, row in reduced:
            if factor := vector[pivot]:
                vector = [a * row[pivot] - b * factor for a, b in zip(vector, row, strict=True)]
        if any(vector):
            pivot, lead = next((k, x) for k, x in enumerate(vector) if x)
            inverse = _inverse(lead) if len(reduced) >= _UNDIVIDED_ROWS else None
            reduced.append((pivot, vector if inverse is None else [x * inverse for x in vector]))
            kept.append(index)
            if len(kept) == len(vector):
                break
    return kept


def _inverse(value: Scalar) -> Scalar | None:
    return tidy_inverse(value) if isinstance(value, Exact) else Fraction(1) / value


def null_space(matrix: Sequence[Sequence[Exact]]) -> list[list[Exact]]:
    """A basis of the solutions of `matrix @ x == 0`, by Bareiss's elimination and back-substitution."""
    rows, size = [list(row) for row in matrix if any(row)], len(matrix[0])
    echelon: list[tuple[int, list[Exact]]] = []
    previous: Exact = ONE
    for column in range(size):
        index = next((k for k, row in enumerate(rows) if row[column]), None)
        if index is None:
            continue
        top = rows.pop(index)
        echelon.append((column, top))
        # Each new entry is a minor of the matrix, so this division leaves no remainder.
        inverse = 1 / previous if rows else ONE
        rows = [[(top[column] * a - row[column] * b) * inverse for a, b in zip(row, top, strict=True)] for row in rows]
        rows, previous = [row for row in rows if any(row)], top[column]
    solutions = []
    for free in sorted(set(range(size)) - {column for column, _ in echelon}):
        solution: list[Exact] = [ONE if k == free else ZERO for k in range(size)]
        for column, row in reversed(echelon):
            if known := sum((a * x for a, x in zip(row, solution, strict=True) if x), ZERO):
                solution[column] = -known / row[column]
        solutions.append(solution)
    return solutions

"""Bareiss's fraction-free elimination, for the matrices that no field holds."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._numbers.exact import Exact
from concordant_core._numbers.sums.phases import ONE, ZERO


def null_space(matrix: Sequence[Sequence[Exact]]) -> list[list[Exact]]:
    """A basis of the solutions of `matrix @ x == 0`, by elimination and back-substitution."""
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

"""Bareiss's fraction-free elimination, which keeps the numbers polynomial in size."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core import Exact, exact


def null_space(matrix: Sequence[Sequence[Exact]]) -> list[list[Exact]]:
    """A basis of the solutions of `matrix @ x == 0`, by elimination and back-substitution."""
    zero, one = exact(0), exact(1)
    rows, size = [list(row) for row in matrix if any(row)], len(matrix[0])
    echelon: list[tuple[int, list[Exact]]] = []
    previous = one
    for column in range(size):
        index = next((k for k, row in enumerate(rows) if row[column]), None)
        if index is None:
            continue
        top = rows.pop(index)
        echelon.append((column, top))
        # Each new entry is a minor of the matrix, so this division leaves no remainder.
        inverse = 1 / previous if rows else one
        rows = [[(top[column] * a - row[column] * b) * inverse for a, b in zip(row, top, strict=True)] for row in rows]
        rows, previous = [row for row in rows if any(row)], top[column]
    solutions = []
    for free in sorted(set(range(size)) - {column for column, _ in echelon}):
        solution = [one if k == free else zero for k in range(size)]
        for column, row in reversed(echelon):
            if known := sum((a * x for a, x in zip(row, solution, strict=True) if x), zero):
                solution[column] = -known / row[column]
        solutions.append(solution)
    return solutions

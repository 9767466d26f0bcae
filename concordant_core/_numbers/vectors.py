"""Unnormalised vectors, dense or sparse, and orthogonal bases. Nothing here needs a square root."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import isqrt
from typing import TypeAlias, TypeVar

from concordant_core._base.errors import InputError
from concordant_core._numbers.exact import Exact, tidy_inverse
from concordant_core._numbers.sums.phases import ONE, ZERO, square_root

Entry = TypeVar("Entry")
Vector: TypeAlias = tuple[Exact, ...]
Basis: TypeAlias = tuple[Vector, ...]
# The non-zero entries of a vector, as (index, value) in order of index.
Sparse: TypeAlias = tuple[tuple[int, Exact], ...]


def total(values: Iterable[Exact]) -> Exact:
    return sum(values, ZERO)


def inner(left: Sequence[Exact], right: Sequence[Exact]) -> Exact:
    """`<left|right>`."""
    return total(a.conjugate() * b for a, b in zip(left, right, strict=True) if a and b)


def rows_of(entries: Sequence[Entry]) -> tuple[tuple[Entry, ...], ...]:
    """A square matrix that is given row by row in one list."""
    size = isqrt(len(entries))
    return tuple(tuple(entries[k : k + size]) for k in range(0, len(entries), size))


def sparse(vector: Sequence[Exact]) -> Sparse:
    return tuple([(k, x) for k, x in enumerate(vector) if x])


def dense(column: Sparse, size: int) -> Vector:
    entries = dict(column)
    return tuple([entries.get(k, ZERO) for k in range(size)])


def sparse_columns(rows: Sequence[Sequence[Exact]]) -> tuple[Sparse, ...]:
    return tuple(map(sparse, zip(*rows, strict=True)))


def squared_norm(column: Sparse) -> Exact:
    return total(x.conjugate() * x for _, x in column)


def inverse_root(norm: Exact) -> Exact | None:
    """One over the square root of a positive number, if that is rational and its root is short."""
    try:
        return None if (rational := norm.rational()) is None else square_root(1 / rational)
    except InputError:
        return None


def times(column: Sparse, factor: Exact) -> Sparse:
    return tuple([(index, entry * factor) for index, entry in column])


def tensor(left: Sparse, right: Sparse, right_size: int) -> Sparse:
    return tuple((j * right_size + k, a * b) for j, a in left for k, b in right)


def transformed(matrix: Sequence[Sparse], column: Sparse) -> Sparse:
    """A matrix, given by columns, times a vector."""
    result: dict[int, Exact] = {}
    for index, amplitude in column:
        for row, entry in matrix[index]:
            result[row] = result.get(row, ZERO) + entry * amplitude
    return tuple((row, result[row]) for row in sorted(result) if result[row])


def same_line(left: Sparse, right: Sparse) -> bool:
    """Whether two non-zero vectors are multiples of each other."""
    if len(left) != len(right) or any(a[0] != b[0] for a, b in zip(left, right, strict=True)):
        return False
    return all(a * right[0][1] == b * left[0][1] for (_, a), (_, b) in zip(left[1:], right[1:], strict=True))


def parallel(left: Sequence[Exact], right: Sequence[Exact]) -> bool:
    """The same for dense vectors."""
    return same_line(sparse(left), sparse(right))


@lru_cache(maxsize=64)
def standard_basis(dimension: int) -> Basis:
    return tuple(tuple(ONE if j == k else ZERO for j in range(dimension)) for k in range(dimension))


def tidy(vector: Sequence[Exact]) -> Vector:
    """The same line, with first non-zero entry 1 unless that would make the numbers longer."""
    entries = [entry for entry in vector if entry]
    if len(entries) == 1:
        return tuple(ONE if entry else ZERO for entry in vector)
    lead = entries[0]
    inverse = tidy_inverse(lead)
    if inverse is None:
        return tuple(vector)
    return tuple(entry * inverse for entry in vector)


def gram_schmidt(vectors: Iterable[Sequence[Exact]], most: int) -> list[Vector]:
    """Up to `most` orthogonal vectors spanning the same space, by the paper's lemma IV.3.

    Vectors that become zero are skipped, and no root is taken.
    """
    found: list[Vector] = []
    for vector in vectors:
        if len(found) == most:
            break
        for earlier in found:
            if overlap := inner(earlier, vector):
                norm = inner(earlier, earlier)
                vector = [norm * a - overlap * b for a, b in zip(vector, earlier, strict=True)]
        if any(vector):
            found.append(tidy(vector))
    return found


def overlap_probability(left: Vector, right: Vector) -> Exact:
    """`|<left|right>|^2` of the normalised vectors."""
    overlap = inner(left, right)
    return overlap and overlap * overlap.conjugate() / (inner(left, left) * inner(right, right))

"""Unnormalised vectors and orthogonal bases. Nothing here takes a square root."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from concordant_core._numbers.exact import Exact, tidy_inverse
from concordant_core._numbers.sums.phases import ONE, ZERO

Vector: TypeAlias = tuple[Exact, ...]
Basis: TypeAlias = tuple[Vector, ...]


def total(values: Iterable[Exact]) -> Exact:
    return sum(values, ZERO)


def inner(left: Sequence[Exact], right: Sequence[Exact]) -> Exact:
    """`<left|right>`."""
    return total(a.conjugate() * b for a, b in zip(left, right, strict=True) if a and b)


def parallel(left: Sequence[Exact], right: Sequence[Exact]) -> bool:
    """Whether two non-zero vectors span one line."""
    if any(bool(a) != bool(b) for a, b in zip(left, right, strict=True)):
        return False
    (first, second), *rest = ((a, b) for a, b in zip(left, right, strict=True) if a)
    return all(a * second == b * first for a, b in rest)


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

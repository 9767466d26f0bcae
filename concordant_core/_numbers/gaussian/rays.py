"""Rays: lines through the origin that hold a vector of Gaussian integers. A `Line` is the one form of each.

A basis of such lines needs no exact number until someone asks for its vectors.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, starmap
from math import gcd
from typing import TypeAlias

from concordant_core._numbers.gaussian.rationals import Gaussians, from_values, over
from concordant_core._numbers.vectors import Vector

Pair: TypeAlias = tuple[int, int]
# Real and imaginary parts with no common factor. The first entry that is not zero is real and positive.
Line: TypeAlias = tuple[Pair, ...]

_ZERO = (0, 0)


def line_through(vector: Sequence[Pair]) -> Line:
    """The line through a vector that is not zero."""
    if len(vector) == 2:
        (c, d), (a, b) = vector
        if not (length := c * c + d * d):
            return _ZERO, (1, 0)
        common = gcd(length, real := a * c + b * d, imag := b * c - a * d)
        return (length // common, 0), (real // common, imag // common)
    for c, d in vector:
        if c or d:
            break
    turned, common = [], 0
    for a, b in vector:
        turned.append(entry := (a * c + b * d, b * c - a * d))
        common = gcd(common, *entry)
    return tuple([(a // common, b // common) for a, b in turned])


def line_of(vector: Vector) -> Line | None:
    found = from_values(vector)
    return found and line_through(list(zip(found.real, found.imag, strict=True)))


def vector_of(line: Line) -> Vector:
    """The vector on the line whose first entry that is not zero is 1."""
    lead = next(a for a, _ in line if a)
    return tuple([over(a, b, lead) for a, b in line])


def overlap(left: Sequence[Pair], right: Sequence[Pair]) -> Pair:
    """`<left|right>`."""
    real = imag = 0
    for (a, b), (c, d) in zip(left, right, strict=True):
        real, imag = real + a * c + b * d, imag + a * d - b * c
    return real, imag


def are_orthogonal(lines: Sequence[Sequence[Pair]]) -> bool:
    return {_ZERO}.issuperset(starmap(overlap, combinations(lines, 2)))


def orthogonalised(vectors: Iterable[Sequence[Pair]], most: int, beside: Sequence[Line] = ()) -> list[Line]:
    """What `gram_schmidt` gives, as lines. They are also orthogonal to those `beside`."""
    found: list[Line] = []
    for vector in vectors:
        if len(found) == most:
            break
        for earlier in (*beside, *found):
            x, y = overlap(earlier, vector)
            if x or y:
                norm = overlap(earlier, earlier)[0]
                pairs = zip(vector, earlier, strict=True)
                vector = [(norm * a - x * c + y * d, norm * b - x * d - y * c) for (a, b), (c, d) in pairs]
        if vector.count(_ZERO) < len(vector):
            found.append(line_through(vector))
    return found


def completed(lines: Sequence[Line], old: tuple[Line, ...]) -> tuple[Line, ...]:
    """A basis with these orthogonal lines, and with as much of the old one as fits."""
    if lines[0] in old and set(lines).issubset(old):
        return old
    if len(old) == 2:
        (a, b), (c, d) = lines[0]
        return lines[0], line_through([(-c, d), (a, -b)])
    spare = [line for line in old if all(overlap(line, other) == _ZERO for other in lines)]
    axes = [[(int(j == k), 0) for j in range(len(old))] for k in range(len(old))]
    return (*lines, *orthogonalised([*spare, *axes], len(old) - len(lines), lines))


def tensor_rows(matrices: Sequence[Sequence[Sequence[Pair]]]) -> Sequence[Sequence[Pair]]:
    """The rows of the tensor product of matrices that are given by rows."""
    rows = matrices[0]
    for matrix in matrices[1:]:
        rows = [[(a * c - b * d, a * d + b * c) for a, b in row for c, d in other] for row in rows for other in matrix]
    return rows


def product_bras(bases: Sequence[Sequence[Line]]) -> Gaussians:
    """The matrix whose rows are the bras of a product basis."""
    rows = tensor_rows(bases[:-1]) if len(bases) > 1 else [[(1, 0)]]
    real, imag = [], []
    for row in rows:
        for line in bases[-1]:
            for a, b in row:
                for c, d in line:
                    real.append(a * c - b * d)
                    imag.append(-a * d - b * c)
    return Gaussians(real, imag, 1)

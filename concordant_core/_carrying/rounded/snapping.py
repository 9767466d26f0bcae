"""The nearby states in which qudits are classical, where a block's own miss that by a rounding.

Nothing here needs to be right: the caller takes the states only after it has bounded their distance from the old ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from concordant_core._carrying.rounded.states import BITS, Dense, distance
from concordant_core._numbers.fixed_point.rounding import of_length, squared_length
from concordant_core._numbers.gaussian.rays import Pair, overlap

_X: tuple[Dense, ...] = ((1, 0), (1, 0)), ((1, 0), (-1, 0))
_Y: tuple[Dense, ...] = ((1, 0), (0, 1)), ((1, 0), (0, -1))
# States are sorted by so many bits of their entries before they are compared.
_COARSE_BITS = 12


def snapped(vectors: Sequence[Dense], dims: Sequence[int], reach: Fraction) -> list[Dense] | None:
    """Each qudit that is within `reach` of being classical is exactly so, and states that are that near are equal."""
    factors: list[tuple[int, int, list[Dense]]] = []
    rests, stride = list(vectors), 1
    for dimension in reversed(dims):
        if found := _factored(rests, dimension, stride, reach):
            lines, rests = found
            factors.append((dimension, stride, lines))
        else:
            stride *= dimension
    if not factors:
        return None
    rests = _merged(rests, reach)
    for _, stride, lines in reversed(factors):
        rests = [_inserted(line, rest, stride) for line, rest in zip(lines, rests, strict=True)]
    assert len(rests[0]) == prod(dims)
    return rests


def _fibres(vector: Dense, dimension: int, stride: int) -> list[Dense]:
    """The qudit's vector for each value of the other digits."""
    span = dimension * stride
    return [vector[high + low : high + span : stride] for high in range(0, len(vector), span) for low in range(stride)]


def _inserted(line: Dense, rest: Dense, stride: int) -> Dense:
    parts = (rest[high : high + stride] for high in range(0, len(rest), stride))
    return tuple([(a * x - b * y, a * y + b * x) for part in parts for a, b in line for x, y in part])


def _factored(
    vectors: Sequence[Dense], dimension: int, stride: int, reach: Fraction
) -> tuple[list[Dense], list[Dense]] | None:
    """One qudit's vector in each state, all from one basis, and what remains of each state."""
    basis = _basis_with(max(_fibres(vectors[0], dimension, stride), key=squared_length), reach)
    lines, rests = [], []
    for vector in vectors:
        fibres = _fibres(vector, dimension, stride)
        parts = [tuple([overlap(line, fibre) for fibre in fibres]) for line in basis]
        weights = list(map(squared_length, parts))
        label = weights.index(max(weights))
        if sum(weights) - weights[label] > reach**2 * weights[label]:
            return None
        lines.append(basis[label])
        rests.append(_shortened(parts[label]))
    return lines, rests


def _basis_with(vector: Dense, reach: Fraction) -> Sequence[Dense]:
    """A named basis if the vector is near one. A qubit may have any other, of two vectors of one length."""
    standard = [tuple([(int(j == k), 0) for j in range(len(vector))]) for k in range(len(vector))]
    if len(vector) > 2:
        return standard
    for basis in (standard, _X, _Y):
        if any(distance(line, vector) <= reach for line in basis):
            return basis
    (a, b), (c, d) = vector = _shortened(vector)
    return vector, ((-c, d), (a, -b))


def _shortened(vector: Sequence[Pair]) -> Dense:
    """Nearly the same line, of length about `2**BITS`, with its first large entry positive."""
    sizes = [a * a + b * b for a, b in vector]
    least = max(sizes) * 5 // 7
    x, y = next(entry for entry, size in zip(vector, sizes, strict=True) if size >= least)
    return tuple(of_length([(a * x + b * y, b * x - a * y) for a, b in vector], BITS))


def _merged(vectors: Sequence[Dense], reach: Fraction) -> list[Dense]:
    if len(vectors[0]) == 1:
        return [((1, 0),)] * len(vectors)
    first: dict[tuple[int, ...], Dense] = {}
    # The offset keeps simple fractions away from the edges of the cells.
    offset, found = (1 << BITS - _COARSE_BITS) * 3 // 7, []
    for vector in vectors:
        like = first.setdefault(
            tuple([part + offset >> BITS - _COARSE_BITS for entry in vector for part in entry]), vector
        )
        found.append(like if like is vector or distance(like, vector) <= reach else vector)
    return found

"""Two blocks on one qudit that do not commute, which is why some classes have no product basis.

The search does without the finder, and so checks it. Over rounded states it proves discord with nothing multiplied out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from concordant_core._algebra.blocks import block_indices
from concordant_core._numbers.gaussian.rays import Pair
from concordant_core._numbers.sums.phases import ZERO
from concordant_core._numbers.vectors import Vector, total

if TYPE_CHECKING:
    from concordant_core._states.families import States

Classes: TypeAlias = tuple[tuple[int, ...], ...]
Branch: TypeAlias = tuple["States", Classes]


class Place(NamedTuple):
    """A block's class, counted through all the branches, and its row and column on the other qudits."""

    owner: int
    row: int
    column: int


class Clash(NamedTuple):
    qudit: int
    places: tuple[Place, Place]


class RoundedClash(NamedTuple):
    """A clash, and the precision that proved it."""

    clash: Clash
    bits: int


def owners(branches: Sequence[Branch]) -> list[tuple[States, tuple[int, ...]]]:
    return [(states, members) for states, classes in branches for members in classes]


def _indices(dims: tuple[int, ...], qudit: int) -> list[range]:
    """For each label of the other qudits, the indices that it has with each label of this one."""
    stride, size = prod(dims[qudit + 1 :]), dims[qudit]
    return [range(x, x + size * stride, stride) for x in range(prod(dims)) if x // stride % size == 0]


def exact_block(branches: Sequence[Branch], dims: tuple[int, ...], qudit: int, place: Place) -> list[Vector]:
    (states, members), indices = owners(branches)[place.owner], _indices(dims, qudit)
    columns = [dict(states.state(x)) for x in members]
    weighted = [(column, 1 / total(x * x.conjugate() for x in column.values())) for column in columns]
    return [
        tuple(
            total(v.get(r, ZERO) * v.get(c, ZERO).conjugate() * w for v, w in weighted) for c in indices[place.column]
        )
        for r in indices[place.row]
    ]


def _commute(left: Vector, right: Vector, size: int) -> bool:
    return not any(
        total(left[r * size + k] * right[k * size + c] - right[r * size + k] * left[k * size + c] for k in range(size))
        for r in range(size)
        for c in range(size)
    )


def exact_clash(branches: Sequence[Branch], dims: tuple[int, ...]) -> Clash | None:
    flat = [[x for row in states.projector(members).rows() for x in row] for states, members in owners(branches)]
    for qudit, size in enumerate(dims):
        indices, others = block_indices(dims, qudit), prod(dims) // size
        blocks: dict[Vector, Place] = {}
        for owner, entries in enumerate(flat):
            for k in range(others**2):
                block = tuple(entries[j] for j in indices[k * size**2 : (k + 1) * size**2])
                blocks.setdefault(block, Place(owner, *divmod(k, others)))
        spanning = branches[0][0].algebra.matrix(list(blocks)).spanning_rows()
        culprit = next((a for a, b in combinations(spanning, 2) if not _commute(a, b, size)), None)
        if culprit is not None:
            first = next(block for block in blocks if not _commute(block, culprit, size))
            second = next(block for block in blocks if not _commute(block, first, size))
            return Clash(qudit, (blocks[first], blocks[second]))
    return None


def rounded_clash(branches: Sequence[Branch], dims: tuple[int, ...], bits: int) -> RoundedClash | None:
    """A clash whose commutator is larger than rounding could make it. `None` proves nothing."""
    # A class has at most `size` states, and each is within 12·size of a true one.
    error = 64 * prod(dims) ** 2
    classes = _rounded_classes(branches, bits)
    # Small classes cost least, and make the plainest evidence.
    order = sorted(range(len(classes)), key=lambda owner: len(classes[owner]))
    searches = [_search(classes, order, dims, qudit, bits, error) for qudit in range(len(dims))]
    return next((clash for step in zip(*searches, strict=True) for clash in step if clash), None)


def rounded_blocks(branches: Sequence[Branch], dims: tuple[int, ...], clash: Clash, bits: int) -> list[list[Pair]]:
    """The two blocks, row by row and times `2**bits`."""
    classes, indices = _rounded_classes(branches, bits), _indices(dims, clash.qudit)
    return [
        [_entry(classes[owner], r, c, bits) for r in indices[row] for c in indices[column]]
        for owner, row, column in clash.places
    ]


def _rounded_classes(branches: Sequence[Branch], bits: int) -> list[list[list[Pair]]]:
    classes = []
    for states, found in branches:
        vectors = states.unit_vectors(bits)
        classes += [[vectors[x] for x in members] for members in found]
    return classes


def _search(
    classes: Sequence[Sequence[Sequence[Pair]]],
    order: Sequence[int],
    dims: tuple[int, ...],
    qudit: int,
    bits: int,
    error: int,
) -> Iterator[RoundedClash | None]:
    """One answer for each class. A block is first tried against one mixture of all those before it."""
    size, indices = dims[qudit], _indices(dims, qudit)
    seen: list[tuple[Place, list[Pair]]] = []
    mixture, weights = [(0, 0)] * size**2, 0

    def through(owner: int) -> RoundedClash | None:
        nonlocal mixture, weights
        for row, rows in enumerate(indices):
            for column, columns in enumerate(indices):
                place, block = (
                    Place(owner, row, column),
                    [_entry(classes[owner], r, c, bits) for r in rows for c in columns],
                )
                if _surely_clash(block, mixture, size, error * weights):
                    for earlier, other in seen:
                        if _surely_clash(other, block, size, error):
                            return RoundedClash(Clash(qudit, (earlier, place)), bits)
                seen.append((place, block))
                weight = pow(3, len(seen), 1009)
                mixture = [(a + weight * c, b + weight * d) for (a, b), (c, d) in zip(mixture, block, strict=True)]
                weights += weight
        return None

    return map(through, order)


def _entry(vectors: Sequence[Sequence[Pair]], row: int, column: int, bits: int) -> Pair:
    real = imag = 0
    for vector in vectors:
        (a, b), (c, d) = vector[row], vector[column]
        real, imag = real + a * c + b * d, imag + b * c - a * d
    return real >> bits, imag >> bits


def _surely_clash(left: Sequence[Pair], right: Sequence[Pair], size: int, error: int) -> bool:
    """Whether no matrices commute whose entries are within `error` of these."""
    largest = max([abs(a) + abs(b) for a, b in (*left, *right)])
    slack = 2 * size * error * (2 * largest + error)
    for r in range(size):
        for c in range(size):
            real = imag = 0
            for k in range(size):
                (a, b), (e, f) = left[r * size + k], right[k * size + c]
                (g, h), (m, n) = right[r * size + k], left[k * size + c]
                real, imag = real + a * e - b * f - g * m + h * n, imag + a * f + b * e - g * n - h * m
            if max(abs(real), abs(imag)) > slack:
                return True
    return False

"""Two blocks on one qudit that do not commute, which is why some classes have no product basis.

An operator is diagonal in some product basis just if, on each qudit, its blocks all commute. The search for two that
do not does without the finder, and so checks it. Over rounded states it proves discord with nothing multiplied out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import isqrt, prod
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from concordant_core._labels.digits import Labels, all_labels
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.gaussian.rays import Pair
from concordant_core._numbers.vectors import Vector, dense, squared_norm, total

if TYPE_CHECKING:
    from concordant_core._proof.bases.families import States

Classes: TypeAlias = tuple[tuple[int, ...], ...]
Branch: TypeAlias = tuple["States", Classes]


class Block(NamedTuple):
    """The part of operator number `owner` between two labels of the other qudits. It is a matrix on one qudit.

    Its `entries` come row by row. They are exact numbers, or pairs of integers if they are rounded.
    """

    owner: int
    row: Labels
    column: Labels
    entries: Sequence[Any]


class Clash(NamedTuple):
    """Two blocks on the qudit at `place` that do not commute."""

    place: int
    blocks: tuple[Block, Block]


def commute(left: Sequence[Exact], right: Sequence[Exact]) -> bool:
    """For two square matrices, given row by row."""
    size = isqrt(len(left))

    def entry(first: Sequence[Exact], second: Sequence[Exact], row: int, column: int) -> Exact:
        pairs = zip(first[row * size : (row + 1) * size], second[column::size], strict=True)
        return total(a * b for a, b in pairs if a and b)

    return all(entry(left, right, r, c) == entry(right, left, r, c) for r, c in product(range(size), repeat=2))


def _owners(branches: Sequence[Branch]) -> list[tuple[States, tuple[int, ...]]]:
    """The operators are the projectors of the classes, counted through all the branches."""
    return [(states, members) for states, classes in branches for members in classes]


def _fibres(dims: tuple[int, ...], place: int) -> dict[Labels, range]:
    """For each label of the other qudits, the indices that it has with each label of this one."""
    stride = prod(dims[place + 1 :])
    return {
        labels[:place] + labels[place + 1 :]: range(x, x + dims[place] * stride, stride)
        for x, labels in enumerate(all_labels(dims))
        if not labels[place]
    }


def exact_clash(branches: Sequence[Branch], dims: tuple[int, ...]) -> Clash | None:
    projectors = [states.projector(members).rows() for states, members in _owners(branches)]
    for place in range(len(dims)):
        fibres = _fibres(dims, place)
        blocks: dict[Vector, Block] = {}
        for (owner, projector), row, column in product(enumerate(projectors), fibres, fibres):
            entries = tuple(projector[r][c] for r in fibres[row] for c in fibres[column])
            blocks.setdefault(entries, Block(owner, row, column, entries))
        spanning = branches[0][0].algebra.matrix(list(blocks)).spanning_rows()
        culprit = next((a for a, b in combinations(spanning, 2) if not commute(a, b)), None)
        if culprit is not None:
            first = next(block for block in blocks if not commute(block, culprit))
            second = next(block for block in blocks if not commute(block, first))
            return Clash(place, (blocks[first], blocks[second]))
    return None


def exact_entries(branches: Sequence[Branch], dims: tuple[int, ...], place: int, block: Block) -> list[Exact]:
    """One block from the states themselves, which needs no field."""
    (states, members), fibres = _owners(branches)[block.owner], _fibres(dims, place)
    weighted = [(dense(column, states.size), 1 / squared_norm(column)) for column in map(states.state, members)]
    indices = product(fibres[block.row], fibres[block.column])
    return [total(v[r] * v[c].conjugate() * weight for v, weight in weighted) for r, c in indices]


def rounded_clash(branches: Sequence[Branch], dims: tuple[int, ...], bits: int) -> Clash | None:
    """A clash whose commutator is larger than rounding could make it. `None` proves nothing."""
    # A class has at most `size` states, and each is within 12·size of a true one.
    error = 64 * prod(dims) ** 2
    classes = _rounded_classes(branches, bits)
    # Small classes cost least, and make the plainest evidence.
    order = sorted(range(len(classes)), key=lambda owner: len(classes[owner]))
    searches = [_search(classes, order, dims, place, bits, error) for place in range(len(dims))]
    return next((clash for step in zip(*searches, strict=True) for clash in step if clash), None)


def rounded_entries(branches: Sequence[Branch], dims: tuple[int, ...], clash: Clash, bits: int) -> list[list[Pair]]:
    """The two blocks, times `2**bits`."""
    classes, fibres = _rounded_classes(branches, bits), _fibres(dims, clash.place)
    return [_entries(classes[owner], fibres[row], fibres[column], bits) for owner, row, column, _ in clash.blocks]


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
    place: int,
    bits: int,
    error: int,
) -> Iterator[Clash | None]:
    """One answer for each class. A block is first tried against one mixture of all those before it."""
    size, fibres = dims[place], _fibres(dims, place)
    seen: list[Block] = []
    mixture, weights = [(0, 0)] * size**2, 0

    def through(owner: int) -> Clash | None:
        nonlocal mixture, weights
        for row, column in product(fibres, repeat=2):
            block = Block(owner, row, column, entries := _entries(classes[owner], fibres[row], fibres[column], bits))
            if _surely_clash(entries, mixture, size, error * weights):
                for earlier in seen:
                    if _surely_clash(earlier.entries, entries, size, error):
                        return Clash(place, (earlier, block))
            seen.append(block)
            weight = pow(3, len(seen), 1009)
            mixture = [(a + weight * c, b + weight * d) for (a, b), (c, d) in zip(mixture, entries, strict=True)]
            weights += weight
        return None

    return map(through, order)


def _entries(vectors: Sequence[Sequence[Pair]], rows: range, columns: range, bits: int) -> list[Pair]:
    """These entries of the sum of the vectors' projectors."""
    found = []
    for row, column in product(rows, columns):
        real = imag = 0
        for vector in vectors:
            (a, b), (c, d) = vector[row], vector[column]
            real, imag = real + a * c + b * d, imag + b * c - a * d
        found.append((real >> bits, imag >> bits))
    return found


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

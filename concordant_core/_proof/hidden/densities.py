"""The product basis of some density matrices, or the reason that they have none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple, TypeVar

from concordant_core._circuit.quantum.channels import Density
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._labels.digits import Labels, all_labels
from concordant_core._numbers.exact import Scalar, times_i
from concordant_core._numbers.sums.phases import ZERO
from concordant_core._numbers.vectors import Vector, inner, parallel, total
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.hidden.marginals import Event
from concordant_core._states.bases import LocalBasis

Item = TypeVar("Item")


class Block(NamedTuple):
    """The part of density matrix number `owner` between two indices of the other qudits."""

    owner: int
    row: Labels
    column: Labels
    matrix: tuple[Vector, ...]


class Clash(NamedTuple):
    """Two blocks on the qudit at `place` that do not commute."""

    place: int
    blocks: tuple[Block, Block]


def mixture(weights: Distribution, states: Mapping[int, Density]) -> Density:
    found: Density = {}
    for label, state in states.items():
        for place, entry in state.items() if weights[label] else ():
            found[place] = found.get(place, ZERO) + entry * weights[label]
    return found


def independent(events: Sequence[Event]) -> list[Event]:
    """Some of the events, whose weights span those of all."""
    return _spanning([(event.weights, event) for event in events])


def _spanning(candidates: Sequence[tuple[Sequence[Scalar], Item]]) -> list[Item]:
    reduced: list[tuple[int, Sequence[Scalar]]] = []
    kept = []
    for vector, item in candidates:
        for pivot, row in reduced:
            if factor := vector[pivot]:
                vector = [a * row[pivot] - b * factor for a, b in zip(vector, row, strict=True)]
        if any(vector):
            reduced.append((next(k for k, x in enumerate(vector) if x), vector))
            kept.append(item)
            if len(kept) == len(vector):
                break
    return kept


def diagonalising(
    densities: Sequence[Density], old: Sequence[LocalBasis], finding: Finding
) -> list[LocalBasis] | Clash:
    """A basis for each qudit, the old one where that will do."""
    dims = tuple(basis.dimension for basis in old)
    blocks = [_blocks(densities, dims, place) for place in range(len(dims))]
    plain = [
        next((b for b in (basis, finding.table.standard(basis.dimension)) if _diagonalises(b, each)), None)
        for basis, each in zip(old, blocks, strict=True)
    ]
    for place, each in enumerate(blocks):
        for pair in () if plain[place] else combinations(each, 2):
            if _product(pair[0].matrix, pair[1].matrix) != _product(pair[1].matrix, pair[0].matrix):
                return Clash(place, pair)
    return [
        found or finding.eigenbasis([part for block in each for part in _hermitian_parts(block.matrix)], basis)
        for found, each, basis in zip(plain, blocks, old, strict=True)
    ]


def _blocks(densities: Sequence[Density], dims: tuple[int, ...], place: int) -> list[Block]:
    """Blocks that span all those on one qudit."""
    labels, size = all_labels(dims), dims[place]
    entries: dict[tuple[int, Labels, Labels], Density] = {}
    for owner, density in enumerate(densities):
        for (r, c), entry in density.items():
            row, column = (labels[k][:place] + labels[k][place + 1 :] for k in (r, c))
            entries.setdefault((owner, row, column), {})[labels[r][place], labels[c][place]] = entry
    every = (
        Block(*key, tuple(tuple(block.get((r, c), ZERO) for c in range(size)) for r in range(size)))
        for key, block in entries.items()
    )
    return _spanning([([x for row in block.matrix for x in row], block) for block in every])


def _diagonalises(basis: LocalBasis, blocks: Sequence[Block]) -> bool:
    for block in blocks:
        for vector in basis.vectors:
            moved = [total(a * b for a, b in zip(row, vector, strict=True)) for row in block.matrix]
            if any(moved) and not parallel(moved, vector):
                return False
    return True


def _product(left: Sequence[Vector], right: Sequence[Vector]) -> list[Vector]:
    columns = [[x.conjugate() for x in column] for column in zip(*right, strict=True)]
    return [tuple(inner(column, row) for column in columns) for row in left]


def _hermitian_parts(matrix: Sequence[Vector]) -> list[list[Vector]]:
    pairs = [[(x, matrix[c][r].conjugate()) for c, x in enumerate(row)] for r, row in enumerate(matrix)]
    return [[tuple(a + b for a, b in row) for row in pairs], [tuple(times_i(a - b) for a, b in row) for row in pairs]]

"""The product basis of some density matrices, or the two blocks that leave them none. Channels need this."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product

from concordant_core._algebra.elimination import independent_rows
from concordant_core._circuit.quantum.channels import Density
from concordant_core._labels.digits import Labels, all_labels
from concordant_core._numbers.exact import Exact, times_i
from concordant_core._numbers.sums.phases import ZERO
from concordant_core._numbers.vectors import Vector, parallel, rows_of, total
from concordant_core._proof.bases.clashes import Block, Clash, commute
from concordant_core._proof.bases.finding import Finding
from concordant_core._states.bases import LocalBasis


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
        for first, second in () if plain[place] else combinations(each, 2):
            if not commute(first.entries, second.entries):
                return Clash(place, (first, second))
    return [
        found or finding.eigenbasis([part for block in each for part in _hermitian_parts(block)], basis)
        for found, each, basis in zip(plain, blocks, old, strict=True)
    ]


def _blocks(densities: Sequence[Density], dims: tuple[int, ...], place: int) -> list[Block]:
    """Blocks that span all those on one qudit."""
    labels, size = all_labels(dims), dims[place]
    entries: dict[tuple[int, Labels, Labels], dict[Labels, Exact]] = {}
    for owner, density in enumerate(densities):
        for (r, c), entry in density.items():
            row, column = (labels[k][:place] + labels[k][place + 1 :] for k in (r, c))
            entries.setdefault((owner, row, column), {})[labels[r][place], labels[c][place]] = entry
    every = [
        Block(*key, [block.get(cell, ZERO) for cell in product(range(size), repeat=2)])
        for key, block in entries.items()
    ]
    return [every[k] for k in independent_rows(block.entries for block in every)]


def _diagonalises(basis: LocalBasis, blocks: Sequence[Block]) -> bool:
    for block in blocks:
        for vector in basis.vectors:
            moved = [total(a * b for a, b in zip(row, vector, strict=True)) for row in rows_of(block.entries)]
            if any(moved) and not parallel(moved, vector):
                return False
    return True


def _hermitian_parts(block: Block) -> list[list[Vector]]:
    matrix = rows_of(block.entries)
    pairs = [[(x, matrix[c][r].conjugate()) for c, x in enumerate(row)] for r, row in enumerate(matrix)]
    return [[tuple(a + b for a, b in row) for row in pairs], [tuple(times_i(a - b) for a, b in row) for row in pairs]]

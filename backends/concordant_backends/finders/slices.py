"""The finder `slices`: a product basis exists just if each qudit's blocks commute."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod

from concordant_core import LimitError, exact
from concordant_core.interfaces.finders import Algebra, Matrix, block_indices


class Slices:
    def find(self, projectors: Sequence[Matrix], dims: tuple[int, ...], algebra: Algebra) -> list[list[Matrix]] | None:
        # Every qudit is tested before any root is taken, so that discord never waits on a large field.
        families = []
        for qudit, dimension in enumerate(dims):
            others = prod(dims) // dimension
            cut = [p.take(block_indices(dims, qudit), others * others, dimension**2) for p in projectors]
            blocks = _spanning_blocks(cut, dimension, algebra)
            if not _all_commute(blocks, dimension, algebra):
                return None
            # Partial traces have whole eigenvalues, and most often settle the basis with no extension.
            tracer = algebra.matrix([[int(k % (others + 1) == 0) for k in range(others * others)]])
            traces = [(tracer @ rows).take(range(dimension**2), dimension, dimension) for rows in cut]
            families.append(traces + blocks)
        return [_joint_eigenspaces(family, algebra) for family in families]


def _spanning_blocks(cut: list[Matrix], dimension: int, algebra: Algebra) -> list[Matrix]:
    rows = algebra.matrix([row for blocks in cut for row in blocks.spanning_rows()] or [[0] * dimension**2])
    return [
        algebra.matrix([row[k : k + dimension] for k in range(0, dimension**2, dimension)])
        for row in rows.spanning_rows()
    ]


def _all_commute(blocks: list[Matrix], dimension: int, algebra: Algebra) -> bool:
    if dimension == 2:
        # What commutes with a 2 × 2 matrix that is not scalar is a polynomial in it.
        first = next((block for block in blocks if not _scalar_on(block, algebra.identity(2))), None)
        return first is None or all(first.commutes(block) for block in blocks)
    return all(a.commutes(b) for a, b in combinations(blocks, 2))


def _scalar_on(block: Matrix, space: Matrix) -> bool:
    part = block @ space
    return (part * space.trace() - space * part.trace()).is_zero()


def _hermitian_parts(blocks: list[Matrix]) -> Iterator[Matrix]:
    for block in blocks:
        yield block + block.adjoint()
        yield (block - block.adjoint()) * exact("i")


def _joint_eigenspaces(blocks: list[Matrix], algebra: Algebra) -> list[Matrix]:
    dimension = blocks[0].shape[0]
    identity = algebra.identity(dimension)
    spaces = [identity]
    out_of_reach: list[tuple[Matrix, LimitError]] = []
    for hermitian in _hermitian_parts(blocks):
        if len(spaces) == dimension:
            return spaces
        if all(_scalar_on(hermitian, space) for space in spaces):
            continue
        try:
            values = algebra.eigenvalues(hermitian)
        except LimitError as error:
            out_of_reach.append((hermitian, error))
            continue
        finer = []
        for value in values:
            projector = identity
            for other in values:
                if other is not value:
                    projector = projector @ (hermitian - identity * other)
            projector = projector * (
                1 / prod((value - other for other in values if other is not value), start=exact(1))
            )
            finer += [part for space in spaces if not (part := space @ projector).is_zero()]
        spaces = finer
    for hermitian, cause in out_of_reach:
        if not all(_scalar_on(hermitian, space) for space in spaces):
            raise cause
    return spaces

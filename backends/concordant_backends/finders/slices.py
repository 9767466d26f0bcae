"""The finder `slices`: a product basis exists just if each qudit's blocks commute."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement
from math import prod

from concordant_core import LimitError, exact
from concordant_core.interfaces.finders import Algebra, Matrix, block_indices

_I = exact("i")


class Slices:
    hermitian = True

    def find(self, projectors: Sequence[Matrix], dims: tuple[int, ...], algebra: Algebra) -> list[list[Matrix]] | None:
        # Every qudit is tested before any root is taken, so that discord seldom waits on a large field.
        qudits, unsettled = [], []
        for place in range(len(dims)):
            qudits.append(qudit := _Qudit(projectors, dims, place, algebra))
            if (first := next(qudit.splitters(), None)) is not None:
                if not qudit.commutes(first):
                    return None
                unsettled.append((qudit, first))
        return [qudit.spaces for qudit in qudits] if all(qudit.settle(first) for qudit, first in unsettled) else None


class _Qudit:
    """One qudit's `spaces`, which are split until every block is a multiple of the identity on each."""

    def __init__(self, operators: Sequence[Matrix], dims: tuple[int, ...], place: int, algebra: Algebra) -> None:
        self._operators, self._dims, self._place, self._algebra = operators, dims, place, algebra
        self._size = dims[place]
        indices, self._tracer = _upper_blocks(algebra, dims, place)
        self._cuts = [x.take(indices, self._tracer.shape[1], self._size**2) for x in operators]
        self.spaces = [algebra.identity(self._size)]

    def splitters(self) -> Iterator[Matrix]:
        """Hermitian combinations of the blocks, each of which splits some space."""
        size, area = self._size, self._size**2
        without_means = _without_means(self._algebra, *self.spaces)
        for cut in self._cuts:
            if (rest := cut @ without_means).is_zero():
                continue
            # The partial trace of a projector has whole eigenvalues, so it needs no extension. It goes first.
            if not (trace := self._tracer @ rest).is_zero():
                yield trace.take(range(area), size, size)
            for row_index in dict.fromkeys(k // area for k in rest.support()):
                block = rest.take(range(row_index * area, (row_index + 1) * area), size, size)
                if not (part := block + block.adjoint()).is_zero():
                    yield part
                if not (part := block - block.adjoint()).is_zero():
                    yield part * _I

    def commutes(self, hermitian: Matrix) -> bool:
        """Whether it commutes with every block. Two Hermitian matrices commute just if their product is Hermitian."""
        whole = prod(self._dims)
        beside = hermitian.take(_beside_identity(self._dims, self._place), whole, whole)
        return all(((product := beside @ x) - product.adjoint()).is_zero() for x in self._operators)

    def settle(self, first: Matrix) -> bool:
        """Split the spaces as far as the blocks do, unless they do not commute. `first` is known to commute."""
        out_of_reach = self._split(first)
        while len(self.spaces) < self._size:
            for splitter in self.splitters():
                if not self.commutes(splitter):
                    return False
                if not (out_of_reach := self._split(splitter)):
                    break
            else:
                if out_of_reach:
                    raise out_of_reach
                break
        return True

    def _split(self, hermitian: Matrix) -> LimitError | None:
        try:
            finer = self._algebra.eigenprojectors(hermitian)
        except LimitError as error:
            return error
        if len(self.spaces) > 1:
            finer = [part for space in self.spaces for other in finer if not (part := space @ other).is_zero()]
        self.spaces = finer
        return None


@lru_cache(maxsize=32)
def _upper_blocks(algebra: Algebra, dims: tuple[int, ...], place: int) -> tuple[list[int], Matrix]:
    """Indices for `take` of the blocks on and above the diagonal, and the row that sums those on it.

    The other blocks of a Hermitian operator are their adjoints.
    """
    indices, area, others = block_indices(dims, place), dims[place] ** 2, prod(dims) // dims[place]
    upper = list(combinations_with_replacement(range(others), 2))
    kept = [indices[(r * others + c) * area + k] for r, c in upper for k in range(area)]
    return kept, algebra.matrix([[int(r == c) for r, c in upper]])


@lru_cache(maxsize=32)
def _without_means(algebra: Algebra, *spaces: Matrix) -> Matrix:
    """The matrix that takes from a block, written as a row, its mean on each space."""
    found = algebra.identity(area := prod(spaces[0].shape))
    for space in spaces:
        row = space.take(range(area), 1, area)
        found -= row.adjoint() @ row * (1 / space.trace())
    return found


@lru_cache(maxsize=256)
def _beside_identity(dims: tuple[int, ...], place: int) -> tuple[int, ...]:
    """Indices for `take` that make a matrix on one qudit act on them all."""
    size, stride, dimension = prod(dims), prod(dims[place + 1 :]), dims[place]
    parts = [(x // stride % dimension, x - x // stride % dimension * stride) for x in range(size)]
    return tuple(a * dimension + b if rest == other else -1 for a, rest in parts for b, other in parts)

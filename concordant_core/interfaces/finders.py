"""Local-basis finders: which product basis diagonalises these projectors?"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from concordant_core._algebra.algebra import Algebra
from concordant_core._algebra.blocks import block_indices
from concordant_core._algebra.matrices import Matrix
from concordant_core._numbers.vectors import gram_schmidt, inner

__all__ = ["Algebra", "Finder", "Matrix", "block_indices", "gram_schmidt", "inner"]


class Finder(Protocol):
    """A backend of the kind `finder`. The compiler checks its answers, so a fault cannot pass unseen.

    A finder that works for any Hermitian matrices may set the attribute `hermitian` to true. In place of
    orthogonal projectors it is then given one sum of them, each with a weight of its own.
    """

    def find(self, projectors: Sequence[Matrix], dims: tuple[int, ...], algebra: Algebra) -> list[list[Matrix]] | None:
        """For each qudit, the local projectors that all product bases of `projectors` have in common.

        These are the paper's X_k-unique basis: orthogonal, summing to the identity, and of rank above one
        just where the choice of basis is free. The answer is `None` if there is no product basis.
        """

"""The finder `lbf`: figure 1(ii) and lemmas IV.2 and IV.3 of arXiv:1507.07196."""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import lru_cache, reduce
from math import prod
from operator import add

from concordant_core import Exact, UndecidedError, exact
from concordant_core.interfaces.fields import Gaussians
from concordant_core.interfaces.finders import Algebra, Matrix, block_indices

_ATTEMPTS = 40
# The solutions form an algebra, and the least that is not commutative is that of the 2 × 2 matrices.
_LEAST_NOT_COMMUTATIVE = 4


class LocalBasisFinder:
    hermitian = True

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)

    def find(self, projectors: Sequence[Matrix], dims: tuple[int, ...], algebra: Algebra) -> list[list[Matrix]] | None:
        if not projectors:
            return [[algebra.identity(dimension)] for dimension in dims]
        solved = []
        for qudit, dimension in enumerate(dims):
            others = prod(dims) // dimension
            cuts = [p.take(block_indices(dims, qudit), others**2, dimension**2) for p in projectors]
            moments = reduce(add, [cut.adjoint() @ cut for cut in cuts])
            solutions = commuting_with(moments, dimension, algebra)
            if solutions.shape[0] < dimension:
                return None
            solved.append((moments, solutions))
        found = []
        for (moments, solutions), dimension in zip(solved, dims, strict=True):
            count, centre = solutions.shape[0], solutions
            if count == dimension**2:
                found.append([algebra.identity(dimension)])
                continue
            # The X_k-unique projectors are common to all solutions: they span the solutions' centre.
            if count >= _LEAST_NOT_COMMUTATIVE:
                centre = commuting_with(moments + solutions.adjoint() @ solutions, dimension, algebra)
            spaces = self._eigenprojectors(centre, dimension, algebra)
            # There is a basis of rank-one solutions just if every operator inside a space is a solution.
            if len(spaces) < dimension and sum(space.trace() ** 2 for space in spaces) != count:
                return None
            found.append(spaces)
        return found

    def _eigenprojectors(self, solutions: Matrix, dimension: int, algebra: Algebra) -> list[Matrix]:
        """Split the space by a random solution, and draw again if two eigenvalues coincide."""
        count = solutions.shape[0]
        for attempt in range(_ATTEMPTS):
            weights = [self._random.getrandbits(6 + attempt) for _ in range(count)]
            instance = algebra.gaussian(1, count, Gaussians(weights, [0] * count, 1)) @ solutions
            spaces = algebra.eigenprojectors(instance.take(range(dimension**2), dimension, dimension))
            if len(spaces) == count:
                return spaces
        raise UndecidedError(f"the finder lbf drew {_ATTEMPTS} degenerate solutions in a row; change its seed")


def commuting_with(moments: Matrix, dimension: int, algebra: Algebra) -> Matrix:
    """Rows that are a real basis of the Hermitian solutions of `[ρ, B] = 0` for all the blocks B.

    `moments` is the sum of `b†b`, where the row b has the entries of B. The adjoint of a block is a block, so the
    squares of the commutators add up to twice `tr(ρρQ - Σ ρBρB†)`, with `Q = Σ B†B`. The solutions are the null
    space of that form, which is written in the paper's integer basis matrices σ_l.
    """
    area, (diagonals, beside, crossed) = dimension**2, _arrangements(dimension)
    ones, sigmas, mirrored, transposed = _constants(algebra, dimension)
    squares = ones @ moments.take(diagonals, dimension, area)
    form = mirrored @ (squares.take(beside, area, area) - moments.take(crossed, area, area)) @ transposed
    solutions = (form + form.conjugate()).null_space()
    assert solutions is not None, "the identity is a solution"
    return solutions @ sigmas


@lru_cache(maxsize=16)
def _arrangements(d: int) -> tuple[list[int], list[int], list[int]]:
    """Indices for `take`: the terms of Q, then `ρ → ρQ` from Q, and `ρ → Σ BρB†` from the moments."""
    pairs = [(a, b) for a in range(d) for b in range(d)]
    return (
        [(k * d + a) * d * d + k * d + b for k in range(d) for a, b in pairs],
        [e * d + b if a == c else -1 for a, b in pairs for c, e in pairs],
        [(b * d + e) * d * d + a * d + c for a, b in pairs for c, e in pairs],
    )


@lru_cache(maxsize=16)
def _constants(algebra: Algebra, dimension: int) -> tuple[Matrix, Matrix, Matrix, Matrix]:
    """A row of ones, and the σ_l as the rows of a matrix, with its conjugate and its transpose."""
    i = exact("i")
    rows: list[list[Exact | int]] = []
    for a in range(dimension):
        for b in range(dimension):
            rows.append([0] * dimension**2)
            rows[-1][a * dimension + b] = 1 if a <= b else i
            rows[-1][b * dimension + a] = 1 if a <= b else -i
    sigmas = algebra.matrix(rows)
    return algebra.matrix([[1] * dimension]), sigmas, sigmas.conjugate(), sigmas.conjugate().adjoint()

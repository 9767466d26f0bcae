"""The finder `lbf`: figure 1(ii) and lemmas IV.2 and IV.3 of arXiv:1507.07196."""

from __future__ import annotations

import random
from collections.abc import Sequence
from math import prod

from concordant_backends.finders.elimination import null_space
from concordant_core import Exact, UndecidedError, exact
from concordant_core.interfaces.finders import Algebra, Matrix, gram_schmidt, inner

_ATTEMPTS = 40


class LocalBasisFinder:
    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)

    def find(self, projectors: Sequence[Matrix], dims: tuple[int, ...], algebra: Algebra) -> list[list[Matrix]] | None:
        found = []
        for qudit, dimension in enumerate(dims):
            equations = commutator_equations(projectors, dims, qudit, algebra)
            solutions = hermitian_solutions(equations, dimension, algebra)
            if len(solutions) < dimension:
                return None
            # The X_k-unique projectors are common to all solutions: they span the solutions' centre.
            equations += commutator_equations(solutions, (dimension,), 0, algebra)
            spaces = self._eigenprojectors(hermitian_solutions(equations, dimension, algebra), algebra)
            # There is a basis of rank-one solutions just if every operator inside a space is a solution.
            if sum(space.trace() ** 2 for space in spaces) != len(solutions):
                return None
            found.append(spaces)
        return found

    def _eigenprojectors(self, solutions: list[Matrix], algebra: Algebra) -> list[Matrix]:
        """Split the space by a random solution, and draw again if two eigenvalues coincide."""
        identity = algebra.identity(solutions[0].shape[0])
        for attempt in range(_ATTEMPTS):
            instance = identity * 0
            for solution in solutions:
                instance += solution * self._random.randrange(8 << attempt)
            values = algebra.eigenvalues(instance)
            if len(values) == len(solutions):
                return [_projector(null_space((instance - identity * v).rows()), algebra) for v in values]
        raise UndecidedError(f"the finder lbf drew {_ATTEMPTS} degenerate solutions in a row; change its seed")


def commutator_equations(operators: Sequence[Matrix], dims: tuple[int, ...], qudit: int, algebra: Algebra) -> Matrix:
    """The equations `[ρ ⊗ 1, P] = 0` on the entries of ρ, as their Gram matrix, which has the same solutions."""
    size, stride, dimension = prod(dims), prod(dims[qudit + 1 :]), dims[qudit]
    cells = [(a, b, r, c) for a in range(dimension) for b in range(dimension) for r in range(size) for c in range(size)]
    left = [(r + (b - a) * stride) * size + c if r // stride % dimension == a else -1 for a, b, r, c in cells]
    right = [r * size + c + (a - b) * stride if c // stride % dimension == b else -1 for a, b, r, c in cells]
    gram = algebra.identity(dimension**2) * 0
    for operator in operators:
        rows = operator.take(left, dimension**2, size**2) - operator.take(right, dimension**2, size**2)
        gram += rows @ rows.adjoint()
    return gram


def hermitian_solutions(equations: Matrix, dimension: int, algebra: Algebra) -> list[Matrix]:
    """A real basis of the Hermitian solutions, through the paper's integer basis matrices σ_l."""
    i = exact("i")
    sigmas: list[list[Exact | int]] = []
    for a in range(dimension):
        for b in range(dimension):
            sigmas.append([0] * dimension**2)
            sigmas[-1][a * dimension + b] = 1 if a <= b else i
            sigmas[-1][b * dimension + a] = 1 if a <= b else -i
    basis = algebra.matrix(sigmas)
    system = basis @ equations @ basis.adjoint()
    return [
        (algebra.matrix([coefficients]) @ basis).take(range(dimension**2), dimension, dimension)
        for coefficients in null_space((system + system.conjugate()).rows())
    ]


def _projector(vectors: list[list[Exact]], algebra: Algebra) -> Matrix:
    projector = algebra.identity(len(vectors[0])) * 0
    for vector in gram_schmidt(vectors, len(vectors)):
        column = algebra.matrix([[x] for x in vector])
        projector += column @ column.adjoint() * (1 / inner(vector, vector))
    return projector

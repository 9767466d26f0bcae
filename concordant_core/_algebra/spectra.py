"""Eigenvalues and eigenprojectors of Hermitian matrices."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import isqrt, prod
from operator import matmul

from concordant_core._algebra.matrices import Maker, Matrix
from concordant_core._algebra.tower import Tower
from concordant_core._numbers.exact import Exact, Scalar
from concordant_core._numbers.gaussian.rationals import Gaussians, are_gaussian
from concordant_core._numbers.sums.phases import ONE
from concordant_core._numbers.symbolic.surds import root_of, without_phase
from concordant_core._numbers.symbolic.symbols import symbols_allowed
from concordant_core._numbers.vectors import total


def eigenvalues(hermitian: Matrix, tower: Tower) -> Sequence[Scalar]:
    """Each distinct eigenvalue once."""
    rows, size = hermitian.rows(), hermitian.shape[0]
    if not any(x for r, row in enumerate(rows) for x in row[:r]):
        diagonal = [row[r] for r, row in enumerate(rows)]
        return [x for r, x in enumerate(diagonal) if x not in diagonal[:r]]
    if size == 2 and (symbols_allowed() or not are_gaussian([*rows[0], *rows[1]])):
        (a, b), (c, d) = rows
        if gap := (a == d and without_phase(b * 2)) or root_of((a - d) * (a - d) + b * c * 4):
            return [(a + d - gap) / 2, (a + d + gap) / 2]
    # The characteristic polynomial from the traces of powers, by Newton's identities.
    traces = [power.trace() for power in _powers(hermitian)]
    coefficients: list[Exact] = [ONE]
    for k in range(1, size + 1):
        coefficients.insert(0, total(c * t for c, t in zip(coefficients, traces, strict=False)) / -k)
    return tower.real_roots(coefficients)


def eigenprojectors(hermitian: Matrix, algebra: Maker) -> list[Matrix]:
    """Lagrange's interpolation: the projector for λ is the product of `(H - μ) / (λ - μ)` over the other μ."""
    values: Sequence[Scalar] | None = None
    if entries := hermitian.integers():
        if len(entries.real) == 4 and (pair := _qubit_projectors(entries)):
            return [algebra.gaussian(2, 2, each) for each in pair]
        hermitian *= entries.denominator
        values = _whole_eigenvalues(hermitian, algebra.tower)
    values, identity = values or eigenvalues(hermitian, algebra.tower), algebra.identity(hermitian.shape[0])
    found, rest = [], identity
    # The last projector is what the others leave.
    for value in values[:-1]:
        others = [other for other in values if other is not value]
        product = reduce(matmul, [hermitian - identity * other for other in others])
        gap = prod([value - other for other in others])
        found.append(product * (Fraction(1, gap) if isinstance(gap, int) else 1 / gap))
        rest -= found[-1]
    return [*found, rest]


def _powers(matrix: Matrix) -> list[Matrix]:
    powers = [matrix]
    while len(powers) < matrix.shape[0]:
        powers.append(powers[-1] @ matrix)
    return powers


def _qubit_projectors(entries: Gaussians) -> list[Gaussians] | None:
    """`(1 ∓ n·σ) / 2` for the direction n of a 2 × 2 matrix, if it has one and that is rational."""
    (a, x, _, d), (_, y, _, _), _ = entries
    z, x, y = a - d, 2 * x, 2 * y
    gap = isqrt(square := x * x + y * y + z * z)
    if not gap or gap * gap != square:
        return None
    return [
        Gaussians([gap - z, -x, -x, gap + z], [0, -y, y, 0], 2 * gap),
        Gaussians([gap + z, x, x, gap - z], [0, y, -y, 0], 2 * gap),
    ]


def _whole_eigenvalues(hermitian: Matrix, tower: Tower) -> list[int] | None:
    """The eigenvalues of a matrix of Gaussian integers, if they are rational, and so whole."""
    size = hermitian.shape[0]
    traces = []
    for power in _powers(hermitian):
        whole = power.integers()
        assert whole is not None
        traces.append(sum(whole.real[:: size + 1]) // whole.denominator)
    coefficients = [1]
    for k in range(1, size + 1):
        coefficients.insert(0, sum(c * t for c, t in zip(coefficients, traces, strict=False)) // -k)
    factors = tower.field.factor(tuple(coefficients))
    return [-factor[0] for factor in factors] if all(len(factor) == 2 for factor in factors) else None

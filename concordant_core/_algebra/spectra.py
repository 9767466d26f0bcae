"""Eigenvalues and eigenprojectors of Hermitian matrices."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import isqrt, prod
from operator import matmul

from concordant_core._algebra.matrices import Matrix
from concordant_core._algebra.tower import Tower
from concordant_core._numbers.exact import Exact, Scalar
from concordant_core._numbers.gaussians import Gaussians, are_gaussian
from concordant_core._numbers.phases import ONE
from concordant_core._numbers.surds import root_of, without_phase
from concordant_core._numbers.symbols import symbols_allowed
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


def eigenprojectors(hermitian: Matrix, identity: Matrix, tower: Tower) -> list[Matrix]:
    """Lagrange's interpolation: the projector for λ is the product of `(H - μ) / (λ - μ)` over the other μ."""
    values: Sequence[Scalar] | None = None
    if entries := hermitian.integers():
        hermitian *= entries.denominator
        values = _whole_eigenvalues(hermitian, entries, tower)
    values = values or eigenvalues(hermitian, tower)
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


def _whole_eigenvalues(hermitian: Matrix, entries: Gaussians, tower: Tower) -> list[int] | None:
    """The eigenvalues of a matrix of Gaussian integers, if they are rational, and so whole."""
    size, (real, imag, _) = hermitian.shape[0], entries
    if size == 2:
        square = (real[0] - real[3]) ** 2 + 4 * (real[1] ** 2 + imag[1] ** 2)
        gap, trace = isqrt(square), real[0] + real[3]
        return list({(trace - gap) // 2, (trace + gap) // 2}) if gap * gap == square else None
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

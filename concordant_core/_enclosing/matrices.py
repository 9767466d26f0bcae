"""The matrices of a tail's instructions in fixed point. Each part of an entry is within 2 of the truth."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from concordant_core._circuit.quantum.channels import Term
from concordant_core._circuit.quantum.gates import Sparse
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._enclosing.limbs import WIDTH, Matrix
from concordant_core._numbers.fixed_point.fixed import Rounded, times_root, unit
from concordant_core._numbers.sums.phases import ONE
from concordant_core._numbers.vectors import Basis
from concordant_core._states.columns import sparse

_SPARE_BITS = 32


def _matrix(columns: Sequence[Rounded], rows: int, limbs: int) -> Matrix:
    real, imag = np.zeros((2, rows, len(columns)), object)
    for place, column in enumerate(columns):
        for row, a, b in column:
            real[row, place], imag[row, place] = a, b
    return Matrix(real, imag, limbs)


@lru_cache(maxsize=4096)
def of_columns(columns: tuple[Sparse, ...], rows: int, limbs: int) -> Matrix:
    """With each column of length 1: a gate, or a state as one column."""
    return _matrix([unit(column, WIDTH * limbs) for column in columns], rows, limbs)


@lru_cache(maxsize=256)
def of_bras(basis: Basis, limbs: int) -> Matrix:
    columns: list[Rounded] = [[] for _ in basis]
    for outcome, vector in enumerate(basis):
        for k, a, b in unit(sparse(vector), WIDTH * limbs):
            columns[k].append((outcome, a, -b))
    return _matrix(columns, len(basis), limbs)


@lru_cache(maxsize=1024)
def of_roots(distribution: Distribution, limbs: int) -> Matrix:
    """One column, with the square root of each probability."""
    roots = [times_root([(k, ONE)], p, WIDTH * limbs)[0] for k, p in enumerate(distribution)]
    return _matrix([roots], len(roots), limbs)


@lru_cache(maxsize=1024)
def of_term(term: Term, limbs: int) -> Matrix:
    columns = [times_root(column, term.weight, WIDTH * limbs) for column in term.columns]
    return _matrix(columns, len(columns), limbs)


@lru_cache(maxsize=256)
def of_channel(terms: tuple[Term, ...], limbs: int) -> Matrix:
    """The channel as a matrix on the entries of a density matrix, row by row."""
    size, bits = len(terms[0].columns), WIDTH * limbs + _SPARE_BITS
    real, imag = np.zeros((2, size * size, size * size), object)
    for weight, columns in terms:
        entries = [(r, c, a, b) for c, column in enumerate(columns) for r, a, b in times_root(column, weight, bits)]
        for (r, c, a, b), (s, d, x, y) in product(entries, repeat=2):
            real[r * size + s, c * size + d] += a * x + b * y
            imag[r * size + s, c * size + d] += b * x - a * y
    scale = 1 << bits + _SPARE_BITS
    return Matrix(real // scale, imag // scale, limbs)

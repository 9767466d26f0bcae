"""Exact matrices in fixed point. Each part of an entry is within 2 of the truth."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import product

import numpy as np

from concordant_core._circuit.quantum.channels import Term
from concordant_core._numbers.exact import Exact, Real
from concordant_core._numbers.fixed_point.rounding import times_root, unit_vector
from concordant_core._numbers.gaussian.rays import Pair
from concordant_core._numbers.sums.phases import ONE
from concordant_core._numbers.vectors import Basis, Sparse, sparse
from concordant_core._simulator.fixed_point.limbs import WIDTH, Integers, Matrix

_SPARE_BITS = 32


def _parts(columns: Sequence[Sparse], rows: int, rounded: Callable[[list[Exact]], list[Pair]]) -> Integers:
    """An array with the axes part, row and column."""
    parts = np.zeros((2, rows, len(columns)), object)
    for place, column in enumerate(columns):
        for (row, _), entry in zip(column, rounded([x for _, x in column]), strict=True):
            parts[0, row, place], parts[1, row, place] = entry
    return parts


def unit_columns(columns: Sequence[Sparse], rows: int, bits: int) -> Integers:
    """Each column with the length `2**bits`."""
    return _parts(columns, rows, partial(unit_vector, bits=bits))


def _kraus(term: Term, bits: int) -> Integers:
    return _parts(term.columns, len(term.columns), partial(times_root, weight=term.weight, bits=bits))


@lru_cache(maxsize=4096)
def of_columns(columns: tuple[Sparse, ...], rows: int, limbs: int) -> Matrix:
    """With each column of length 1: a gate, or a state as one column."""
    return Matrix(unit_columns(columns, rows, WIDTH * limbs), limbs)


@lru_cache(maxsize=256)
def of_bras(basis: Basis, limbs: int) -> Matrix:
    real, imag = unit_columns(list(map(sparse, basis)), len(basis), WIDTH * limbs)
    return Matrix(np.stack([real.T, -imag.T]), limbs)


@lru_cache(maxsize=1024)
def of_term(term: Term, limbs: int) -> Matrix:
    return Matrix(_kraus(term, WIDTH * limbs), limbs)


def of_root(probability: Real, limbs: int) -> Matrix:
    """The square root, as a matrix on no qudits."""
    return of_term(Term(probability, (((0, ONE),),)), limbs)


@lru_cache(maxsize=256)
def of_channel(terms: tuple[Term, ...], limbs: int) -> Matrix:
    """The channel as a matrix on the entries of a density matrix, row by row."""
    size, bits = len(terms[0].columns), WIDTH * limbs + _SPARE_BITS
    parts = np.zeros((2, size * size, size * size), object)
    for term in terms:
        real, imag = _kraus(term, bits)
        entries = [(r, c, real[r, c], imag[r, c]) for c, column in enumerate(term.columns) for r, _ in column]
        for (r, c, a, b), (s, d, x, y) in product(entries, repeat=2):
            parts[0, r * size + s, c * size + d] += a * x + b * y
            parts[1, r * size + s, c * size + d] += b * x - a * y
    return Matrix(parts // (1 << bits + _SPARE_BITS), limbs)

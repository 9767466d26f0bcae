"""Gates: a small matrix on the targets, and controls that stay symbolic."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import prod
from typing import TypeAlias

from concordant_core._errors import InputError
from concordant_core._limits import active_limits
from concordant_core._numbers.exact import Exact, phases_of
from concordant_core._numbers.phases import ONE, ZERO, square_root
from concordant_core._numbers.vectors import Vector, total

# The non-zero entries of a vector, as (index, value) in order of index.
Sparse: TypeAlias = tuple[tuple[int, Exact], ...]


@dataclass(frozen=True, eq=False, repr=False)
class Gate:
    """A matrix `M` with `M†M = norm`, applied where the controls have `control_values`.

    An operation lists its controls first and then its targets; the first target is the most
    significant digit. Gates compare by identity, so reuse one object for repeats of a gate.
    """

    name: str
    dims: tuple[int, ...]
    columns: tuple[Sparse, ...]
    norm: Exact = ONE
    control_values: tuple[int, ...] = ()

    @staticmethod
    def from_matrix(rows: Sequence[Sequence[Exact]], dims: Sequence[int], name: str = "matrix") -> Gate:
        """The gate with these rows: a unitary times any non-zero factor."""
        size = _checked_size(dims)
        if len(rows) != size or any(len(row) != size for row in rows):
            raise InputError(f"the matrix must be {size} by {size} for targets of dimensions {list(dims)}")
        return _matrix_gate(name, tuple(dims), tuple(map(tuple, rows)))

    @staticmethod
    def from_permutation(images: Sequence[int], dims: Sequence[int], name: str = "permutation") -> Gate:
        """The gate that takes each basis state `x` to `images[x]`."""
        size = _checked_size(dims)
        if any(type(image) is not int for image in images) or sorted(images) != list(range(size)):
            raise InputError(f"a permutation must list each of the numbers 0 to {size - 1} once")
        return _permutation_gate(name, tuple(dims), tuple(images))

    @cached_property
    def _longest(self) -> int:
        """The most phases in one entry."""
        return max(len(phases_of(x)) for column in self.columns for _, x in column)

    def controlled(self, values: Sequence[int]) -> Gate:
        """This gate with more controls, which come before its own."""
        return _controlled(self, tuple(values)) if values else self

    def rows(self) -> tuple[Vector, ...]:
        """The matrix on the targets, dense and not normalised."""
        columns = [dict(column) for column in self.columns]
        return tuple(tuple(column.get(row, ZERO) for column in columns) for row in range(len(columns)))

    def scale(self) -> Exact:
        """The positive number that the matrix is divided by to make it unitary."""
        norm = self.norm.rational()
        if norm is None:
            raise InputError(
                f"the factor sqrt({self.norm}) of this matrix is past the limit of exact square roots; "
                "give the matrix as a unitary"
            )
        return square_root(norm)

    def __repr__(self) -> str:
        return f"<Gate {self.name} on {list(self.dims)} with {len(self.control_values)} controls>"


def _checked_size(dims: Sequence[int]) -> int:
    active_limits().check("dimension", prod(dims), "the dimension of this gate")
    return prod(dims)


@lru_cache(maxsize=4096)
def _controlled(gate: Gate, values: tuple[int, ...]) -> Gate:
    return replace(gate, control_values=values + gate.control_values)


@lru_cache(maxsize=1024)
def _permutation_gate(name: str, dims: tuple[int, ...], images: tuple[int, ...]) -> Gate:
    return Gate(name, dims, tuple(((image, ONE),) for image in images))


def sparse_columns(rows: Sequence[Sequence[Exact]]) -> tuple[Sparse, ...]:
    return tuple(tuple((r, x) for r, x in enumerate(column) if x) for column in zip(*rows, strict=True))


@lru_cache(maxsize=1024)
def _matrix_gate(name: str, dims: tuple[int, ...], rows: tuple[Vector, ...]) -> Gate:
    columns = sparse_columns(rows)
    norm = total(x.conjugate() * x for _, x in columns[0])
    for j, column in enumerate(columns):
        mirrored = [(r, x.conjugate()) for r, x in column]
        for k in range(j, len(columns)):
            overlap = total(x * rows[r][k] for r, x in mirrored if rows[r][k])
            if not norm or overlap != (norm if j == k else ZERO):
                fault = (
                    f"columns {j} and {k} are not orthogonal"
                    if j != k
                    else f"columns 0 and {j} differ in length"
                    if norm
                    else "column 0 is zero"
                )
                raise InputError(
                    f"the matrix is not unitary, even up to a factor: {fault}. Decimals are read "
                    "exactly, so write 1/sqrt(2) for 0.7071"
                )
    return Gate(name, dims, columns, norm)

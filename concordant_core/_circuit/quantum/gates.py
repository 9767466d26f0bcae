"""Gates: a small matrix on the targets, and controls that stay symbolic."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain
from math import prod
from operator import mul

from concordant_core._algebra.starting import Starter
from concordant_core._base.errors import InputError
from concordant_core._base.limits import active_limits
from concordant_core._config.config import shared
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.gaussian.rationals import Gaussians, from_numerals, from_values, over, values_of
from concordant_core._numbers.gaussian.rays import are_orthogonal, overlap
from concordant_core._numbers.reading.parsing import Number, quantity
from concordant_core._numbers.sums.phases import ONE, ZERO, square_root
from concordant_core._numbers.vectors import Sparse, Vector, dense, rows_of, sparse_columns, squared_norm, total

# In this range it is quicker to multiply whole matrices than to pass over the entries that are not zero.
_DENSE_SIZES = range(4, 257)


@dataclass(frozen=True, eq=False, repr=False)
class Gate:
    """A matrix `M` with `M†M = norm`, applied where the controls have `control_values`.

    An operation lists its controls first and then its targets; the first target is the most
    significant digit. Gates compare by identity, so reuse one object for repeats of a gate.
    A gate is `rounded` if one of its angles is.
    """

    name: str
    dims: tuple[int, ...]
    columns: tuple[Sparse, ...]
    norm: Exact = ONE
    control_values: tuple[int, ...] = ()
    rounded: bool = False

    @staticmethod
    def from_matrix(rows: Sequence[Sequence[Exact]], dims: Sequence[int], name: str = "matrix") -> Gate:
        """The gate with these rows: a unitary times any non-zero factor."""
        _check_shape(rows, dims)
        entries = from_values([x for row in rows for x in row]) if len(rows) in _DENSE_SIZES else None
        if entries and _is_dense(entries, len(rows)):
            return _dense_gate(name, tuple(dims), entries)
        return _matrix_gate(name, tuple(dims), tuple(map(tuple, rows)))

    @staticmethod
    def from_permutation(images: Sequence[int], dims: Sequence[int], name: str = "permutation") -> Gate:
        """The gate that takes each basis state `x` to `images[x]`."""
        size = _checked_size(dims)
        if any(type(image) is not int for image in images) or sorted(images) != list(range(size)):
            raise InputError(f"a permutation must list each of the numbers 0 to {size - 1} once")
        return _permutation_gate(name, tuple(dims), tuple(images))

    def controlled(self, values: Sequence[int]) -> Gate:
        """This gate with more controls, which come before its own."""
        return _controlled(self, tuple(values)) if values else self

    def rows(self) -> tuple[Vector, ...]:
        """The matrix on the targets, dense and not normalised."""
        return tuple(zip(*(dense(column, len(self.columns)) for column in self.columns), strict=True))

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


class DenseGate(Gate):
    """A gate that keeps its `entries` as integers, row by row. Its columns are made only if they are asked for.

    A copy that `dataclasses.replace` makes has columns alone.
    """

    entries: Gaussians | None = None

    @staticmethod
    def of(name: str, dims: tuple[int, ...], entries: Gaussians, norm: Exact) -> DenseGate:
        gate = object.__new__(DenseGate)
        vars(gate).update(name=name, dims=dims, entries=entries, norm=norm, control_values=())
        return gate

    @cached_property
    def columns(self) -> tuple[Sparse, ...]:
        assert self.entries is not None
        return sparse_columns(rows_of(values_of(self.entries)))


def has_rounded(actions: Iterable[object]) -> bool:
    return any(isinstance(action, Gate) and action.rounded for action in actions)


def superposes(action: object) -> bool:
    """Whether it is a gate that takes some state of the computational basis to a sum of several."""
    return isinstance(action, Gate) and any(len(column) > 1 for column in action.columns)


def dense_entries(gate: Gate) -> Gaussians | None:
    return gate.entries if isinstance(gate, DenseGate) else None


def written_gate(rows: Sequence[Sequence[Number]], dims: Sequence[int], notes: list[str]) -> Gate:
    """The gate with a matrix as a user wrote it. `notes` is told how any rounded angle in it was read."""
    entries = from_numerals(list(chain.from_iterable(rows))) if len(rows) in _DENSE_SIZES else None
    if entries and _is_dense(entries, len(rows)):
        _check_shape(rows, dims)
        return _dense_gate("matrix", tuple(dims), entries)
    return Gate.from_matrix([[quantity(x, notes).number() for x in row] for row in rows], dims)


def _check_shape(rows: Sequence[Sequence[object]], dims: Sequence[int]) -> None:
    size = _checked_size(dims)
    if {len(rows), *map(len, rows)} != {size}:
        raise InputError(f"the matrix must be {size} by {size} for targets of dimensions {list(dims)}")


def _is_dense(entries: Gaussians, size: int) -> bool:
    """Whether a column has more than two entries on average, or more than one in a matrix smaller than 8."""
    return len(entries.real) - min(entries.real.count(0), entries.imag.count(0)) > size * min(size // 4, 2)


@lru_cache(maxsize=1024)
def _dense_gate(name: str, dims: tuple[int, ...], entries: Gaussians) -> Gate:
    size, (real, imag, denominator), starter = prod(dims), entries, shared(Starter)
    first = (*real[::size], *imag[::size])
    length = sum(map(mul, first, first))
    if starter and starter.pays(size):
        whole = starter.algebra.gaussian(size, size, Gaussians(real, imag, 1))
        unitary = (whole.adjoint() @ whole - starter.algebra.identity(size) * length).is_zero()
    else:
        columns = [list(zip(real[k::size], imag[k::size], strict=True)) for k in range(size)]
        unitary = all(overlap(column, column)[0] == length for column in columns) and are_orthogonal(columns)
    if not (length and unitary):
        # This names the fault.
        _matrix_gate(name, dims, rows_of(values_of(entries)))
    return DenseGate.of(name, dims, entries, over(length, 0, denominator**2))


def _checked_size(dims: Sequence[int]) -> int:
    active_limits().check("dimension", prod(dims), "the dimension of this gate")
    return prod(dims)


@lru_cache(maxsize=4096)
def _controlled(gate: Gate, values: tuple[int, ...]) -> Gate:
    return Gate(gate.name, gate.dims, gate.columns, gate.norm, values + gate.control_values, gate.rounded)


@lru_cache(maxsize=1024)
def _permutation_gate(name: str, dims: tuple[int, ...], images: tuple[int, ...]) -> Gate:
    return Gate(name, dims, tuple(((image, ONE),) for image in images))


@lru_cache(maxsize=1024)
def _matrix_gate(name: str, dims: tuple[int, ...], rows: tuple[Vector, ...]) -> Gate:
    columns = sparse_columns(rows)
    norm = squared_norm(columns[0])
    for j, column in enumerate(columns):
        mirrored = [(r, x.conjugate()) for r, x in column]
        for k in range(j, len(columns)):
            product = total(x * rows[r][k] for r, x in mirrored if rows[r][k])
            if not norm or product != (norm if j == k else ZERO):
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

"""A family of pure states, as one matrix in the field and as rounded unit vectors."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from math import prod
from typing import Any

from concordant_core._algebra.algebra import Algebra, diagonal
from concordant_core._algebra.matrices import Matrix
from concordant_core._algebra.tower import is_small_field
from concordant_core._circuit.quantum.gates import Gate, dense_entries
from concordant_core._labels.digits import all_labels
from concordant_core._numbers.exact import Exact, phases_of, simplest
from concordant_core._numbers.fixed_point.rounding import of_length, squared_length, unit_vector
from concordant_core._numbers.gaussian.rays import Line, Pair, product_bras, tensor_rows
from concordant_core._numbers.sums.phases import ONE
from concordant_core._numbers.symbolic.symbols import Symbolic
from concordant_core._numbers.vectors import (
    Sparse,
    dense,
    squared_norm,
    standard_basis,
    transformed,
)
from concordant_core._states.bases import LocalBasis
from concordant_core._states.columns import apply_rounded, entries_of, product_state

# The most phases in an entry of a state that is still worth writing out.
_SHORT = 16


class States(ABC):
    """`count` unnormalised states with `size` entries each. Nothing is multiplied out until it is asked for."""

    def __init__(self, algebra: Algebra, size: int, count: int) -> None:
        self.algebra, self.size, self.count = algebra, size, count

    @property
    @abstractmethod
    def matrix(self) -> Matrix:
        """The states as columns."""

    @property
    @abstractmethod
    def norms(self) -> Sequence[Any]:
        """The squared lengths of those columns: all integers, or all exact numbers."""

    @property
    @abstractmethod
    def in_small_field(self) -> bool:
        """Whether exact work on the matrix is quick."""

    @property
    @abstractmethod
    def are_short(self) -> bool:
        """Whether the states are short enough to write out."""

    @abstractmethod
    def state(self, index: int) -> Sparse: ...

    @abstractmethod
    def unit_vectors(self, bits: int) -> list[list[Pair]]:
        """The states with the length `2**bits`, each within `12 * size` of a true one."""

    def plainest_for(self, classes: Sequence[Sequence[int]]) -> States:
        """States that give these classes the same spans, and have shorter numbers if possible."""
        return self

    def are_orthogonal(self) -> bool:
        return len((self.matrix.adjoint() @ self.matrix).support()) == self.count

    def written_in(self, bases: Sequence[LocalBasis]) -> Matrix:
        """The states' components along a product basis, with a factor on each row."""
        return _basis_bras(self.algebra, bases) @ self.matrix

    def weighted(self, weights: Sequence[int]) -> Matrix:
        """The sum of the states' projectors, each times its weight."""
        return self.matrix @ diagonal(self.algebra, weights, self.norms) @ self.matrix.adjoint()

    def projector(self, members: Sequence[int]) -> Matrix:
        return self.weighted([int(x in members) for x in range(self.count)])


def _are_short(factors: Iterable[Iterable[Exact]]) -> bool:
    lengths = (max(_SHORT + 1 if isinstance(x, Symbolic) else len(phases_of(x)) for x in each) for each in factors)
    return prod(lengths) <= _SHORT


class ListedStates(States):
    def __init__(self, algebra: Algebra, columns: Sequence[Sparse], size: int) -> None:
        super().__init__(algebra, size, len(columns))
        self._columns = columns
        self._dense = [dense(column, size) for column in columns]

    @cached_property
    def matrix(self) -> Matrix:
        return self.algebra.matrix(list(zip(*self._dense, strict=True)))

    @cached_property
    def norms(self) -> Sequence[Exact]:
        return list(map(squared_norm, self._columns))

    @cached_property
    def in_small_field(self) -> bool:
        return is_small_field(x for column in self._columns for _, x in column)

    @property
    def are_short(self) -> bool:
        return _are_short([(x for column in self._columns for _, x in column)])

    def state(self, index: int) -> Sparse:
        return self._columns[index]

    def unit_vectors(self, bits: int) -> list[list[Pair]]:
        return [unit_vector(vector, bits) for vector in self._dense]


class BasisStates(States):
    """The states of a product basis, after a gate if one is given."""

    def __init__(self, algebra: Algebra, bases: Sequence[LocalBasis], gate: Gate | None) -> None:
        self._bases, self._gate, self._dims = bases, gate, tuple([basis.dimension for basis in bases])
        self._lines = tuple([basis.lines for basis in bases])
        super().__init__(algebra, size := prod(self._dims), size)

    @cached_property
    def matrix(self) -> Matrix:
        kets = _basis_bras(self.algebra, self._bases).adjoint()
        return _gate_matrix(self.algebra, self._gate) @ kets if self._gate else kets

    @cached_property
    def norms(self) -> Sequence[Any]:
        first = self._gate.norm if self._gate else ONE
        if all(self._lines):
            whole = 1 if first is ONE else simplest(first)
            norms: list[Any] = [first if isinstance(whole, Exact) or whole.denominator > 1 else whole.numerator]
            factors: list[Sequence[Any]] = [list(map(squared_length, lines)) for lines in self._lines]
        else:
            norms, factors = [first], [basis.norms for basis in self._bases]
        for lengths in factors:
            norms = [norm * length for norm in norms for length in lengths]
        return norms

    @cached_property
    def in_small_field(self) -> bool:
        if all(self._lines) and (self._gate is None or dense_entries(self._gate)):
            return True
        return is_small_field(x for entries in self._entries() for x in entries)

    @property
    def are_short(self) -> bool:
        return _are_short(self._entries())

    def state(self, index: int) -> Sparse:
        state = product_state([basis.vectors for basis in self._bases], all_labels(self._dims)[index])
        return transformed(self._gate.columns, state) if self._gate else state

    def unit_vectors(self, bits: int) -> list[list[Pair]]:
        # Each qudit turns a state by at most 2**-bits, and the gate by sqrt(size) times that.
        states = tensor_rows([[_finely(vector, bits) for vector in basis.vectors] for basis in self._bases])
        if self._gate:
            entries = _finely(entries_of(self._gate), bits)
            states = [apply_rounded(self._gate, entries, state) for state in states]
        return [of_length(state, bits) for state in states]

    def plainest_for(self, classes: Sequence[Sequence[int]]) -> States:
        # Any basis will do for a qudit whose label no class depends on.
        if self.in_small_field:
            return self
        labels, bases = all_labels(self._dims), list(self._bases)
        for qudit, dimension in enumerate(self._dims):
            rests = ({labels[x][:qudit] + labels[x][qudit + 1 :] for x in members} for members in classes)
            if sum(map(len, rests)) * dimension == self.size:
                bases[qudit] = LocalBasis(standard_basis(dimension), "Z")
        return BasisStates(self.algebra, bases, self._gate)

    def _entries(self) -> list[list[Exact]]:
        found = [[x for vector in basis.vectors for x in vector] for basis in self._bases]
        return [*found, entries_of(self._gate)] if self._gate else found


def _finely(vector: Sequence[Exact], bits: int) -> list[Pair]:
    """A multiple of the vector, turned by at most `2**-bits`."""
    return unit_vector(vector, bits + len(vector).bit_length())


def _basis_bras(algebra: Algebra, bases: Sequence[LocalBasis]) -> Matrix:
    """The matrix whose rows are the bras of a product basis."""
    if all(lines := tuple([basis.lines for basis in bases])):
        return line_bras(algebra, lines)
    rows: list[list[Exact]] = [[ONE]]
    for basis in bases:
        bras = [[x.conjugate() for x in vector] for vector in basis.vectors]
        rows = [[a * b for a in row for b in bra] for row in rows for bra in bras]
    return algebra.matrix(rows)


@lru_cache(maxsize=8)
def line_bras(algebra: Algebra, bases: tuple[tuple[Line, ...], ...]) -> Matrix:
    size = prod(map(len, bases))
    return algebra.gaussian(size, size, product_bras(bases))


@lru_cache(maxsize=32)
def _gate_matrix(algebra: Algebra, gate: Gate) -> Matrix:
    size, entries = prod(gate.dims), dense_entries(gate)
    return algebra.gaussian(size, size, entries) if entries else algebra.matrix(gate.rows())

"""Many states of the same qudits, as rows of one array in fixed point."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from math import isqrt, prod
from typing import Self

import numpy as np

from concordant_core._circuit.quantum.channels import Term
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._numbers.exact import Real
from concordant_core._numbers.fixed_point.rounding import scaled
from concordant_core._numbers.vectors import Basis, Sparse, standard_basis
from concordant_core._simulator.fixed_point import matrices
from concordant_core._simulator.fixed_point.limbs import (
    WIDTH,
    Integers,
    Limbs,
    Matrix,
    carried,
    from_limbs,
    squared_lengths,
    to_limbs,
)
from concordant_core._simulator.runs import Run
from concordant_core._simulator.store import Rows, Store

# A row whose parts are all this small may be nothing but rounding.
_NOISE = 2**10
# Up to this dimension a channel is one matrix on the entries of a density matrix.
_SMALL_CHANNEL = 4
# From so many amplitudes on, the product of a run of gates is worth making. It is made with so many more limbs.
_LARGE_STORE, _SPARE_LIMBS = 2**11, 2


def bits_of(limbs: int) -> int:
    """1 is `2**bits` in a state. Entries stay below 2, so their highest limb is as short as the others."""
    return WIDTH * limbs - 2


class FixedPoint(Store):
    """`data` has the axes limb, part (real and imaginary), one for each of `axes`, and row.

    `error` is in units of the last bit, in the norm that the kind of state keeps.
    """

    def __init__(self, data: Limbs, axes: Sequence[int] = (), error: int = 0) -> None:
        self.data, self.axes, self.error, self.limbs = data, list(axes), error, len(data)

    def __len__(self) -> int:
        return int(self.data.shape[-1])

    @property
    def one(self) -> int:
        return 1 << bits_of(self.limbs)

    @property
    def amplitudes(self) -> int:
        return prod(self.data.shape[2:])

    @abstractmethod
    def act(self, matrix: Matrix, sites: Sequence[int], controls: Mapping[int, int]) -> None:
        """Apply a matrix to these sites, where the controls have their values."""

    @abstractmethod
    def _split(self, site: int) -> None:
        """Take a site out, with a copy of the rows for each of its digits in turn."""

    @abstractmethod
    def _norm(self, parts: int) -> int:
        """A bound on the norm of an array with this many parts, each at most 1 in size."""

    def gate(self, gate: Gate, sites: Sequence[int]) -> None:
        matrix = matrices.of_columns(gate.columns, len(gate.columns), self.limbs)
        self.act(matrix, sites[len(gate.control_values) :], dict(zip(sites, gate.control_values, strict=False)))

    def run(self, run: Run) -> None:
        if len(run.gates) == 1 or self.amplitudes < _LARGE_STORE:
            super().run(run)
            return
        if self.limbs not in run.matrices:
            run.matrices[self.limbs] = _product(run, self.limbs)
        self.act(run.matrices[self.limbs], list(run.dims), {})

    def toss(self, probabilities: Sequence[Real]) -> None:
        self._copies((matrices.of_root(p, self.limbs) for p in probabilities), ())

    def measure(self, site: int, basis: Basis) -> None:
        if basis != standard_basis(len(basis)):
            self.act(matrices.of_bras(basis, self.limbs), [site], {})
        self._split(site)

    def picked(self, rows: Rows) -> Self:
        return type(self)(self.data.take(rows, axis=-1), self.axes, self.error)

    def keep(self, rows: Rows) -> None:
        self.data = self.data.take(rows, axis=-1)

    def replace(self, parts: Sequence[Self]) -> None:
        self.axes = parts[0].axes
        self.data = np.concatenate([part.arranged(self.axes) for part in parts], axis=-1)
        self.error += sum(part.error - self.error for part in parts)

    def prune(self) -> Rows:
        flat = self.data.reshape(self.limbs, -1, len(self))
        kept = np.flatnonzero(flat[:-1].any(axis=(0, 1)) | (np.abs(flat[-1]) > _NOISE).any(axis=0))
        if len(kept) < len(self):
            self.error += _NOISE * self._norm(2 * self.amplitudes)
            self.keep(kept)
        return kept

    def _copies(self, operators: Iterable[Matrix], sites: Sequence[int]) -> None:
        """A copy of the rows for each of these operators in turn."""
        parts = []
        for matrix in operators:
            parts.append(part := type(self)(self.data, self.axes, self.error))
            part.act(matrix, sites, {})
        self.replace(parts)

    def arranged(self, first: Sequence[int]) -> Limbs:
        """A view of the data with these axes before the others."""
        order = [*first, *(axis for axis in self.axes if axis not in first)]
        return self.data.transpose(0, 1, *(2 + self.axes.index(axis) for axis in order), -1)

    def multiply(self, matrix: Matrix, old: Sequence[int], new: Mapping[int, int]) -> None:
        """The matrix takes the `old` axes to `new` ones of these dimensions."""
        view = self.arranged(old)
        rest = view.shape[2 + len(old) :]
        result = matrix.times(view.reshape(self.limbs, 2, matrix.columns, prod(rest)))
        self.data = result.reshape(self.limbs, 2, *new.values(), *rest)
        self.axes = [*new, *(axis for axis in self.axes if axis not in old)]
        # Each entry of the matrix is off by less than 1 of the state's units, and the state's norm is below 4.
        self.error += 4 * matrix.rows * matrix.columns + matrix.slip * self._norm(2 * self.amplitudes)

    def _multiply_where(self, matrix: Matrix, axes: Sequence[int], controls: Mapping[int, int]) -> None:
        dims = {axis: self.data.shape[2 + self.axes.index(axis)] for axis in axes}
        if not controls:
            self.multiply(matrix, axes, dims)
            return
        view = self.data[:, :, *(controls.get(axis, slice(None)) for axis in self.axes)]
        others = [axis for axis in self.axes if axis not in controls]
        part = type(self)(view, others)
        part.multiply(matrix, axes, dims)
        view[...] = part.arranged(others)
        self.error += part.error


def _real(values: Integers, limbs: int) -> Limbs:
    return to_limbs(np.stack([values, values * 0]), limbs)


def _weights(probabilities: Collection[Real], bits: int) -> Integers:
    """Each times `2**bits`, to within 1."""
    return np.array([max(scaled(p, bits), 0) for p in probabilities], object)


class Vectors(FixedPoint):
    """Pure states. The error bounds the length of the difference, with all the rows as one vector.

    Where each row has the length 1 by itself, it bounds that of each row.
    """

    @staticmethod
    def certain(limbs: int) -> Vectors:
        return Vectors(_real(np.array([1 << bits_of(limbs)], object), limbs))

    @staticmethod
    def of(probabilities: Collection[Real], limbs: int) -> Vectors:
        """No qudits, and a row for each probability."""
        roots = np.array(list(map(isqrt, _weights(probabilities, 2 * bits_of(limbs)))), object)
        return Vectors(_real(roots, limbs), error=2 * isqrt(len(roots)) + 2)

    @staticmethod
    def of_states(states: Sequence[Sparse], dims: Mapping[int, int], limbs: int) -> Vectors:
        """A row of length 1 for each state of these sites."""
        size = prod(dims.values())
        data = to_limbs(matrices.unit_columns(states, size, bits_of(limbs)), limbs)
        return Vectors(data.reshape(limbs, 2, *dims.values(), len(states)), list(dims), isqrt(2 * size) + 1)

    def entries(self, sites: Sequence[int]) -> Integers:
        """The amplitudes with the axes part, index and row. The first of these sites is the highest digit."""
        return from_limbs(self.arranged(sites)).reshape(2, -1, len(self))

    def enter(self, state: Sparse, dims: Mapping[int, int]) -> None:
        self.multiply(matrices.of_columns((state,), prod(dims.values()), self.limbs), (), dims)

    def channel(self, terms: tuple[Term, ...], sites: Sequence[int]) -> None:
        self._copies((matrices.of_term(term, self.limbs) for term in terms), sites)

    def without_qudits(self) -> Densities:
        error = self.weight_error() // self.one + 1 + len(self)
        return Densities(_real(self.weights() // self.one, self.limbs), error=error)

    @property
    def scale(self) -> int:
        return self.one**2

    def weights(self) -> Integers:
        return squared_lengths(self.data.reshape(self.limbs, -1, len(self)))

    def weight_error(self) -> int:
        return self.error * (2 * self.one + self.error)

    def act(self, matrix: Matrix, sites: Sequence[int], controls: Mapping[int, int]) -> None:
        self._multiply_where(matrix, sites, controls)

    def _split(self, site: int) -> None:
        data = np.moveaxis(self.data, 2 + self.axes.index(site), -2)
        self.data = data.reshape(*data.shape[:-2], -1)
        self.axes = [axis for axis in self.axes if axis != site]

    def _norm(self, parts: int) -> int:
        return isqrt(parts) + 1


def _product(run: Run, limbs: int) -> Matrix:
    size, more = prod(run.dims.values()), limbs + _SPARE_LIMBS
    identity = _real(np.eye(size, dtype=object) * 2 ** bits_of(more), more)
    columns = Vectors(identity.reshape(more, 2, *run.dims.values(), size), list(run.dims))
    Store.run(columns, run)
    shift = bits_of(more) - WIDTH * limbs
    assert not columns.error >> shift
    return Matrix(columns.entries(list(run.dims)) >> shift, limbs)


class Densities(FixedPoint):
    """Density matrices, whose kets have the axis `site` and bras `~site`. The error bounds the sum of trace norms."""

    @staticmethod
    def of(probabilities: Collection[Real], limbs: int) -> Densities:
        """No qudits, and a row for each probability."""
        return Densities(_real(_weights(probabilities, bits_of(limbs)), limbs), error=len(probabilities))

    def enter(self, state: Sparse, dims: Mapping[int, int]) -> None:
        matrix = matrices.of_columns((state,), prod(dims.values()), self.limbs)
        self._on_both_sides(lambda: self.multiply(matrix, (), dims))

    def channel(self, terms: tuple[Term, ...], sites: Sequence[int]) -> None:
        if len(terms[0].columns) <= _SMALL_CHANNEL:
            self._multiply_where(matrices.of_channel(terms, self.limbs), [*sites, *(~site for site in sites)], {})
            return
        total = np.zeros_like(self.data)
        for term in terms:
            part = Densities(self.data, self.axes)
            part.act(matrices.of_term(term, self.limbs), sites, {})
            total += part.arranged(self.axes)
            self.error += part.error
        self.data = carried(total)

    def discard(self, site: int, basis: Basis) -> None:
        self.data = carried(self._diagonal(site).sum(axis=-1))

    def merge(self, keys: Rows) -> Rows:
        order = keys.argsort(kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        if len(starts) == len(self):
            return np.arange(len(self))
        self.data = carried(np.add.reduceat(self.data.take(order, axis=-1), starts, axis=-1))
        return order[starts]

    def growth(self, dimension: int) -> int:
        return dimension**2

    @property
    def scale(self) -> int:
        return self.one

    def weights(self) -> Integers:
        assert not self.axes
        # A weight below 0 is further from the truth than 0 is.
        return np.maximum(from_limbs(self.data[:, 0]), 0)

    def weight_error(self) -> int:
        return self.error

    def act(self, matrix: Matrix, sites: Sequence[int], controls: Mapping[int, int]) -> None:
        self._on_both_sides(lambda: self._multiply_where(matrix, sites, controls))

    def _on_both_sides(self, on_kets: Callable[[], None]) -> None:
        """What is done to the kets of the adjoint is done to the bras."""
        for _ in ("kets", "bras"):
            on_kets()
            self.data[:, 1] *= -1
            self.axes = [~axis for axis in self.axes]

    def _split(self, site: int) -> None:
        data = np.moveaxis(self._diagonal(site), -1, -2)
        self.data = np.array(data).reshape(*data.shape[:-2], -1)

    def _diagonal(self, site: int) -> Limbs:
        """Drop the site's axes, and return the data with its digit as a last axis."""
        found = self.data.diagonal(0, 2 + self.axes.index(site), 2 + self.axes.index(~site))
        self.axes = [axis for axis in self.axes if axis not in (site, ~site)]
        return found

    def _norm(self, parts: int) -> int:
        return parts

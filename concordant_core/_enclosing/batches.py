"""Many states of the same qudits, as rows of one array in fixed point.

States are not normalised: each has the probability of its branch. Gates, measurements and channels magnify no error,
so each product adds its own to `error`, which comes from rounding the matrix and rounding the result.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from math import isqrt, prod
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from concordant_core._circuit.quantum.channels import Term
from concordant_core._enclosing import matrices
from concordant_core._enclosing.limbs import (
    WIDTH,
    Integers,
    Limbs,
    Matrix,
    carried,
    from_limbs,
    squared_lengths,
    to_limbs,
)
from concordant_core._numbers.vectors import Basis, standard_basis

Rows: TypeAlias = NDArray[Any]
# A row whose parts are all this small may be nothing but rounding.
_NOISE = 2**10
# Up to this dimension a channel is one matrix on the entries of a density matrix.
_SMALL_CHANNEL = 4


def one(limbs: int) -> int:
    """What stands for 1 in a state. Entries stay below 2, so their highest limb is as short as the others."""
    return 1 << WIDTH * limbs - 2


class Batch(ABC):
    """`data` has the axes limb, part (real and imaginary), one for each of `axes`, and row.

    `error` is in units of the last bit, in the norm that the kind of state keeps.
    """

    def __init__(self, data: Limbs, axes: Sequence[int] = (), error: int = 0) -> None:
        self.data, self.axes, self.error, self.limbs = data, list(axes), error, len(data)

    def __len__(self) -> int:
        return int(self.data.shape[-1])

    @property
    def entries(self) -> int:
        """The complex numbers in all the rows."""
        return prod(self.data.shape[2:])

    @abstractmethod
    def act(self, matrix: Matrix, sites: Sequence[int], controls: Mapping[int, int]) -> None:
        """Apply a matrix to these sites, where the controls have their values."""

    @abstractmethod
    def enter(self, state: Matrix, dims: Mapping[int, int]) -> None:
        """Add these sites in a pure state."""

    @abstractmethod
    def split(self, site: int) -> None:
        """Take a site out, with a copy of the rows for each of its digits in turn."""

    @abstractmethod
    def weights(self) -> tuple[Integers, int]:
        """The probability of each row, times the second number."""

    @abstractmethod
    def weight_error(self) -> int:
        """A bound on the errors of all the `weights` together."""

    @abstractmethod
    def _norm(self, parts: int) -> int:
        """A bound on the norm of an array with this many parts, each at most 1 in size."""

    def turn(self, site: int, basis: Basis) -> None:
        """Make the site's digits the results of a measurement in this basis."""
        if basis != standard_basis(len(basis)):
            self.act(matrices.of_bras(basis, self.limbs), [site], {})

    def picked(self, rows: Rows) -> Self:
        """These rows, with no error so far."""
        return type(self)(self.data.take(rows, axis=-1), self.axes)

    def keep(self, rows: Rows) -> None:
        self.data = self.data.take(rows, axis=-1)

    def replace(self, parts: Sequence[Self]) -> None:
        """Take the rows of these batches in turn, and add their errors to this one's."""
        self.axes = parts[0].axes
        self.data = np.concatenate([part.arranged(self.axes) for part in parts], axis=-1)
        self.error += sum(part.error for part in parts)

    def arranged(self, first: Sequence[int]) -> Limbs:
        """A view of the data with these axes before the others."""
        order = [*first, *(axis for axis in self.axes if axis not in first)]
        return self.data.transpose(0, 1, *(2 + self.axes.index(axis) for axis in order), -1)

    def prune(self) -> Rows:
        """Drop the rows that cannot be told from 0, and return the places of the others."""
        flat = self.data.reshape(self.limbs, -1, len(self))
        kept = np.flatnonzero(flat[:-1].any(axis=(0, 1)) | (np.abs(flat[-1]) > _NOISE).any(axis=0))
        if len(kept) < len(self):
            self.error += _NOISE * self._norm(2 * self.entries)
            self.keep(kept)
        return kept

    def _multiply(self, matrix: Matrix, old: Sequence[int], new: Mapping[int, int]) -> None:
        """The matrix takes the `old` axes to `new` ones of these dimensions."""
        view = self.arranged(old)
        rest = view.shape[2 + len(old) :]
        result = matrix.times(view.reshape(self.limbs, 2, matrix.columns, prod(rest)))
        self.data = result.reshape(self.limbs, 2, *new.values(), *rest)
        self.axes = [*new, *(axis for axis in self.axes if axis not in old)]
        # Each entry of the matrix is off by less than 1 of the state's units, and the state's norm is below 4.
        self.error += 4 * matrix.rows * matrix.columns + matrix.slip * self._norm(2 * self.entries)

    def _multiply_where(self, matrix: Matrix, axes: Sequence[int], controls: Mapping[int, int]) -> None:
        dims = {axis: self.data.shape[2 + self.axes.index(axis)] for axis in axes}
        if not controls:
            self._multiply(matrix, axes, dims)
            return
        view = self.data[:, :, *(controls.get(axis, slice(None)) for axis in self.axes)]
        others = [axis for axis in self.axes if axis not in controls]
        part = type(self)(view, others)
        Batch._multiply(part, matrix, axes, dims)
        view[...] = part.arranged(others)
        self.error += part.error


def _real(values: Integers, limbs: int) -> Limbs:
    return to_limbs(np.stack([values, values * 0]), limbs)


class Vectors(Batch):
    """Pure states. The error bounds the length of the difference, with all the rows as one vector."""

    @staticmethod
    def certain(limbs: int) -> Vectors:
        return Vectors(_real(np.array([one(limbs)], object), limbs))

    @staticmethod
    def of(weights: Integers, scale: int, limbs: int) -> Vectors:
        """No qudits, and a row for each of the probabilities `weights / scale`."""
        roots = np.frompyfunc(isqrt, 1, 1)(weights * one(limbs) ** 2 // scale)
        return Vectors(_real(roots, limbs), error=2 * isqrt(len(weights)) + 2)

    def act(self, matrix: Matrix, sites: Sequence[int], controls: Mapping[int, int]) -> None:
        self._multiply_where(matrix, sites, controls)

    def enter(self, state: Matrix, dims: Mapping[int, int]) -> None:
        self._multiply(state, (), dims)

    def split(self, site: int) -> None:
        data = np.moveaxis(self.data, 2 + self.axes.index(site), -2)
        self.data = data.reshape(*data.shape[:-2], -1)
        self.axes = [axis for axis in self.axes if axis != site]

    def branch(self, terms: Sequence[Term], sites: Sequence[int]) -> None:
        """A copy of the rows for each Kraus operator in turn."""
        parts = [Vectors(self.data, self.axes) for _ in terms]
        for part, term in zip(parts, terms, strict=True):
            part.act(matrices.of_term(term, self.limbs), sites, {})
        self.replace(parts)

    def weights(self) -> tuple[Integers, int]:
        return squared_lengths(self.data.reshape(self.limbs, -1, len(self))), one(self.limbs) ** 2

    def weight_error(self) -> int:
        return self.error * (2 * one(self.limbs) + self.error)

    def _norm(self, parts: int) -> int:
        return isqrt(parts) + 1


class Densities(Batch):
    """Density matrices, whose kets have the axis `site` and bras `~site`. The error bounds the sum of trace norms."""

    @staticmethod
    def of(weights: Integers, scale: int, limbs: int) -> Densities:
        """No qudits, and a row for each of the probabilities `weights / scale`."""
        return Densities(_real(weights * one(limbs) // scale, limbs), error=len(weights))

    def act(self, matrix: Matrix, sites: Sequence[int], controls: Mapping[int, int]) -> None:
        for _ in ("kets", "bras"):
            self._multiply_where(matrix, sites, controls)
            self._adjoint()

    def enter(self, state: Matrix, dims: Mapping[int, int]) -> None:
        for _ in ("kets", "bras"):
            self._multiply(state, (), dims)
            self._adjoint()

    def split(self, site: int) -> None:
        data = np.moveaxis(self._diagonal(site), -1, -2)
        self.data = np.array(data).reshape(*data.shape[:-2], -1)

    def discard(self, site: int) -> None:
        self.data = carried(self._diagonal(site).sum(axis=-1))

    def mix(self, terms: tuple[Term, ...], sites: Sequence[int]) -> None:
        """Apply a channel."""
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

    def merge(self, order: Rows, starts: Rows) -> None:
        """Sum the runs of rows that begin at `starts`, in this order."""
        self.data = carried(np.add.reduceat(self.data.take(order, axis=-1), starts, axis=-1))

    def weights(self) -> tuple[Integers, int]:
        assert not self.axes
        return from_limbs(self.data[:, 0]), one(self.limbs)

    def weight_error(self) -> int:
        return self.error

    def _adjoint(self) -> None:
        self.data[:, 1] *= -1
        self.axes = [~axis for axis in self.axes]

    def _diagonal(self, site: int) -> Limbs:
        """Drop the site's axes, and return the data with its digit as a last axis."""
        found = self.data.diagonal(0, 2 + self.axes.index(site), 2 + self.axes.index(~site))
        self.axes = [axis for axis in self.axes if axis not in (site, ~site)]
        return found

    def _norm(self, parts: int) -> int:
        return parts

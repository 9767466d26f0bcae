"""A postponed block's states in fixed point, with a proved bound on the error.

An amplitude is a pair of integers over `2**bits`. Gates are unitary, so they do not magnify an error: each adds its
own, which comes from rounding its entries and rounding the result.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from math import prod
from typing import Any, TypeAlias

import numpy as np

from concordant_core._labels.digits import all_labels
from concordant_core._numbers.fixed_point.fixed import Rounded, unit
from concordant_core._numbers.vectors import Basis, standard_basis
from concordant_core._program.frames import PostponedBlock
from concordant_core._states.columns import sparse

Array: TypeAlias = np.ndarray[Any, np.dtype[np.object_]]


class Amplitudes:
    """`real` and `imag` have an axis for the postponed block's labels, then one for each qudit.

    Each state is within `error` of the true one, in length and in units of the last bit.
    """

    def __init__(self, block: PostponedBlock, bases: Mapping[int, Basis], bits: int) -> None:
        self.bits, self.dims, self.error = bits, block.dims, 0
        rounded = cache(lambda column: unit(column, bits))
        self.real: Array = np.full((len(block.labels), 1), 1 << bits, object)
        self.imag: Array = self.real * 0
        for frame, choices in zip(block.frames, zip(*block.choices, strict=True), strict=True):
            self._extend([rounded(frame.ensemble.columns[k]) for k in choices], prod(frame.ensemble.dims))
        self.real, self.imag = (part.reshape(-1, *self.dims) for part in (self.real, self.imag))
        for gate, places, guards in block.placed():
            rows = [k for k, labels in enumerate(block.labels) if all(labels[j] == label for j, label in guards)]
            self._apply(list(map(rounded, gate.columns)), places, gate.control_values, rows)
        for place, basis in bases.items():
            if basis != standard_basis(len(basis)):
                bras: list[Rounded] = [[] for _ in basis]
                for outcome, vector in enumerate(basis):
                    for k, a, b in rounded(sparse(vector)):
                        bras[k].append((outcome, a, -b))
                self._apply(bras, (place,), (), range(len(block.labels)))

    def weights(self, places: Sequence[int]) -> Array:
        """The squared length of each outcome of the qudits at these places, with an axis for each."""
        squares = np.moveaxis(self.real**2 + self.imag**2, [1 + place for place in places], range(1, 1 + len(places)))
        result: Array = squares.reshape(*squares.shape[: 1 + len(places)], -1).sum(axis=-1)
        return result

    def _rounding(self, dimension: int) -> None:
        """Entries within 1 move a state of length below 2 by less than `3 * dimension`; the rest is from the shift."""
        self.error += 3 * dimension + 2 * prod(self.dims)

    def _extend(self, columns: Sequence[Rounded], size: int) -> None:
        a, b = np.zeros((2, len(columns), 1, size), object)
        for row, column in enumerate(columns):
            for k, x, y in column:
                a[row, 0, k], b[row, 0, k] = x, y
        real, imag = self.real[:, :, None], self.imag[:, :, None]
        self.real = (real * a - imag * b >> self.bits).reshape(len(columns), -1)
        self.imag = (real * b + imag * a >> self.bits).reshape(len(columns), -1)
        self._rounding(size)

    def _apply(
        self, columns: Sequence[Rounded], places: Sequence[int], control_values: Sequence[int], rows: Sequence[int]
    ) -> None:
        regions: list[Any] = []
        for digits in all_labels(tuple(self.dims[place] for place in places[len(control_values) :])):
            cuts = [slice(None)] * len(self.dims)
            for place, digit in zip(places, (*control_values, *digits), strict=True):
                cuts[place] = slice(digit, digit + 1)
            regions.append((rows, *cuts))
        reals: list[Any] = [0] * len(columns)
        imags: list[Any] = [0] * len(columns)
        for region, column in zip(regions, columns, strict=True):
            real, imag = self.real[region], self.imag[region]
            for k, a, b in column:
                if a:
                    reals[k], imags[k] = reals[k] + real * a, imags[k] + imag * a
                if b:
                    reals[k], imags[k] = reals[k] - imag * b, imags[k] + real * b
        for region, real, imag in zip(regions, reals, imags, strict=True):
            self.real[region], self.imag[region] = real >> self.bits, imag >> self.bits
        self._rounding(len(columns))

"""Making matrices, in the field backend wherever a small number field holds their entries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from concordant_core._algebra import spectra
from concordant_core._algebra.extensions import Extension
from concordant_core._algebra.matrices import GaussianMatrix, Matrix
from concordant_core._algebra.tower import Tower
from concordant_core._base.errors import LimitError
from concordant_core._config.config import Config
from concordant_core._numbers.exact import Exact, Scalar
from concordant_core._numbers.gaussian.rationals import Gaussians, from_parts, from_values
from concordant_core._numbers.sums.phases import ZERO, as_exact
from concordant_core._numbers.vectors import standard_basis


class Algebra:
    """Makes matrices in the field backend of a config, and extends the field as they need."""

    def __init__(self, config: Config, calls: Counter[str] | None = None) -> None:
        self.tower = Tower(config, calls)
        self._identities: dict[int, Matrix] = {}

    def matrix(self, rows: Sequence[Sequence[Scalar]]) -> Matrix:
        """The matrix with these rows."""
        values, shape = [as_exact(x) for row in rows for x in row], (len(rows), len(rows[0]))
        if integers := from_values(values):
            return self.gaussian(*shape, integers)
        try:
            extension = self.tower.holding(values)
        except LimitError:
            return self._held_in(None, values, shape)
        return self._held_in(extension, [extension.embed(x) for x in values], shape)

    def gaussian(self, rows: int, columns: int, entries: Gaussians) -> Matrix:
        """The matrix with these entries, row by row."""
        if self._from_integers is None:
            real, imag = ([Fraction(x, entries.denominator) for x in part] for part in entries[:2])
            return self._held_in(self.tower.base, list(zip(real, imag, strict=True)), (rows, columns))
        self.tower.calls["field"] += 1
        return GaussianMatrix(self, self.tower.base, self._from_integers(rows, columns, entries), (rows, columns))

    def identity(self, size: int) -> Matrix:
        """The identity matrix."""
        if size not in self._identities:
            self._identities[size] = self.matrix(standard_basis(size))
        return self._identities[size]

    def eigenvalues(self, hermitian: Matrix) -> list[Exact]:
        """The distinct eigenvalues of a Hermitian matrix. Raises `LimitError` if they are out of reach."""
        return list(map(as_exact, spectra.eigenvalues(hermitian, self.tower)))

    def eigenprojectors(self, hermitian: Matrix) -> list[Matrix]:
        """The projectors on its eigenspaces, likewise."""
        return spectra.eigenprojectors(hermitian, self)

    def _held_in(self, extension: Extension | None, entries: Sequence[Any], shape: tuple[int, int]) -> Matrix:
        if extension is self.tower.base and self._from_integers:
            return self.gaussian(*shape, from_parts(entries))
        return Matrix(self, extension, self.tower.store(extension, entries, shape), shape)

    @cached_property
    def _from_integers(self) -> Any:
        return getattr(self.tower.field, "gaussian", None)


def diagonal(algebra: Algebra, tops: Sequence[int], bottoms: Sequence[Any]) -> Matrix:
    """The diagonal matrix of these quotients. The bottoms are all positive integers, or all exact numbers."""
    size = len(tops)
    if isinstance(bottoms[0], int):
        common, flat = lcm(*bottoms), [0] * size**2
        flat[:: size + 1] = [top * (common // bottom) for top, bottom in zip(tops, bottoms, strict=True)]
        return algebra.gaussian(size, size, Gaussians(flat, [0] * size**2, common))
    quotients = [top / bottom if top else ZERO for top, bottom in zip(tops, bottoms, strict=True)]
    return algebra.matrix([[x if r == c else ZERO for c in range(size)] for r, x in enumerate(quotients)])

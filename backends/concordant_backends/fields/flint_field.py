"""The field `flint`: a matrix over Q(θ, i) as one FLINT rational matrix for each of θ^k and i·θ^k."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_poly

from concordant_backends.fields.flint_gaussian import Pair
from concordant_core.interfaces.fields import Element, Gaussians, NumberField, Polynomial

_ZERO = Fraction(0)


def _to_flint(value: Fraction) -> Any:
    return fmpq(value.numerator, value.denominator) if value else 0


def _to_fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q)) if value else _ZERO


class Planes:
    """`planes[k]` holds the k-th coefficient of every entry. Planes that are known to be zero are absent."""

    def __init__(self, numbers: NumberField, shape: tuple[int, int], planes: dict[int, Any]) -> None:
        self.numbers, self.shape = numbers, shape
        self.planes = {k: plane for k, plane in planes.items() if plane}

    def __add__(self, other: Planes) -> Planes:
        planes = dict(self.planes)
        for k, plane in other.planes.items():
            planes[k] = planes[k] + plane if k in planes else plane
        return Planes(self.numbers, self.shape, planes)

    def __matmul__(self, other: Planes) -> Planes:
        return self._times(other.planes, (self.shape[0], other.shape[1]))

    def scale(self, factor: Element) -> Planes:
        return self._times({k: _to_flint(c) for k, c in enumerate(factor) if c}, self.shape)

    def _times(self, factors: dict[int, Any], shape: tuple[int, int]) -> Planes:
        degree, modulus = self.numbers.degree, self.numbers.polynomial
        sums: dict[tuple[int, int], Any] = {}

        def add(key: tuple[int, int], term: Any) -> None:
            sums[key] = sums[key] + term if key in sums else term

        for j, left in self.planes.items():
            for k, right in factors.items():
                units = j // degree + k // degree
                add((units % 2, j % degree + k % degree), -left * right if units == 2 else left * right)
        for power in range(2 * degree - 2, degree - 1, -1):
            for part in (0, 1):
                if (top := sums.pop((part, power), None)) is not None:
                    for k, coefficient in enumerate(modulus[:-1]):
                        if coefficient:
                            add((part, power - degree + k), top * fmpq(-coefficient, modulus[-1]))
        return Planes(self.numbers, shape, {part * degree + k: plane for (part, k), plane in sums.items()})

    def conjugate(self) -> Planes:
        planes = {k: plane if k < self.numbers.degree else -plane for k, plane in self.planes.items()}
        return Planes(self.numbers, self.shape, planes)

    def take(self, indices: Sequence[int], rows: int, columns: int) -> Planes:
        planes = {}
        for k, plane in self.planes.items():
            entries = [*plane.entries(), 0]
            planes[k] = fmpq_mat(rows, columns, [entries[index] for index in indices])
        return Planes(self.numbers, (rows, columns), planes)

    def entries(self) -> list[Element]:
        zeros = [_ZERO] * (self.shape[0] * self.shape[1])
        lists = (
            map(_to_fraction, self.planes[k].entries()) if k in self.planes else zeros
            for k in range(2 * self.numbers.degree)
        )
        return list(zip(*lists, strict=True))

    def is_zero(self) -> bool:
        return not self.planes

    def rref(self) -> tuple[Planes, list[int]]:
        """Reduce over Q the rows times each basis element, which span the same space as the rows do over the field."""
        rows, columns = self.shape
        width = 1 if self.planes.keys() <= {0} else 2 * self.numbers.degree
        flat: list[Any] = []
        for unit in range(width):
            block: list[Any] = [0] * (rows * columns * width)
            for k, plane in self._times({unit: 1}, self.shape).planes.items():
                block[k::width] = plane.entries()
            flat += block
        reduced, rank = fmpq_mat(rows * width, columns * width, flat).rref()
        kept = reduced.tolist()[:rank:width]
        pivots = [next(c for c, x in enumerate(row) if x) // width for row in kept]
        flat = [x for row in kept for x in row] + [0] * ((rows - len(kept)) * columns * width)
        planes = {k: fmpq_mat(rows, columns, flat[k::width]) for k in range(width)}
        return Planes(self.numbers, self.shape, planes), pivots


class FlintField:
    def matrix(self, numbers: NumberField, rows: int, columns: int, entries: Sequence[Element]) -> Planes:
        planes = {
            k: fmpq_mat(rows, columns, list(map(_to_flint, values)))
            for k, values in enumerate(zip(*entries, strict=True))
            if any(values)
        }
        return Planes(numbers, (rows, columns), planes)

    def gaussian(self, rows: int, columns: int, entries: Gaussians) -> Pair:
        # A pair keeps its entries, and the caller may go on to change a list.
        return Pair.of(rows, columns, Gaussians(tuple(entries.real), tuple(entries.imag), entries.denominator))

    def charpoly(self, rows: Sequence[Sequence[Fraction]]) -> list[Fraction]:
        matrix = fmpq_mat(len(rows), len(rows), [_to_flint(x) for row in rows for x in row])
        return list(map(_to_fraction, matrix.charpoly().coeffs()))

    def factor(self, polynomial: Polynomial) -> list[Polynomial]:
        return [tuple(map(int, factor.coeffs())) for factor, _ in fmpz_poly(list(polynomial)).factor()[1]]

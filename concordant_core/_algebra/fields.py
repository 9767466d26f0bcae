"""Fields: exact matrices over number fields, and polynomials over the rationals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol, Self, TypeAlias

from concordant_core._numbers.gaussian.rationals import Gaussians

Polynomial: TypeAlias = tuple[int, ...]
Element: TypeAlias = tuple[Fraction, ...]


@dataclass(frozen=True)
class NumberField:
    """The field Q(θ, i), for a real root θ of an irreducible `polynomial` (constant term first).

    An `Element` has `2 * degree` rationals: the coefficients of 1, θ, θ², ... in its real part, and then
    in its imaginary part. As θ is real, conjugation only negates the second half. Every cyclotomic field
    that holds i has this form.
    """

    polynomial: Polynomial

    @property
    def degree(self) -> int:
        """The degree of θ."""
        return len(self.polynomial) - 1


GAUSSIAN = NumberField((0, 1))


class Store(Protocol):
    """An immutable matrix over one number field. Operands always share the field and fit in shape."""

    def __add__(self, other: Self) -> Self:
        """The sum."""

    def __matmul__(self, other: Self) -> Self:
        """The product."""

    def scale(self, factor: Element) -> Self:
        """The matrix times a number."""

    def conjugate(self) -> Self:
        """The complex conjugate of each entry, with no transposition."""

    def take(self, indices: Sequence[int], rows: int, columns: int) -> Self:
        """The matrix whose k-th entry, row by row, is this one's `indices[k]`-th, or zero for -1."""

    def entries(self) -> list[Element]:
        """The entries, row by row."""

    def is_zero(self) -> bool:
        """Whether every entry is zero."""

    def rref(self) -> tuple[Self, list[int]]:
        """The reduced row echelon form, of the same shape, and its pivot columns."""


class Field(Protocol):
    """A backend of the kind `field`. For what is out of its reach it raises `UndecidedError`."""

    def matrix(self, numbers: NumberField, rows: int, columns: int, entries: Sequence[Element]) -> Store:
        """The matrix with these entries, row by row."""

    def charpoly(self, rows: Sequence[Sequence[Fraction]]) -> list[Fraction]:
        """The monic characteristic polynomial of a rational matrix, constant term first."""

    def factor(self, polynomial: Polynomial) -> list[Polynomial]:
        """The distinct irreducible factors, each primitive and with a positive leading coefficient."""


class GaussianStore(Store, Protocol):
    """A `Store` over Q(i) that also works in integers. Its operands all come from `GaussianField.gaussian`."""

    def __sub__(self, other: Self) -> Self:
        """The difference."""

    def times(self, numerator: int, denominator: int) -> Self:
        """The matrix times a rational, whose denominator is positive."""

    def adjoint(self) -> Self:
        """The conjugate transpose."""

    def integers(self) -> Gaussians:
        """The entries, row by row."""

    def support(self) -> list[int]:
        """The indices of the entries that are not zero, row by row and in order."""


class GaussianField(Field, Protocol):
    """A `Field` with one more method. It is optional, and spares the core a `Fraction` for every entry."""

    def gaussian(self, rows: int, columns: int, entries: Gaussians) -> GaussianStore:
        """The matrix over Q(i) with these entries, row by row."""

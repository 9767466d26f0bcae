"""The field `sympy`: real and imaginary parts as `DomainMatrix` over Q(θ). It is given numbers, never text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sympy import QQ, ZZ, Poly, Symbol
from sympy.polys.agca.extensions import FiniteExtension
from sympy.polys.densebasic import dup_strip
from sympy.polys.matrices import DomainMatrix

from concordant_core.interfaces.fields import Element, NumberField, Polynomial

_THETA = Symbol("theta")


def _to_sympy(value: Fraction) -> Any:
    return QQ(value.numerator, value.denominator)


def _to_fraction(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


class RealDomain:
    """Q(θ) as a SymPy domain, with conversion to and from coefficients."""

    def __init__(self, numbers: NumberField) -> None:
        self.degree = numbers.degree
        self.domain = QQ
        if self.degree > 1:
            self.domain = FiniteExtension(Poly(numbers.polynomial[::-1], _THETA, domain=QQ))

    def element(self, coefficients: Sequence[Fraction]) -> Any:
        if self.degree == 1:
            return _to_sympy(coefficients[0])
        # SymPy's own polynomials take leading zeros as they come, and then misjudge degree and zero.
        return self.domain.new(self.domain.ring.new(dup_strip([_to_sympy(c) for c in reversed(coefficients)])))

    def coefficients(self, element: Any) -> tuple[Fraction, ...]:
        found = [element] if self.degree == 1 else element.rep.to_list()[::-1]
        return (*map(_to_fraction, found), *[Fraction(0)] * (self.degree - len(found)))

    def matrix(self, entries: Sequence[Any], rows: int, columns: int) -> Any:
        filled = {divmod(k, columns): x for k, x in enumerate(entries) if x}
        return DomainMatrix.from_dok(filled, (rows, columns), self.domain)


@lru_cache(maxsize=64)
def _domain(numbers: NumberField) -> RealDomain:
    return RealDomain(numbers)


@dataclass(frozen=True)
class Parts:
    over: RealDomain
    real: Any
    imag: Any

    def __add__(self, other: Parts) -> Parts:
        return Parts(self.over, self.real.add(other.real), self.imag.add(other.imag))

    def __matmul__(self, other: Parts) -> Parts:
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return Parts(self.over, a.matmul(c).sub(b.matmul(d)), a.matmul(d).add(b.matmul(c)))

    def scale(self, factor: Element) -> Parts:
        a, b = self.real, self.imag
        c, d = self.over.element(factor[: self.over.degree]), self.over.element(factor[self.over.degree :])
        return Parts(self.over, a.scalarmul(c).sub(b.scalarmul(d)), a.scalarmul(d).add(b.scalarmul(c)))

    def conjugate(self) -> Parts:
        return Parts(self.over, self.real, self.imag.neg())

    def take(self, indices: Sequence[int], rows: int, columns: int) -> Parts:
        lists = ([*part.to_list_flat(), 0] for part in (self.real, self.imag))
        return Parts(self.over, *(self.over.matrix([xs[k] for k in indices], rows, columns) for xs in lists))

    def entries(self) -> list[Element]:
        pairs = zip(self.real.to_list_flat(), self.imag.to_list_flat(), strict=True)
        return [self.over.coefficients(a) + self.over.coefficients(b) for a, b in pairs]

    def is_zero(self) -> bool:
        return bool(self.real.is_zero_matrix and self.imag.is_zero_matrix)

    def rref(self) -> tuple[Parts, list[int]]:
        """Reduce the rows and i times the rows over Q(θ), with each column's two parts side by side."""
        rows, columns = self.real.shape
        pairs = list(zip(self.real.to_list_flat(), self.imag.to_list_flat(), strict=True))
        flat = [x for a, b in pairs for x in (a, b)] + [x for a, b in pairs for x in (-b, a)]
        reduced, pivots = self.over.matrix(flat, 2 * rows, 2 * columns).rref()
        parts = (reduced.extract(range(0, 2 * rows, 2), range(k, 2 * columns, 2)).to_sparse() for k in (0, 1))
        return Parts(self.over, *parts), [pivot // 2 for pivot in pivots[::2]]


class SympyField:
    def matrix(self, numbers: NumberField, rows: int, columns: int, entries: Sequence[Element]) -> Parts:
        over = _domain(numbers)
        halves = (slice(over.degree), slice(over.degree, None))
        lists = ([over.element(x[half]) if any(x[half]) else 0 for x in entries] for half in halves)
        return Parts(over, *(over.matrix(values, rows, columns) for values in lists))

    def charpoly(self, rows: Sequence[Sequence[Fraction]]) -> list[Fraction]:
        matrix = DomainMatrix([list(map(_to_sympy, row)) for row in rows], (len(rows), len(rows)), QQ)
        return list(map(_to_fraction, reversed(matrix.charpoly())))

    def factor(self, polynomial: Polynomial) -> list[Polynomial]:
        factors = Poly(polynomial[::-1], _THETA, domain=ZZ).factor_list()[1]
        return [tuple(map(int, reversed(factor.all_coeffs()))) for factor, _ in factors]

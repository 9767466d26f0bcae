"""The algebraic numbers `companion`: a number is an eigenvalue of its companion matrix.

Sums and products are eigenvalues of Kronecker sums and products. Roots are counted by Hermite's theorem,
from the signature of a matrix of traces, so no polynomial is ever divided by another.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from concordant_backends.algebraic.isolation import Bisection, variations
from concordant_core.interfaces.algebraic import enclose, sign_at
from concordant_core.interfaces.fields import GAUSSIAN, Field, Polynomial

Rows = list[list[Fraction]]


def companion(polynomial: Polynomial) -> Rows:
    degree = len(polynomial) - 1
    return [
        [Fraction(r == c + 1) for c in range(degree - 1)] + [Fraction(-polynomial[r], polynomial[-1])]
        for r in range(degree)
    ]


def kronecker(left: Rows, right: Rows) -> Rows:
    return [[a * b for a in upper for b in lower] for upper in left for lower in right]


def identity(size: int) -> Rows:
    return [[Fraction(r == c) for c in range(size)] for r in range(size)]


class Companions(Bisection):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._traces: dict[Polynomial, list[Fraction]] = {}
        self._signatures: dict[tuple[Polynomial, Fraction], int] = {}

    def sums(self, left: Polynomial, right: Polynomial) -> Sequence[Fraction]:
        first = kronecker(companion(left), identity(len(right) - 1))
        second = kronecker(identity(len(left) - 1), companion(right))
        return self.field.charpoly(
            [[a + b for a, b in zip(x, y, strict=True)] for x, y in zip(first, second, strict=True)]
        )

    def products(self, left: Polynomial, right: Polynomial) -> Sequence[Fraction]:
        return self.field.charpoly(kronecker(companion(left), companion(right)))

    def count(self, polynomial: Polynomial, low: Fraction, high: Fraction) -> int:
        least, most = enclose([k * c for k, c in enumerate(polynomial)][1:], low, high)
        if least > 0 or most < 0:
            # det(x - C) is monotonic here, so its signs at the ends settle the count.
            return int(sign_at(polynomial, low) != sign_at(polynomial, high))
        return (self._signature(polynomial, low) - self._signature(polynomial, high)) // 2

    def _signature(self, polynomial: Polynomial, point: Fraction) -> int:
        """Real roots above the point less those below: the signature of `trace(C^(j+k) (C - point))`."""
        if (polynomial, point) not in self._signatures:
            degree, traces = len(polynomial) - 1, self._power_traces(polynomial)
            form = [[traces[j + k + 1] - point * traces[j + k] for k in range(degree)] for j in range(degree)]
            # A symmetric matrix has real eigenvalues, so Descartes' rule counts the positive ones exactly.
            self._signatures[polynomial, point] = 2 * variations(self.field.charpoly(form)) - degree
        return self._signatures[polynomial, point]

    def _power_traces(self, polynomial: Polynomial) -> list[Fraction]:
        if polynomial not in self._traces:
            degree = len(polynomial) - 1
            entries = [(x, Fraction(0)) for row in companion(polynomial) for x in row]
            power = matrix = self.field.matrix(GAUSSIAN, degree, degree, entries)
            traces = [Fraction(degree)]
            while len(traces) < 2 * degree:
                diagonal = power.take(range(0, degree * degree, degree + 1), 1, degree).entries()
                traces.append(sum((real for real, _ in diagonal), Fraction(0)))
                power = power @ matrix
            self._traces[polynomial] = traces
        return self._traces[polynomial]

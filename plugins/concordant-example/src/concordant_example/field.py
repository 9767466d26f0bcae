"""A field for Gaussian rationals. It says so when a circuit needs more."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from concordant_core import UndecidedError
from concordant_core.interfaces.algebraic import primitive, root_bound, sign_at
from concordant_core.interfaces.fields import GAUSSIAN, Element, NumberField, Polynomial
from concordant_example.matrix import Matrix


class Fractions:
    def matrix(self, numbers: NumberField, rows: int, columns: int, entries: Sequence[Element]) -> Matrix:
        if numbers != GAUSSIAN:
            raise UndecidedError("the field fractions has Gaussian rationals only")
        return Matrix(list(entries), columns)

    def charpoly(self, rows: Sequence[Sequence[Fraction]]) -> list[Fraction]:
        """Newton's identities, from the traces of the powers."""
        power = matrix = Matrix([(x, Fraction(0)) for row in rows for x in row], len(rows))
        coefficients, traces = [Fraction(1)], []
        for k in range(1, len(rows) + 1):
            traces.append(sum(real for real, _ in power.flat[:: len(rows) + 1]))
            coefficients.insert(0, -Fraction(sum(c * t for c, t in zip(coefficients, traces, strict=True)), k))
            power = power @ matrix
        return coefficients

    def factor(self, polynomial: Polynomial) -> list[Polynomial]:
        rest, factors = primitive(polynomial), set[Polynomial]()
        lead, degree = rest[-1], len(rest) - 1
        # A rational root is a whole number over the leading coefficient.
        for whole in crossings([c * lead ** (degree - k) for k, c in enumerate(rest)]):
            root = Fraction(whole, lead)
            while sign_at(rest, root) == 0:
                factors.add((-root.numerator, root.denominator))
                rest = primitive([sum(c * root**j for j, c in enumerate(rest[k:])) for k in range(1, len(rest))])
        if len(rest) > 1:
            raise UndecidedError("the field fractions finds rational roots only")
        return list(factors)


def crossings(polynomial: Sequence[int]) -> list[int]:
    """Whole numbers that include both neighbours of every real root. Between turning points, bisect."""
    if len(polynomial) == 1:
        return []
    bound = int(root_bound(polynomial)) + 1
    points = {-bound, bound, *crossings([k * c for k, c in enumerate(polynomial)][1:])}
    for low, high in pairwise(sorted(points)):
        side = sign_at(polynomial, Fraction(low))
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if sign_at(polynomial, Fraction(middle)) == side else (low, middle)
        points |= {low, high}
    return sorted(points)

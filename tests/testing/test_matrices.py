from fractions import Fraction

import pytest

from concordant_backends.fields.flint_field import FlintField, Planes
from concordant_backends.finders.slices import Slices
from tests.support.kit import assert_breaks


class Rounding(FlintField):
    def matrix(self, numbers, rows, columns, entries):
        return super().matrix(numbers, rows, columns, [tuple(Fraction(float(c)) for c in x) for x in entries])


class NeverConjugates(FlintField):
    def matrix(self, *args):
        made = super().matrix(*args)
        return type("Real", (Planes,), {"conjugate": lambda self: self})(made.numbers, made.shape, made.planes)


class DropsDenominators(FlintField):
    def gaussian(self, rows, columns, entries):
        return super().gaussian(rows, columns, entries._replace(denominator=1))


class NeverFactors(FlintField):
    def factor(self, polynomial):
        return [polynomial]


class FirstProjectorOnly(Slices):
    def find(self, projectors, dims, algebra):
        return super().find(projectors[:1], dims, algebra)


class AlwaysFinds(Slices):
    def find(self, projectors, dims, algebra):
        return super().find(projectors, dims, algebra) or [[algebra.identity(d)] for d in dims]


@pytest.mark.parametrize(
    ("factory", "rule"),
    [
        (Rounding, "entries must give back"),
        (NeverConjugates, "conjugate must negate"),
        (DropsDenominators, "entries must give back"),
        (NeverFactors, "each primitive factor"),
    ],
)
def test_a_faulty_field_backend_fails(factory, rule):
    assert_breaks("field", factory, rule)


@pytest.mark.parametrize(
    ("factory", "rule"),
    [(FirstProjectorOnly, "projectors common to all its bases"), (AlwaysFinds, "no basis for a Bell state")],
)
def test_a_faulty_finder_backend_fails(factory, rule):
    assert_breaks("finder", factory, rule)

import pytest

from concordant_backends.algebraic.interval import Intervals
from tests.support.kit import assert_breaks


class MergesCloseRoots(Intervals):
    def roots(self, polynomial):
        return list({round(float(self.refine(root, 60).low), 9): root for root in super().roots(polynomial)}.values())


class EqualByPolynomial(Intervals):
    def equal(self, left, right):
        return left.polynomial == right.polynomial


@pytest.mark.parametrize(
    ("factory", "rule"),
    [(MergesCloseRoots, "must find all"), (EqualByPolynomial, "equal must hold for the same root only")],
)
def test_a_faulty_algebraic_backend_fails(factory, rule):
    assert_breaks("algebraic", factory, rule)

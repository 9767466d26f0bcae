import pytest

import concordant_core as cc
from concordant_core._algebra.tower import Tower


@pytest.mark.parametrize("orders", [(8, 32), (32, 8), (3, 9), (9, 3)])
def test_a_field_of_roots_of_unity_holds_the_coarser_ones(orders):
    tower, values = Tower(cc.Config()), [cc.exact(f"exp(2*i*pi/{order}) + sqrt(5)") for order in orders]
    first, second = (tower.holding([value]) for value in values)
    joined = tower.join(first, second)
    assert joined.degree == max(first.degree, second.degree)
    lifted = [joined.lift(field, field.embed(value)) for field, value in zip((first, second), values, strict=True)]
    assert joined.value(joined.multiply(*lifted)) == values[0] * values[1]


def test_a_quadratic_root_mixes_with_any_angle():
    _, golden = Tower(cc.Config()).real_roots(list(map(cc.exact, [-1, -1, 1])))
    assert golden * cc.exact("cos(0.3)") + cc.exact("sin(0.1)") == cc.exact("(1 + sqrt(5))/2*cos(0.3) + sin(0.1)")

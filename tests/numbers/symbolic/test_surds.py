import math

import pytest

import concordant_core as cc
from concordant_core._numbers.symbolic.abbreviations import allowing_symbols
from concordant_core._numbers.symbolic.surds import root_of
from concordant_core._numbers.symbolic.symbols import Symbolic


@pytest.mark.parametrize(
    "root",
    [
        "cos(0.305)",
        "sqrt(5)*sin(pi/32)",
        "cos(pi/2^41)",
        "3 + cos(0.3) - sin(0.71)",
        "sin(0.2)/(2 + cos(0.5))",
        "sqrt(7)",
    ],
)
def test_the_root_of_a_square_is_a_sum_of_phases(root):
    value = cc.exact(root)
    assert root_of(value * value) in (value, -value)


def test_any_other_root_needs_a_symbol():
    square = cc.exact("2 + cos(0.3)")
    assert root_of(square) is None
    with allowing_symbols([square]):
        root = root_of(square)
    assert isinstance(root, Symbolic)
    assert root * root == square
    assert math.isclose(float(1 / (1 + root)), 1 / (1 + math.sqrt(2 + math.cos(0.3))), rel_tol=1e-14)

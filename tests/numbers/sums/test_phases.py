import cmath

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import concordant_core as cc
from tests.support import dense

ATOMS = ["2/3", "i", "sqrt(2)", "sqrt(15)", "sqrt(7)", "exp(2*i*pi/5)", "exp(i*pi/7)", "cos(1/2)", "sin(pi/2^47)"]
EXPRESSIONS = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(EXPRESSIONS, EXPRESSIONS)
def test_arithmetic_agrees_with_floats_and_prints_exactly(left, right):
    a, b = cc.exact(left), cc.exact(right)
    assert cmath.isclose(complex(a * b.conjugate()), dense.number(left) * dense.number(right).conjugate(), abs_tol=1e-9)
    assert (a + b) * (a - b) == a * a - b * b
    assert cc.exact(str(a)) == a
    if b:
        assert a / b * b == a
        assert cc.exact(str(a / b)) == a / b


@pytest.mark.parametrize(
    "zero",
    [
        "1 + exp(2*i*pi/3) + exp(4*i*pi/3)",
        "4*cos(2*pi/5) + 1 - sqrt(5)",
        "2*(exp(2*i*pi/7) + exp(4*i*pi/7) + exp(8*i*pi/7)) + 1 - i*sqrt(7)",
        "sqrt(6)*sqrt(10) - 2*sqrt(15)",
        "cos(pi/2^47)^2 + sin(pi/2^47)^2 - 1",
        "sin(1 + pi/9) - sin(1)*cos(pi/9) - cos(1)*sin(pi/9)",
        "(cos(2) + 1)/cos(1) - 2*cos(1)",
        "-2^2 + 4",
        "2^3^2 - 512",
        "0.1 + 0.2 - 0.3",
    ],
)
def test_identities_are_exactly_zero(zero):
    assert not cc.exact(zero)

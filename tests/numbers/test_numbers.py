import cmath
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import concordant_core as cc
from concordant_core._numbers.exact import binary_digits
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


def test_tiny_numbers_keep_their_sign_and_digits():
    tiny = cc.exact("1 - cos(pi/2^200)")
    assert tiny.sign() == 1
    assert math.isclose(float(tiny), (math.pi / 2**200) ** 2 / 2)
    assert binary_digits(cc.exact("1/sqrt(2)"), 300) == (math.isqrt(2**599), False)
    assert binary_digits(cc.exact("cos(1)/(2*cos(1))"), 3) == (4, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os')", "__import__"),
        ("9^9^9^9", "limit"),
        ("1e99999999999", "limit"),
        ("(" * 500 + "1" + ")" * 500, "limit"),
        ("1/0", "division by zero"),
        ("pi", "pi may only"),
        ("sqrt(1 + sqrt(2))", "rational"),
        ("1 +", "the end"),
        ("٣", "expected a number"),
    ],
)
def test_bad_numbers_are_refused(text, message):
    with pytest.raises(cc.InputError, match=message):
        cc.exact(text)


def test_floats_are_recognised_only_when_simple():
    assert cc.recognise(2**-0.5) == cc.exact("1/sqrt(2)")
    assert cc.recognise(cmath.exp(2j * math.pi / 5) / 5**0.5) == cc.exact("exp(2*i*pi/5)/sqrt(5)")
    assert cc.recognise((2 + 2**0.5) / 4 - 0.6j) == cc.exact("cos(pi/8)^2 - 3*i/5")
    with pytest.raises(cc.InputError, match="not recognisably exact"):
        cc.recognise(0.70710678)


def test_real_numbers_are_ordered_and_floats_kept_out():
    root, near = cc.exact("sqrt(2)"), Fraction(math.isqrt(2 * 10**60), 10**30)
    assert sorted([2, root, near]) == [near, root, 2]
    assert root >= root > near
    for mistake in (lambda: root < 1.5, lambda: root * 0.5, lambda: root / 0.5, lambda: root < cc.exact("i")):
        with pytest.raises(TypeError):
            mistake()

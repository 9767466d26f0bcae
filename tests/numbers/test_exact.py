import math
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._numbers.exact import binary_digits


def test_tiny_numbers_keep_their_sign_and_digits():
    tiny = cc.exact("1 - cos(pi/2^200)")
    assert tiny.sign() == 1
    assert math.isclose(float(tiny), (math.pi / 2**200) ** 2 / 2)
    assert binary_digits(cc.exact("1/sqrt(2)"), 300) == (math.isqrt(2**599), False)
    assert binary_digits(cc.exact("cos(1)/(2*cos(1))"), 3) == (4, True)


def test_real_numbers_are_ordered_and_floats_kept_out():
    root, near = cc.exact("sqrt(2)"), Fraction(math.isqrt(2 * 10**60), 10**30)
    assert sorted([2, root, near]) == [near, root, 2]
    assert root >= root > near
    for mistake in (lambda: root < 1.5, lambda: root * 0.5, lambda: root / 0.5, lambda: root < cc.exact("i")):
        with pytest.raises(TypeError):
            mistake()

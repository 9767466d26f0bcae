import cmath
import math

import pytest

import concordant_core as cc


def test_floats_are_recognised_only_when_simple():
    assert cc.recognise(2**-0.5) == cc.exact("1/sqrt(2)")
    assert cc.recognise(cmath.exp(2j * math.pi / 5) / 5**0.5) == cc.exact("exp(2*i*pi/5)/sqrt(5)")
    assert cc.recognise((2 + 2**0.5) / 4 - 0.6j) == cc.exact("cos(pi/8)^2 - 3*i/5")
    with pytest.raises(cc.InputError, match="not recognisably exact"):
        cc.recognise(0.70710678)

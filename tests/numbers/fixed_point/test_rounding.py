from fractions import Fraction

import mpmath
import pytest

import concordant_core as cc
from concordant_core._numbers.exact import rounded
from concordant_core._numbers.fixed_point.rounding import decimal_text, of_length, times_root, unit_vector

CASES = {
    "exp(i*(12345.678 + 3*pi/7))*10^9": lambda: mpmath.expj(mpmath.mpf("12345.678") + 3 * mpmath.pi / 7) * 10**9,
    "sqrt(35)*exp(-i*pi/2^47)/3": lambda: mpmath.sqrt(35) * mpmath.expj(-mpmath.pi / 2**47) / 3,
    "(1 + 2*i)/(2 + cos(1))": lambda: mpmath.mpc(1, 2) / (2 + mpmath.cos(1)),
    "1 - cos(1e-30)": lambda: 1 - mpmath.cos(mpmath.mpf("1e-30")),
    "-7/3*i": lambda: mpmath.mpc(0, -7) / 3,
}


@pytest.mark.parametrize("bits", [0, 7, 128, 1000])
@pytest.mark.parametrize("text", CASES)
def test_each_part_is_within_two_units(text, bits):
    with mpmath.workprec(1500):
        error = mpmath.mpc(*rounded(cc.exact(text), bits)) - CASES[text]() * 2**bits
        assert max(abs(error.real), abs(error.imag)) <= 2


def test_a_tiny_vector_keeps_its_direction():
    tiny = cc.exact("1 - cos(1e-100)")
    (a, b), (c, d) = unit_vector([tiny * 3, tiny * cc.exact("-4*i")], 64)
    assert max(abs(a - Fraction(3 << 64, 5)), abs(b), abs(c), abs(d + Fraction(4 << 64, 5))) <= 1


@pytest.mark.parametrize("bits", [0, 7, 128])
def test_unit_vectors_and_multiples_of_a_root_are_within_one_unit(bits):
    with mpmath.workprec(1500):
        vector, truth = [cc.exact(text) for text in CASES], mpmath.matrix([value() for value in CASES.values()])
        pairs = [
            (unit_vector(vector, bits), truth / mpmath.norm(truth)),
            (times_root(vector, Fraction(2, 7), bits), truth * mpmath.sqrt(mpmath.mpf(2) / 7)),
            (of_length([(1, 0), (1, -1)], bits), mpmath.matrix([1, mpmath.mpc(1, -1)]) / mpmath.sqrt(3)),
        ]
        for found, expected in pairs:
            for (a, b), x in zip(found, expected * 2**bits, strict=True):
                assert max(abs(a - x.real), abs(b - x.imag)) <= 1


def test_decimals_are_the_nearest():
    assert decimal_text((-171, 1), 8, 2) == "-0.67"
    assert decimal_text((-1, -2560), 8, 2) == "0 - 10*i"

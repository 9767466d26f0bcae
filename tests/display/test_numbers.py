import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._display.numbers import exact_decimal, shortened, with_decimal_angles


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("1/2*cos(17521421/10000000)", "1/2*cos(1.7521421)"),
        ("1/4 - 1/4*sin(3/10)", "1/4 - 1/4*sin(0.3)"),
        ("cos(1/16 + 1/4*pi)", "cos(0.0625 + 1/4*pi)"),
        ("exp(i*(-1/1000))", "exp(i*(-0.001))"),
        ("cos(7853981633974483/10000000000000000)", None),
        ("cos(1/8*pi) + cos(1/3) + cos(1/1099511627776) + sqrt(1/2) + cos(1/0)", None),
    ],
)
def test_only_angles_become_decimals(text, shown):
    assert with_decimal_angles(text) == (shown or text)


def test_no_digit_is_lost():
    rng = random.Random(0)
    for _ in range(200):
        number = Fraction(rng.randrange(-(10**60), 10**60), 2 ** rng.randrange(90) * 5 ** rng.randrange(90))
        assert Fraction(exact_decimal(number)) == number
    assert exact_decimal(Fraction(1, 30)) is None
    value = cc.exact("cos(1.7521421) * sin(0.25 + pi/8)")
    assert "1.5021421" in (shown := with_decimal_angles(str(value)))
    assert cc.exact(shown) == value


def test_a_long_value_keeps_its_ends_and_gives_its_length():
    assert shortened("1" * 100) == "1" * 100
    assert shortened("1" * 800 + "/" + "2" * 799) == f"{'1' * 20}...{'2' * 20} (1,600 characters)"

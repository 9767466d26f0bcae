import cmath
import random

import pytest

import concordant_core as cc
from concordant_core._numbers.exact import phases_of, shortened
from concordant_core._numbers.symbolic.abbreviations import allowing_symbols
from concordant_core._numbers.symbolic.surds import surd


@pytest.fixture(autouse=True)
def symbols():
    with allowing_symbols([]):
        yield


def test_arithmetic_agrees_with_floats():
    rng = random.Random(0)
    for _ in range(30):
        pairs = [
            (surd(cc.exact("2 + cos(0.3)")), (2 + cmath.cos(0.3)) ** 0.5),
            (cc.exact("exp(0.7*i)"), cmath.exp(0.7j)),
        ]
        for _ in range(4):
            (a, x), (b, y) = rng.choice(pairs), pairs[-1]
            made = [(a + b, x + y), (a * b.conjugate(), x * y.conjugate()), (a / (b + 9), x / (y + 9)), (a - b, x - y)]
            value, near = rng.choice(made)
            pairs.append((shortened(value), near))
        assert cmath.isclose(complex(pairs[-1][0]), pairs[-1][1], abs_tol=1e-12)


def test_a_hidden_zero_is_proved_and_the_other_root_is_not_taken_for_it():
    side = cc.exact("2 + cos(0.3)")
    root = surd(side * side)
    assert root == side
    assert root != -side
    assert root != side + cc.exact("1e-90")
    assert 1 / (root + 1) == 1 / (side + 1)
    assert surd(cc.exact(2)) * surd(cc.exact(3)) == surd(cc.exact(6))
    with pytest.raises(ZeroDivisionError):
        1 / (root - side)


def test_a_probability_and_its_complement_share_a_name():
    long = surd(cc.exact(2)) * cc.exact("(cos(0.1) + cos(0.25) + cos(0.7))/9")
    named = shortened(long)
    assert len(phases_of(named)) == 1
    assert (named + shortened(1 - long)).rational() == 1
    assert named == long
    assert str(named).startswith("about 0.42878")


def test_what_cannot_be_multiplied_out_is_not_called_zero():
    long = surd(cc.exact(2)) * cc.exact("cos(0.1) + cos(0.25) + cos(0.7)")
    difference = shortened(long) ** 6 - (long * long) ** 3
    with cc.Config(limits=cc.Limits(terms=8)).active(), pytest.raises(cc.LimitError):
        bool(difference)
    assert not difference

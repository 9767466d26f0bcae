from fractions import Fraction

import pytest

import concordant_core as cc


def test_observables_can_be_matrices():
    program = cc.compile(cc.Circuit([3, 2], [{"probs": ["1/2", "1/3", "1/6"]}, "+i"]))
    assert program.expectation({0: [[0, 0, 0], [0, 1, 0], [0, 0, 2]], 1: "Y"}) == Fraction(2, 3)
    with pytest.raises(cc.InputError, match="Hermitian"):
        program.expectation({1: [[0, 1], [0, 0]]})

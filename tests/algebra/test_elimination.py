import random
from fractions import Fraction

import pytest
import sympy

from concordant_core._algebra.elimination import independent_rows
from concordant_core._numbers.sums.phases import I, phase


@pytest.mark.parametrize("unit", [Fraction(1), 1 + I, phase(Fraction(1, 4)), 2 + phase(0, 1)])
def test_the_rows_kept_are_the_pivots_of_the_transpose(unit):
    rng = random.Random(0)
    for _ in range(20):
        rows = [[rng.choice([0, 0, 0, 1, -2]) for _ in range(6)] for _ in range(8)]
        assert independent_rows([[unit * x for x in row] for row in rows]) == list(sympy.Matrix(rows).T.rref()[1])


def test_the_weights_of_a_wide_gate_stay_short():
    """With no division, the last of these rows would have 2^32 digits."""
    hilbert = [[Fraction(1, r + c + 1) for c in range(32)] for r in range(32)]
    assert independent_rows(hilbert) == list(range(32))

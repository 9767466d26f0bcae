from fractions import Fraction

import concordant_core as cc
from tests.backends.counters.histories import only
from tests.support.paths import EXAMPLES


def test_the_last_carry_of_a_wide_adder():
    p, carry = Fraction(1, 4), Fraction(1, 4)
    for _ in range(216):
        carry = p * p + 2 * p * (1 - p) * carry
    program = only("bdd", cc.load(EXAMPLES / "adder.qasm", "mixed:1/4"))
    assert program.probabilities([216])["1"] == carry * (1 - p) + (1 - carry) * p

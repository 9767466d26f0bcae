import random
from fractions import Fraction

import concordant_core as cc
from concordant_core.interfaces.counters import Factor, History
from tests.backends.counters.histories import FAIR, counter, flip, markov_law, noisy_history, random_gates


def test_rational_and_irrational_inputs_together():
    inputs, rate = [Fraction(1, 3), cc.exact("1/sqrt(2)"), Fraction(1), cc.exact("1/sqrt(3)")], Fraction(1, 10)
    gates = random_gates(random.Random(3), 4, 3, 3)
    found = counter("enumerate").law(noisy_history(inputs, gates, rate), (3, 0, 1, 2), 16)
    assert found == markov_law(inputs, gates, rate, (3, 0, 1, 2))


def test_one_outcome_needs_no_table_of_all():
    history = History([(FAIR, FAIR)] * 10)
    flip(history, 0, 1, 2)
    ones = [Factor((wire,), {(1,): Fraction(1)}) for wire in range(10)]
    assert counter("enumerate", inputs=2**10).mean(history, ones) == Fraction(1, 2**10)

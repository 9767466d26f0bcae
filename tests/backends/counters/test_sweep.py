import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core.interfaces.counters import History
from tests.backends.counters.histories import (
    FAIR,
    coin,
    counter,
    flip,
    markov_law,
    noisy_history,
    random_gates,
)

RATE = Fraction(1, 100)


@pytest.mark.parametrize("seed", range(6))
def test_a_narrow_noisy_circuit_is_a_markov_chain(seed):
    rng = random.Random(seed)
    inputs, gates = [Fraction(rng.randrange(5), 4) for _ in range(6)], random_gates(rng, 6, 40, 6)
    wires = tuple(rng.sample(range(6), 4))
    assert counter("sweep").law(noisy_history(inputs, gates, RATE), wires, 16) == markov_law(inputs, gates, RATE, wires)


def test_many_values_are_cheap_where_few_cases_occur():
    history = History([(1 - RATE, RATE)])
    first, second = coin(history, FAIR), coin(history, FAIR)
    wires = [coin(history, Fraction(0)) for _ in range(100)]
    for earlier, wire in zip([0, *wires], wires, strict=False):
        flip(history, wire, earlier, first)
        flip(history, wire, 0, second)
    law = counter("sweep").law(history, tuple(wires), 8)
    assert len(law) == 3
    assert law == counter("enumerate").law(history, tuple(wires), 8)


def test_irrational_weights():
    inputs, gates = [cc.exact("1/sqrt(2)"), Fraction(1, 3), FAIR], random_gates(random.Random(1), 3, 8, 3)
    assert counter("sweep").law(noisy_history(inputs, gates, RATE), (0, 1), 4) == markov_law(
        inputs, gates, RATE, (0, 1)
    )


def test_a_wide_tangle_is_declined():
    history = noisy_history([FAIR / 2] * 60, random_gates(random.Random(0), 60, 600, 3), RATE)
    assert counter("sweep").law(history, (0,), 2) is None


def test_parities_that_are_made_long_before_they_are_read():
    history = History([(1 - RATE, RATE)] * 61)
    parities, total = [coin(history, Fraction(0)) for _ in range(60)], coin(history, Fraction(0))
    for k, parity in enumerate(parities):
        flip(history, parity, k)
        flip(history, parity, k + 1)
    for parity in parities:
        flip(history, total, parity)
    assert counter("sweep").law(history, (total,), 2)[1,] == 2 * RATE * (1 - RATE)

import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core.interfaces.counters import Factor
from tests.backends.counters.histories import FAIR, adder_gates, counter, markov_law, noisy_history, random_gates

RATE = Fraction(1, 100)


@pytest.mark.parametrize("seed", range(8))
def test_a_small_noisy_circuit_is_a_markov_chain(seed):
    rng = random.Random(seed)
    inputs, gates = [Fraction(rng.randrange(5), 4) for _ in range(6)], random_gates(rng, 6, 10 if seed else 4, 6)
    inputs[0] = inputs[0] if seed else cc.exact("1/sqrt(2)")
    wires = tuple(rng.sample(range(6), 3))
    found = counter("contract").law(noisy_history(inputs, gates, RATE), wires, 8)
    assert found == markov_law(inputs, gates, RATE, wires)


def test_a_noisy_adder_is_taken_a_digit_at_a_time():
    history = noisy_history([Fraction(1, 4)] * 26, adder_gates(12), RATE)
    factors = [Factor((wire,), {(0,): Fraction(1), (1,): Fraction(-1, 3)}) for wire in range(1, 26, 2)]
    mean = counter("contract", entries=2**10).mean(history, factors)
    assert mean
    assert mean == counter("bdd").mean(history, factors)


@pytest.mark.parametrize(("width", "depth"), [(60, 600), (9, 1200)], ids=["wide", "long numbers"])
def test_a_tangle_is_declined(width, depth):
    history = noisy_history([FAIR / 2] * width, random_gates(random.Random(0), width, depth, 3), RATE)
    assert counter("contract").law(history, (0,), 2) is None

import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core.interfaces.counters import Factor
from tests.backends.counters.histories import counter, markov_law, noisy_history, random_gates

RATE = Fraction(1, 100)


@pytest.mark.parametrize("seed", range(6))
def test_a_small_noisy_circuit_is_a_markov_chain(seed):
    rng = random.Random(seed)
    inputs, gates = [Fraction(rng.randrange(5), 4) for _ in range(5)], random_gates(rng, 5, 15, 5)
    inputs[0] = inputs[0] if seed else cc.exact("1/sqrt(2)")
    wires = tuple(rng.sample(range(5), 3))
    assert counter("walsh").law(noisy_history(inputs, gates, RATE), wires, 8) == markov_law(inputs, gates, RATE, wires)


def test_a_parity_of_a_wide_noisy_affine_circuit():
    rng = random.Random(0)
    gates, parity, mean = [tuple(rng.sample(range(300), 2)) for _ in range(2000)], {3, 77}, Fraction(1)
    for target, control in reversed(gates):
        mean *= 1 - RATE if parity & {target, control} else 1
        parity ^= {control} if target in parity else set()
    signs = [Factor((wire,), {(0,): Fraction(1), (1,): Fraction(-1)}) for wire in (3, 77)]
    history = noisy_history([Fraction(1, 10)] * 300, gates, RATE)
    assert counter("walsh").mean(history, signs) == mean * Fraction(4, 5) ** len(parity)


def test_a_tangle_of_toffolis_is_declined():
    history = noisy_history([Fraction(1, 4)] * 60, random_gates(random.Random(0), 60, 600, 3), RATE)
    assert counter("walsh").law(history, (0,), 2) is None

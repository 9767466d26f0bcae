import random
from fractions import Fraction

import concordant_core as cc
from tests.backends.counters.histories import only


def test_closed_forms_on_a_wide_affine_circuit():
    rng, count = random.Random(0), 500
    circuit, sets, bits = (
        cc.Circuit(count, "mixed:1/10"),
        [{k} for k in range(count)],
        [k % 3 == 0 for k in range(count)],
    )
    ones = sum(bits)
    for _ in range(5000):
        a, b = rng.sample(range(count), 2)
        circuit.add("cx", a, b)
        sets[b], bits[b] = sets[b] ^ sets[a], bits[b] ^ bits[a]
    program = only("affine", circuit)
    assert program.expectation("Z3 Z77") == Fraction(4, 5) ** len(sets[3] ^ sets[77])
    assert program.probability(bits) == Fraction(1, 10) ** ones * Fraction(9, 10) ** (count - ones)
    assert program.probabilities([5])["1"] == (1 - Fraction(4, 5) ** len(sets[5])) / 2


def test_a_wide_sum_of_qutrits():
    circuit = cc.Circuit([3] * 200, {"probs": ["1/2", "1/2", 0]})
    for qutrit in range(1, 200):
        circuit.add("sum", qutrit, 0)
    wanted = Fraction(2**200 - 1, 3 * 2**200)
    assert only("affine", circuit).probability("0", [0]) == only("bdd", circuit).probability("0", [0]) == wanted

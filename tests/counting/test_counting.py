import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._counting.estimates import wilson
from tests.support.paths import EXAMPLES


def only(counter, circuit, **options):
    return cc.compile(circuit, cc.Config(counters=[counter], options={f"counter.{counter}": options}))


def test_the_last_carry_of_a_wide_adder():
    p, carry = Fraction(1, 4), Fraction(1, 4)
    for _ in range(216):
        carry = p * p + 2 * p * (1 - p) * carry
    program = only("bdd", cc.load(EXAMPLES / "adder.qasm", "mixed:1/4"))
    assert program.probabilities([216])["1"] == carry * (1 - p) + (1 - carry) * p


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


def test_observables_can_be_matrices():
    program = cc.compile(cc.Circuit([3, 2], [{"probs": ["1/2", "1/3", "1/6"]}, "+i"]))
    assert program.expectation({0: [[0, 0, 0], [0, 1, 0], [0, 0, 2]], 1: "Y"}) == Fraction(2, 3)
    with pytest.raises(cc.InputError, match="Hermitian"):
        program.expectation({1: [[0, 1], [0, 0]]})


def test_too_many_outcomes_are_refused_unless_few_can_occur():
    with pytest.raises(cc.LimitError, match="--bits"):
        cc.compile(cc.Circuit(400, "mixed")).probabilities()
    circuit = cc.Circuit(400, {0: "mixed:1/3"})
    for qubit in range(1, 400):
        circuit.add("cx", 0, qubit)
    assert cc.compile(circuit).probabilities() == {"0" * 400: Fraction(2, 3), "1" * 400: Fraction(1, 3)}


@pytest.mark.parametrize(("counter", "options"), [("enumerate", {}), ("affine", {}), ("bdd", {"nodes": 600})])
def test_past_the_budget_an_estimate_is_offered(counter, options):
    program = only(counter, cc.load(EXAMPLES / "adder.qasm", "mixed:1/4"), **options)
    with pytest.raises(cc.UndecidedError, match="--estimate"):
        program.probabilities([216])
    estimate = program.estimate(100_000, 1, bits=[216])["1"]
    assert estimate.low < 0.3 < estimate.high < estimate.low + 0.006


def test_the_interval_is_wilsons():
    estimate = wilson(81, 263, 0.95)
    assert (round(estimate.low, 4), round(estimate.high, 4)) == (0.2553, 0.3662)
    assert wilson(0, 20, 0.95).low == 0 < wilson(0, 20, 0.95).high

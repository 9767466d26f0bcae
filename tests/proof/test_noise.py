"""Verdicts across channels."""

from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support import dense, evidence
from tests.support.circuits import gate, load, native

DAMP = gate("amplitude_damp", 0, params=["9/25"])
SWAP_AXES = {"kraus": [[[1, 0], [0, 1]], [[1, 1], [1, -1]]], "weights": ["1/2", "1/4"], "targets": [0]}
LEAK = {"kraus": [[[1, 0, 0], [0, "4/5", 0], [0, 0, 1]], [[0, 0, 0], [0, 0, 0], [0, "3/5", 0]]], "targets": [0]}
CASES = {
    "damping a lone qubit turns its basis": ([2, 2], ["mixed:1/3"] * 2, [gate("h", 0), DAMP], None),
    "damping a correlated one makes discord": ([2, 2], ["mixed:1/3"] * 2, [gate("cx", 1, 0), gate("h", 0), DAMP], 2),
    "a unital channel turns the basis": ([2, 2], ["mixed:1/3"] * 2, [gate("cx", 1, 0), SWAP_AXES], None),
    "dephasing makes a symmetry": ([2, 2], ["+", "0"], [gate("phase_flip", 0, params=["1/2"]), gate("cx", 0, 1)], None),
    "and nearly does": ([2, 2], ["+", "0"], [gate("phase_flip", 0, params=["0.4999"]), gate("cx", 0, 1)], 1),
    "leakage": ([3, 2], ["1", "0"], [LEAK, gate("x", 1, controls=[0], control_values=[2])], None),
    "depolarizing past the even mixture": ([2, 3], ["+", "1"], [gate("depolarize", 0, 1, params=[1])], None),
}


@pytest.mark.parametrize("name", CASES)
def test_a_channel_gets_the_verdict_and_outcomes_of_the_density_matrix(name):
    dims, initial, gates, first = CASES[name]
    spec = native(dims, initial, gates)
    program = cc.compile(load(spec))
    assert dense.Dense(spec).run() == first
    assert (program.report.verdict, program.report.gate) == ("concordant" if first is None else "discordant", first)
    dense.assert_close(program.probabilities(), dense.distribution(spec))
    if first is not None:
        evidence.recheck(spec, program.report.to_json())


def test_a_conditional_reset_is_a_channel_with_a_verdict():
    circuit = cc.Circuit(2, ["mixed:1/3", "+"])
    bit = circuit.measure(0)
    assert cc.check(circuit.reset(1, when={bit: 1})).verdict == "discordant"


def test_noise_on_a_wide_gate_needs_no_matrix():
    circuit = cc.Circuit(41, {"0-39": "1"}).add("x", 40, controls=range(40)).add_noise("gates", "depolarize", ["1/10"])
    assert cc.compile(circuit).probability("0", bits=[40]) == Fraction(1, 20) * 4**41 / (4**41 - 1)


def test_damping_in_z_takes_no_square_root():
    # The root of 1 - g would need two large primes to be factored.
    rate = Fraction(10**40 - (2**61 - 1) * (2**31 - 1), 10**40)
    circuit = cc.Circuit(1, "1").add_channel("amplitude_damp", 0, params=[rate])
    assert cc.compile(circuit).probability("0") == rate

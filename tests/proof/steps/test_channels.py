"""Verdicts across channels."""

from fractions import Fraction

import numpy as np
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


FLIP_IF_SECOND_IS_ZERO = {
    "kraus": [np.eye(4, dtype=int).tolist(), np.eye(4, dtype=int)[[2, 1, 0, 3]].tolist()],
    "weights": ["3/4", "1/4"],
}


def test_a_plain_basis_does_not_come_out_in_the_symbols_of_its_weights():
    """In symbols, the weights at the last gate would have thousands of terms."""
    gates = [
        gate("depolarize", 0, params=["1/100"]),
        gate("pauli_channel", 1, params=["1/4", "1/4", "0"]),
        gate("measure", 1, bit=0),
        gate("ry", 0, params=["pi/8"]),
        gate("bit_flip", 0, params=["1/3"]),
        gate("rz", 0, params=["0.3"]),
        gate("measure", 0, bit=0, basis="x"),
        gate("phase_flip", 0, params=["9/25"]),
        FLIP_IF_SECOND_IS_ZERO | {"targets": [1, 0], "when": {"0": 0}},
        gate("amplitude_damp", 0, params=["1", "2/3"]),
        gate("cx", 1, 0),
    ]
    spec = native([2, 2], ["1", "1"], gates, bits=1)
    assert dense.Dense(spec).run() is None
    assert cc.check(load(spec), cc.Config(limits=cc.Limits(terms=64))).verdict == "concordant"


def test_a_large_field_decides_what_symbols_do_not(monkeypatch):
    monkeypatch.setattr("concordant_core._proof.passes._DEGREE_BEFORE_SYMBOLS", 4)
    gates = [
        gate("pauli_channel", 1, params=["1/10", "0", "1/10"]),
        gate("ry", 0, params=["pi/8"]),
        gate("phase_damp", 0, params=["3/4"]),
        {"paulis": {"ZI": "1/2", "IX": "1/2"}, "targets": [0, 1]},
        gate("amplitude_damp", 0, params=["1", "2/3"]),
        gate("amplitude_damp", 1, params=["1/10"]),
        gate("measure", 0, bit=0),
        FLIP_IF_SECOND_IS_ZERO | {"targets": [1, 0]},
    ]
    spec = native([2, 2], ["mixed:2/3", "+"], gates, bits=1)
    report = cc.check(load(spec), cc.Config(limits=cc.Limits(terms=16)))
    first = dense.Dense(spec).run()
    assert (report.verdict, report.gate) == ("concordant" if first is None else "discordant", first)

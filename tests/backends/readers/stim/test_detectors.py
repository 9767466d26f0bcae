import random
import sys
from collections import Counter
from fractions import Fraction

import numpy as np
import pymatching
import pytest
import stim

import concordant_core as cc
from concordant_backends.readers.stim import noiseless
from tests.backends.readers.stim.test_reader import NOISELESS, random_lines
from tests.support import dense
from tests.support.reading import assert_refused, outcomes

DETECTORS = cc.Config(options={"reader.stim": {"outputs": "detectors"}})
RATES = (
    "after_clifford_depolarization",
    "before_round_data_depolarization",
    "before_measure_flip_probability",
    "after_reset_flip_probability",
)


def test_a_detector_is_relative_to_its_noiseless_value():
    text = "X 0\nX_ERROR(0.25) 0\nM 0 !1 2\nDETECTOR rec[-3]\nDETECTOR rec[-2] rec[-1] rec[-1]\nDETECTOR\n"
    text += "OBSERVABLE_INCLUDE(1) rec[-3] rec[-1]\nOBSERVABLE_INCLUDE(1) rec[-1] rec[-2]"
    assert outcomes(text, config=DETECTORS) == {"00000": Fraction(3, 4), "10001": Fraction(1, 4)}
    assert outcomes(text) == {"110": Fraction(3, 4), "010": Fraction(1, 4)}


def test_random_detectors_keep_their_relation():
    text = "H 0\nM 0 !0\nDETECTOR rec[-1]\nDETECTOR rec[-2]"
    assert outcomes(text, config=DETECTORS) == {"00": Fraction(1, 2), "11": Fraction(1, 2)}


def test_pymatching_decodes_our_shots_as_it_does_stims():
    code = stim.Circuit.generated("repetition_code:memory", distance=5, rounds=4, **dict.fromkeys(RATES, 0.04))
    # Ones in the data make the noiseless values of some detectors and of the observable 1.
    code.insert(1, stim.Circuit("X 0 8"))
    shots, matching = 20_000, pymatching.Matching.from_detector_error_model(code.detector_error_model())
    ours = cc.compile(cc.loads(str(code), config=DETECTORS)).sample(shots, 1).array()
    theirs = code.compile_detector_sampler(seed=1).sample(shots, append_observables=True)
    rates = [
        np.append(rows.mean(axis=0), (matching.decode_batch(rows[:, :-1])[:, 0] != rows[:, -1]).mean())
        for rows in (ours, theirs)
    ]
    assert (abs(rates[0] - rates[1]) < 5 * np.sqrt(2 * rates[1] / shots)).all()
    assert rates[0][-1] < rates[0][-2] / 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("DETECTOR rec[-2]", "not among the 1 measurements"),
        ("OBSERVABLE_INCLUDE(0) X0", "not 'X0'"),
        ("OBSERVABLE_INCLUDE(0.5) rec[-1]", "whole number"),
        ("H 0", "has no DETECTOR"),
    ],
)
def test_faults_are_named_with_their_line(text, message):
    assert_refused(f"M 0\n{text}", 2, message, config=DETECTORS)


def test_without_stim_detectors_are_refused_and_the_record_is_not(monkeypatch):
    monkeypatch.setitem(sys.modules, "stim", None)
    assert_refused("M 0\nDETECTOR rec[-1]", 2, "pip install stim", config=DETECTORS)
    assert outcomes("M 0\nDETECTOR rec[-1]") == {"0": 1}


def test_the_flag_chooses_detectors_and_is_refused_where_there_can_be_none(cli, folder):
    (folder / "a.stim").write_text("X 0\nM 0 0\nDETECTOR rec[-1]")
    (folder / "a.qc").write_text(".v a\nBEGIN\nEND")
    assert cli("sample", "a.stim", "--detectors", "--shots", 1, "--out", "shots.01").status == 0
    assert (folder / "shots.01").read_text() == "0\n"
    assert cli("compile", "a.stim", "--out", "a.json").status == 0
    assert [cli("sample", name, "--detectors").status for name in ("a.qc", "a.json")] == [2, 2]


@pytest.mark.parametrize(
    "body",
    [
        "",
        "TICK",
        "I_ERROR(0.1) 0\nII_ERROR 0 1",
        "SHIFT_COORDS(1)\nQUBIT_COORDS(1, 2) 0",
        "H\nM\nMPP\nR\nDEPOLARIZE1(0)\nE(0.5)\nHERALDED_ERASE(0.5)",
        "CX sweep[0] 0\nCZ rec[-1] sweep[1]\nSPP X0*X0",
        "REPEAT 1000000000000 {\nTICK\n}",
    ],
)
def test_a_block_that_comes_to_no_operation_is_not_run(body):
    text = f"X 0\nM 0\nREPEAT 1000000000000 {{\n{body}\n}}\nX_ERROR(0.25) 0\nM 0\nDETECTOR rec[-1]"
    assert outcomes(text, config=DETECTORS) == {"0": Fraction(3, 4), "1": Fraction(1, 4)}


@pytest.mark.parametrize("body", ["X_ERROR(0) 0", "I 0", "MPAD 0", "DETECTOR", "OBSERVABLE_INCLUDE(0)"])
def test_any_other_long_block_reaches_a_limit(body):
    with pytest.raises(cc.LimitError):
        cc.loads(f"M 0\nDETECTOR rec[-1]\nREPEAT 1000000000000 {{\n{body}\n}}", config=DETECTORS)


def test_qubits_that_nothing_acts_on_cost_stim_nothing():
    circuit = cc.loads("X 99999\nM 99999\nDETECTOR rec[-1]", config=DETECTORS)
    assert cc.compile(circuit).probabilities() == {"0": 1}


UNITARY = [
    f"{name} {{0}} {{1}}"
    for gate in stim.gate_data().values()
    if gate.is_unitary and not gate.takes_pauli_targets
    for name in gate.aliases
]


@pytest.mark.parametrize("seed", range(40))
def test_detectors_of_random_circuits_are_stims(seed, monkeypatch):
    monkeypatch.setattr(noiseless, "_MOST_LINES", 2)
    rng = random.Random(seed)
    menu = [*NOISELESS, "MPAD 0", "HERALDED_ERASE(0.25) {0}", "RY {0}", *rng.sample(UNITARY, 8)]
    circuit = stim.Circuit(f"X 0\nM 0\n{random_lines(rng, menu, 6)}")
    # Measuring the stabilizers of one noiseless run gives values that a wrong sign would change.
    (simulator := stim.TableauSimulator(seed=1)).do(circuit.without_noise())
    for product in simulator.canonical_stabilizers():
        circuit.append("MPP", stim.target_combined_paulis(product))
    for back in range(circuit.num_measurements):
        circuit.append("DETECTOR", stim.target_rec(~back))
    rows = circuit.compile_detector_sampler(seed=1).sample(4000)
    theirs = Counter("".join(map(str, row * 1)) for row in rows)
    dense.assert_sampled_from(theirs, outcomes(str(circuit), config=DETECTORS))

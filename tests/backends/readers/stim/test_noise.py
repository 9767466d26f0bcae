import random
from fractions import Fraction

import pytest
import stim

import concordant_core as cc
from tests.backends.readers.stim.test_reader import assert_like_stim, random_lines
from tests.support.reading import outcomes, scanned_runs

NOISE = [
    "X_ERROR(0.1) {0}",
    "Y_ERROR(0.2) {0} {1}",
    "Z_ERROR(0.3) {0}",
    "DEPOLARIZE1(0.3) {0}",
    "DEPOLARIZE2(0.4) {0} {1}",
    "PAULI_CHANNEL_1(0.1, 0.2, 0.3) {0}",
    "PAULI_CHANNEL_2(0.2, 0, 0.05, 0, 0, 0.1, 0, 0, 0, 0, 0.15, 0.3, 0, 0, 0.01) {0} {1}",
    "HERALDED_ERASE(0.4) {0}",
    "HERALDED_PAULI_CHANNEL_1(0.05, 0.1, 0.2, 0.3) {0}",
    "E(0.2) X{0} Y{1} Z{2}",
    "E(0.3) X{0} Z{0}\n# then\nELSE_CORRELATED_ERROR(0.5) Z{1} X{2}\nELSE_CORRELATED_ERROR(0.5) Y{0}",
    "I_ERROR(0.5) {0}\nII_ERROR {0} {1}",
    "M(0.1) {0}",
    "MRX(0.2) !{0}",
    "MY(0.3) {0}",
    "MZZ(0.1) {0} {1}",
    "MPP(0.2) X{0}*X{1}",
    "MPAD(0.3) 1",
]
GATES = ["H {0}", "S {0}", "SWAP {0} {1}", "CX rec[-1] {0}", "RY {0}", "C_XYZ {0}"]


@pytest.mark.parametrize("seed", range(2 * len(NOISE)))
def test_each_kind_of_noise_in_a_random_circuit_has_stims_outcomes(seed):
    rng = random.Random(seed)
    before, between = (random_lines(rng, GATES, 3) for _ in range(2))
    first, second = random_lines(rng, [NOISE[seed % len(NOISE)]], 1), random_lines(rng, NOISE, 1)
    axis = "XZ"[seed // len(NOISE)]
    text = f"R{axis} 0 1 2\nMPAD(0.25) 0\n{first}\n{between}\n{second}\n{before}\n"
    assert_like_stim(f"{text}M 0 1 2")
    assert_like_stim(f"R{axis} 0 1 2\nREPEAT 2 {{\n{first}\n}}\nM{axis} 0 1 2")


def test_a_chain_strikes_at_most_once_on_any_number_of_qubits():
    wide = " ".join(f"X{k}" for k in range(1, 40))
    text = f"R 0\nE(0.25) X0\nELSE_CORRELATED_ERROR(0.5) {wide}\nM 0 1 39"
    assert outcomes(text) == {"100": Fraction(1, 4), "011": Fraction(3, 8), "000": Fraction(3, 8)}


@pytest.mark.parametrize(
    ("name", "chances", "law"),
    [
        ("PAULI_CHANNEL_2", [1 / 15] * 15, {"00": (3, 15), "01": (4, 15), "10": (4, 15), "11": (4, 15)}),
        ("PAULI_CHANNEL_1", [0.33333334] * 3, {"00": (1, 9), "01": (2, 9), "10": (2, 9), "11": (4, 9)}),
        ("HERALDED_PAULI_CHANNEL_1", [0, 0.50000005, 0.50000005, 0], {"1111": (1, 1)}),
    ],
)
def test_probabilities_that_pass_1_by_rounding_are_scaled_with_a_note(name, chances, law):
    line = f"{name}({','.join(map(repr, chances))}) 0 1\n"
    assert len(stim.Circuit(line)) == 1
    assert outcomes(f"{line}M 0 1") == {outcome: Fraction(*p) for outcome, p in law.items()}
    large = "PAULI_CHANNEL_1(0.5, 0.25, 0.25) 0\n" * 50 + line * 50
    (note,) = cc.loads(large).notes
    assert note.startswith("line 51: probabilities that pass 1 only by rounding")
    assert scanned_runs(large)

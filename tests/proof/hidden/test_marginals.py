"""Symmetries with hidden wires summed out, where the state is too wide to write down."""

import random

import pytest

import concordant_core as cc

WIDE = 100


def scrambled(rng, initial="mixed:1/3"):
    """Every qubit is correlated with the others, through Toffolis and noise."""
    circuit = cc.Circuit(WIDE + 1, {"all": initial, WIDE: "0"})
    for _ in range(4 * WIDE):
        qubits = rng.sample(range(WIDE), 3)
        circuit.add("ccx", *qubits).add_channel("bit_flip", qubits[2], params=["1/50"])
    return circuit


def needing_symmetry(circuit, qubit=0):
    """These gates keep concordance just if the qubit is maximally mixed and independent of the rest."""
    return cc.check(circuit.add("h", qubit).add("cx", qubit, WIDE), cc.Config(counters=["enumerate", "walsh"]))


def test_a_symmetry_that_noise_has_just_made_is_found_in_a_wide_history():
    circuit = scrambled(random.Random(0)).add_pauli_noise({"XI": "1/4", "XX": "1/4", "IX": "1/4"}, 0, 1)
    report = needing_symmetry(circuit)
    assert (report.verdict, report.methods["marginal"]) == ("concordant", 1)


def test_one_that_it_has_nearly_made_is_never_called_concordant():
    circuit = scrambled(random.Random(0)).add_pauli_noise({"XI": "1/4", "XX": "1/4", "IX": "0.2499"}, 0, 1)
    assert needing_symmetry(circuit).verdict != "concordant"


@pytest.mark.parametrize(("coins", "verdict"), [(WIDE, "concordant"), (WIDE - 1, "discordant")])
def test_fair_coins_in_an_affine_history(coins, verdict):
    """With one coin too few, only the parity of all the qubits is biased."""
    circuit = cc.Circuit(WIDE + 1, {"all": "mixed:1/3", WIDE: "0"})
    for qubit in range(coins):
        circuit.add_pauli_noise({"XX" if qubit + 1 < WIDE else "XI": "1/2"}, qubit, (qubit + 1) % WIDE)
    for qubit in range(WIDE):
        circuit.add_channel("bit_flip", qubit, params=["1/100"])
    report = needing_symmetry(circuit)
    assert report.verdict == verdict
    if verdict == "discordant":
        assert {len(given["sum"]) for event in report.evidence["events"] for given in event["given"]} == {WIDE - 1}


def test_a_reset_after_a_measurement_leaves_witnesses_their_force():
    circuit = cc.Circuit(WIDE + 1, {"all": "mixed:1/3", WIDE: "0"})
    for qubit in range(1, WIDE):
        circuit.add("cx", qubit, 0).measure(qubit)
        circuit.reset(qubit)
    report = needing_symmetry(circuit)
    assert report.verdict == "discordant"
    assert report.evidence["witnesses"]

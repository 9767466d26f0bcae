"""Coherence that no outcome sees."""

import random
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support import dense
from tests.support.circuits import gate, load, native, toffoli

SMALL = cc.Config(window=3)


def methods(program):
    return {entry["method"] for entry in program.report.carried_on}


def ghz(count, dimension=2):
    circuit = cc.Circuit([dimension] * count).add("fourier", 0)
    for k in range(count - 1):
        circuit.add("sum", k, k + 1)
    return circuit


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_wide_ghz_state_has_its_outcomes_and_the_verdict_as_written(dimension):
    program = cc.compile(ghz(200, dimension))
    assert (program.report.verdict, program.report.gate) == ("discordant", 1)
    assert "simulated by measuring early" in str(program.report)
    assert program.probabilities() == {str(k) * 200: Fraction(1, dimension) for k in range(dimension)}


def test_an_observable_is_never_taken_from_a_program_that_was_cut_for_the_outcomes(tmp_path):
    program = cc.compile(ghz(40))
    assert (program.expectation("Z0 Z39"), program.expectation("Z7"), program.expectation("X39")) == (1, 0, 0)
    # The mixture that has the same outcomes would give 0 here.
    assert program.expectation("X" * 40) == 1
    tilted = dict.fromkeys(range(40), ((3, 4), (4, -3)))
    assert program.expectation(tilted) == 3**40 + 4**40
    with pytest.raises(cc.UndecidedError, match="sees coherence"):
        cc.compile(ghz(40), cc.Config(limits=cc.Limits(amplitudes=1))).expectation(tilted)
    program.save(tmp_path / "p.json")
    saved = cc.load_program(tmp_path / "p.json")
    assert saved.counts(100, 1) == program.counts(100, 1)
    with pytest.raises(cc.InputError, match="keeps the outcomes and not the state"):
        saved.expectation("Z0")


def test_an_observable_is_taken_before_a_closing_measurement_that_is_misread():
    circuit = cc.Circuit(1).add("h", 0).add_noise("measure", "bit_flip", ["1/10"])
    with pytest.warns(UserWarning, match="leaves out the noise"):
        assert cc.compile(circuit).expectation("X") == 1


def test_transpiled_toffolis_on_superposed_inputs_with_noise_between_them():
    rng, count = random.Random(1), 6
    gates = [gate("ry", q, params=[f"pi/{q + 2}"]) for q in range(count)]
    for _ in range(5):
        triple = rng.sample(range(count), 3)
        gates += [*toffoli(*triple), gate("amplitude_damp", triple[0], params=["1/10"])]
        gates.append(gate("depolarize", *triple[1:], params=["1/20"]))
    spec = native([2] * count, None, gates)
    program = cc.compile(load(spec), SMALL)
    assert "pulled back" in methods(program)
    dense.assert_sampled_from(program.counts(100_000, 1), dense.distribution(spec))


def test_measurements_and_feedback_inside_the_circuit():
    chain = [gate("h", 0), *(gate("cx", k, k + 1) for k in range(5))]
    gates = [*chain, gate("measure", 5, bit=0), gate("reset", 5), gate("ry", 5, params=["pi/3"], when={"0": 1})]
    spec = native([2] * 6, None, [*gates, gate("cx", 5, 0)], bits=1, measure=[*range(6), {"bit": 0}])
    program = cc.compile(load(spec), SMALL)
    assert "pulled back" in methods(program)
    dense.assert_close(program.probabilities(), dense.distribution(spec))


def test_gates_that_no_measurement_can_see_cost_nothing():
    circuit = ghz(30)
    for layer in range(3):
        for k in range(2, 29):
            circuit.add("ry", k, params=[f"0.{k + layer}"]).add("cx", k, k + 1)
    circuit.measure(0), circuit.measure(1)
    assert cc.compile(circuit).probabilities() == {"00": Fraction(1, 2), "11": Fraction(1, 2)}


def test_coherence_that_matters_is_declined_with_no_flag_that_cannot_help():
    circuit = ghz(60)
    for k in [*range(60)] * 2:
        circuit.add("ry", k, params=["pi/3"]).add("cx", k, (k + 7) % 60)
    with pytest.raises(cc.DiscordError, match="60 qudits, too many") as caught:
        cc.compile(circuit, SMALL)
    assert "Try --window" not in str(caught.value)


def test_noise_inside_the_toffolis_of_a_wide_circuit_is_declined_with_no_limit_to_raise():
    gates = [piece for k in range(96) for piece in toffoli(k % 32, (k + 5) % 32, (k + 13) % 32)]
    circuit = load(native([2] * 32, ["mixed:1/4"] * 32, gates)).add_noise("cx", "depolarize", ["1/100"])
    with pytest.raises(cc.DiscordError, match="32 qudits, too many") as caught:
        cc.compile(circuit, cc.Config(limits=cc.Limits(exact_work=20_000)))
    assert "--limit" not in str(caught.value)

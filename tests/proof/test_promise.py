"""The paper's state-blind procedure, and the circuits that `generate` makes for it."""

import json
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support import dense
from tests.support.circuits import BELL, ROTATION

each_finder = pytest.mark.parametrize(
    "config", [cc.Config(trust_promise=True, finder=name) for name in ("slices", "lbf")]
)


@each_finder
def test_the_two_exceptional_gates_are_ambiguous(config):
    bell = cc.check(cc.Circuit(2, "mixed").add("x", 0).add_matrix(BELL, 0, 1), config)
    assert (bell.verdict, bell.gate) == ("undecided", 1)
    assert "local-basis ambiguity at gate 1" in bell.reason
    assert bell.competing_bases == (("X", "X"), ("Y", "Y"), ("Z", "Z"))
    turned = cc.check(cc.Circuit(2).add_matrix([[1, -1], [1, 1]], 1, controls=[0]), config)
    assert turned.competing_bases == (("Z", "X"), ("Z", "Z"))


@each_finder
def test_a_kept_promise_gives_the_right_state_and_is_only_assumed(config):
    for seed in range(3):
        text = cc.generate([2, 3], depth=2, blocks=[3, 3], seed=seed)
        program = cc.compile(cc.loads(text), config)
        assert (program.report.verdict, program.report.methods) == ("assumed", {"promise": 2})
        assert not any(name.startswith("diagnoser") for name in program.report.calls)
        dense.assert_close(program.probabilities(), dense.distribution(json.loads(text)))
    program = cc.compile(cc.Circuit(2, "mixed:1/3").add_matrix(ROTATION, 0, 1), config)
    assert program.probability("01") == Fraction(2, 9)


@each_finder
def test_a_broken_promise_goes_unnoticed_but_is_never_called_concordant(config):
    circuit = cc.Circuit(2, ["mixed:1/3", "mixed:1/4"]).add_matrix(ROTATION, 0, 1)
    assert (cc.check(circuit, config).verdict, cc.check(circuit).verdict) == ("assumed", "discordant")


@each_finder
def test_a_window_carries_an_ambiguous_gate(config):
    program = cc.compile(cc.Circuit(2).add("h", 0).add("cx", 0, 1).add("cx", 0, 1), config)
    assert (program.report.verdict, program.report.windows[0]["closed"]) == ("undecided", 2)
    assert program.probabilities() == {"00": Fraction(1, 2), "10": Fraction(1, 2)}


def test_a_gate_past_the_limit_is_undecided():
    report = cc.check(cc.loads(cc.generate([4, 4], depth=1, blocks=[8, 8])), cc.Config(trust_promise=True))
    assert report.verdict == "undecided"
    assert "--limit promise-dimension" in report.reason


def test_one_gate_can_be_analysed_from_given_bases():
    cnot = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    plain = cc.analyse_gate(cnot, [2, 2], ["x", "x"])
    assert (plain.ambiguous, plain.names, plain.permutation) == (False, (("X", "X"),), (0, 3, 2, 1))
    assert len(cc.analyse_gate(cnot, [2, 2], ["x", "z"]).bases) == 3
    assert cc.analyse_gate(ROTATION, [2, 2]).classes == ((0,), (1, 2), (3,))


@pytest.mark.parametrize(("dims", "size"), [([2, 2, 2], 2), ([2, 2, 2], 3), ([3, 2, 3], 2)])
def test_generated_circuits_are_concordant_and_seeded(dims, size):
    texts = [cc.generate(dims, gate_size=size, depth=5, degeneracy=0.9, seed=seed) for seed in (0, 1, 2, 0)]
    assert texts[0] == texts[3] != texts[1]
    assert all(dense.Dense(json.loads(text)).run() is None for text in texts)
    assert any(cc.check(cc.loads(text)).calls.get("finder") for text in texts)

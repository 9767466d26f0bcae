"""Proved digits, against mpmath and the dense reference."""

import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import concordant_core as cc
from tests.support import dense
from tests.support.circuits import gate, load, native
from tests.support.deep_circuits import layers
from tests.support.differential import only_tail

ANGLES = [f"0.{3**k}" for k in range(1, 41)]
# Each qubit has its own angle, so the probability of any outcome has 3^40 phases.
PRODUCT = native([2] * 40, None, [gate("ry", q, params=[angle]) for q, angle in enumerate(ANGLES)])


@pytest.mark.parametrize("digits", [15, 60])
def test_the_bounds_hold_the_value_and_are_as_close_as_asked(digits):
    bounds = cc.compile(load(PRODUCT)).probability("0" * 40, digits=digits)
    with mpmath.workdps(90):
        value = Fraction(str(mpmath.fprod(mpmath.cos(mpmath.mpf(angle) / 2) ** 2 for angle in ANGLES)))
    assert bounds.low <= value <= bounds.high <= bounds.low + Fraction(1, 10**digits)


def test_values_stay_exact_where_they_are_short_and_are_refused_without_digits_where_not():
    program = cc.compile(load(PRODUCT))
    assert program.probability("0", [0], digits=15) == cc.exact("cos(0.15)^2")
    with pytest.raises(cc.UndecidedError, match="digits=15"):
        program.probability("0" * 40)
    with pytest.raises(cc.InputError, match="from 1 to 1000"):
        program.probability("0" * 40, digits=0)


@pytest.mark.parametrize("tail", [False, True], ids=["postponed gates", "a tail"])
def test_conditions_events_and_observables_have_digits(tail):
    spec, config = native([2] * 3, ["mixed:1/4", "0", "+"], layers(3, 6)), cc.Config(limits=cc.Limits(exact_work=10**5))
    with only_tail() if tail else config.active():
        program = cc.compile(load(spec), config)
    (reference := dense.Dense(spec)).run()
    law = reference.distribution()
    given = {outcome: p for outcome, p in law.items() if outcome[0] != outcome[2]}
    expected = {outcome: p / sum(given.values()) for outcome, p in given.items()}
    dense.assert_close(program.probabilities(given="q[0] != q[2]", digits=15), expected, 1e-13)
    event = program.event_probability("q[1]", given="q[0] != q[2]", digits=15)
    assert float(event) == pytest.approx(expected["011"] + expected["110"], abs=1e-13)
    operator = np.kron(np.kron([[3, 4], [4, -1]], np.eye(2)), [[0, -1j], [1j, 0]])
    mean = program.expectation({0: [[3, 4], [4, -1]], 2: "Y"}, digits=15)
    assert float(mean) == pytest.approx(np.trace(reference.branches[()] @ operator).real, abs=1e-13)
    assert mean.high - mean.low <= 1e-15


def test_the_command_gives_bounds_with_status_0(cli, folder):
    (folder / "c.json").write_text(json.dumps(PRODUCT))
    done = cli("probs", "c.json", "--outcome", "0" * 40, "--json")
    (entry,) = done.json["probabilities"].values()
    assert (done.status, entry["exact"]) == (0, None)
    assert entry["low"] <= entry["value"] <= entry["high"] <= entry["low"] + 1e-15
    (long,) = cli("probs", "c.json", "--outcome", "0" * 40, "--json", "--digits", 40).json["probabilities"].values()
    assert entry["low"] < Fraction(long["low"]) < Fraction(long["high"]) <= Fraction(long["low"]) + Fraction(1, 10**40)
    assert f"from {entry['low']} to {entry['high']}" in cli("probs", "c.json", "--outcome", "0" * 40).out


def test_digits_are_given_where_counters_reach_rational_coins_only():
    circuit = cc.Circuit(9)
    for qubit in range(1, 9):
        circuit.add("ry", qubit, params=["pi/4"]).measure(qubit)
        circuit.add("cx", qubit, 0)
    config = cc.Config(counters=["enumerate"], options={"counter.enumerate": {"inputs": 4096}})
    program = cc.compile(circuit.set_outputs([circuit.measure(0)]), config)
    with pytest.raises(cc.UndecidedError, match="out of reach"):
        program.probabilities()
    bounds = program.probabilities(digits=15)["0"]
    assert bounds.low <= Fraction(17, 32) <= bounds.high <= bounds.low + Fraction(1, 10**15)

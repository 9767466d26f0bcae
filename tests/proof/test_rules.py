"""A rule must do what the operation that it was learnt from did."""

import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._proof.rules import Rules
from tests.support.circuits import FAMILIES, load


@pytest.mark.parametrize("family", ["noisy_dynamic", "noisy_reversible", "wide"])
def test_rules_change_no_verdict_and_no_probability(family, monkeypatch):
    def results():
        found = []
        for seed in range(25):
            spec = FAMILIES[family](random.Random(seed))
            circuit = load(spec | {"gates": spec["gates"][:3] * 3})
            report = cc.check(circuit)
            found.append((report.verdict, report.gate, report.gate is None and cc.compile(circuit).probabilities()))
        return found

    with_rules = results()
    monkeypatch.setattr(Rules, "mark", lambda *_: None)
    assert results() == with_rules
    assert sum(verdict == "concordant" for verdict, _, _ in with_rules) >= 5


def test_every_operation_is_counted_once_across_batches():
    circuit = cc.Circuit(3, "mixed:1/4")
    for _ in range(3000):
        circuit.add("ccx", 0, 1, 2).add("h", 0).add("h", 0).add_channel("bit_flip", 1, params=["1/8"])
    assert cc.check(circuit).methods == {"direct": 9000, "channel": 3000}


def test_a_gate_whose_condition_never_held_is_not_taken_to_do_nothing():
    circuit = cc.Circuit(2, ["mixed:1/4", "mixed:1/3"])
    (bit,) = circuit.add_bits("c", 1)
    for _ in range(3):
        circuit.add("x", 0, when={bit: 1})
    circuit.measure(1, bit)
    circuit.add("x", 0, when={bit: 1}).measure(0)
    assert cc.compile(circuit).probability("11") == Fraction(1, 4)

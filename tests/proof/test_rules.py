"""A rule must do what the operation that it was learnt from did."""

import random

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

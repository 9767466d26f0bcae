import random

import pytest

import concordant_core as cc
from tests.support import angles, circuits, dense, evidence
from tests.support.circuits import gate, native


@pytest.mark.parametrize("family", [angles.layered, angles.rooted, angles.measured])
def test_small_circuits_with_any_angles_are_decided(family):
    verdicts = set()
    for seed in range(12):
        spec = family(random.Random(seed))
        report = cc.check(circuits.load(spec))
        assert report.verdict != "undecided", (seed, report.reason)
        assert report.gate == dense.Dense(spec).run(), seed
        if report.verdict == "discordant" and "bits" not in spec:
            evidence.recheck(spec, report.to_json())
        verdicts.add(report.verdict)
    assert len(verdicts) == 2


@pytest.mark.parametrize(("extra", "verdict"), [("0", "concordant"), ("1e-50", "discordant")])
def test_rotations_are_undone_exactly_even_after_a_swap(extra, verdict):
    rng = random.Random(1)
    turns = [angles.turn(rng, 0) for _ in range(60)]
    back = [each | {"targets": [1]} for each in angles.undone(turns)]
    gates = [*turns, gate("swap", 0, 1), *back, gate("ry", 1, params=[extra]), gate("cx", 1, 2)]
    assert cc.check(circuits.load(native([2] * 3, ["mixed:1/3", "mixed:1/5", "0"], gates))).verdict == verdict


def test_compile_reports_the_verdict_that_check_gives():
    rng = random.Random(2)
    spec = native([2, 2], ["mixed:1/3", "0"], [*(angles.turn(rng, 0) for _ in range(20)), gate("cx", 0, 1)])
    program = cc.compile(circuits.load(spec), cc.Config(limits=cc.Limits(terms=128)))
    assert (program.report.verdict, program.report.gate) == ("discordant", 20)
    dense.assert_sampled_from(program.counts(3000, seed=1), dense.distribution(spec))


@pytest.mark.parametrize("between", ["amplitude_damp", "bit_flip", "measure"])
def test_many_rounds_of_chance_between_rotations(between):
    rng, gates = random.Random(3), []
    for qubit in [0, 1] * 7:
        extra = {"bit": qubit} if between == "measure" else {"params": ["0.01"]}
        gates += [gate(between, qubit, **extra), gate("u3", qubit, params=[repr(rng.random() * 3) for _ in "abc"])]
    spec = native([2, 2], gates=[*gates, gate("cx", 0, 1)], bits=[2, 2])
    assert cc.check(circuits.load(spec)).gate == dense.Dense(spec).run() == len(gates)

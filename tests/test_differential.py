"""Seeded random circuits against the dense reference. `python -m tools.differential` is the long run."""

import random

import pytest

import concordant_core as cc
from tests.support import circuits, deep_circuits, dense
from tests.support.differential import trial


@pytest.mark.parametrize("family", circuits.FAMILIES)
def test_verdicts_evidence_and_outcomes_match_the_reference(family):
    results = [trial(family, seed) for seed in range(30)]
    assert {"concordant", "discordant"} <= {verdict for verdict, _ in results}
    assert all(decline is None or decline.forced for _, decline in results)


@pytest.mark.parametrize("family", deep_circuits.FAMILIES)
def test_long_numbers_and_rounded_blocks_match_the_reference(family):
    assert all(decline is None or decline.forced for _, decline in (trial(family, seed) for seed in range(8)))


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(("transpiled", 116), id="states that are not orthogonal once a qudit has left the window"),
        pytest.param(("promised", 25), id="a witness's input in the circuit's own order of vectors"),
        pytest.param(("reversible", 867), id="a saved program's shots, with equal irrationals in different forms"),
        pytest.param(("noisy_qudits", 587), id="diagrams that outgrow the cache of the bdd counter's first try"),
        pytest.param(("rounded", 932), id="two states of a reversible block that round to one"),
    ],
)
def test_faults_that_the_long_run_found(case):
    assert trial(*case)[0] == "discordant"


def test_a_compile_that_leaves_long_numbers_to_the_tail_keeps_the_verdict():
    assert trial("tailed", 423, cc.Config(), forcing=False) == ("discordant", None)


@pytest.mark.parametrize("seed", [1063, 1298, 1424])
def test_an_oracle_on_six_qubits_is_decided(seed):
    assert trial("wide", seed, cc.Config(), forcing=False) == ("discordant", None)


@pytest.mark.parametrize("seed", [525, 595])
def test_a_window_opens_where_a_symmetry_would_need_long_numbers(seed):
    spec = deep_circuits.tailed(random.Random(f"tailed {seed}"))
    program = cc.compile(circuits.load(spec), cc.Config(diagnosers=["exhaustive"]))
    assert [way["method"] for way in program.report.carried_on] == ["window"]
    reference = dense.Dense(spec)
    reference.run()
    dense.assert_sampled_from(program.counts(3000, seed=1), reference.distribution())

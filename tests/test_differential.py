"""Seeded random circuits against the dense reference. `python -m tools.differential` is the long run."""

import pytest

from tests.support.circuits import FAMILIES
from tests.support.differential import trial


@pytest.mark.parametrize("family", FAMILIES)
def test_verdicts_evidence_and_outcomes_match_the_reference(family):
    results = [trial(family, seed) for seed in range(30)]
    assert {"concordant", "discordant"} <= {verdict for verdict, _ in results}
    assert sum(answered for _, answered in results) >= 20


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(("transpiled", 116), id="states that are not orthogonal once a qudit has left the window"),
        pytest.param(("promised", 25), id="a witness's input in the circuit's own order of vectors"),
        pytest.param(("reversible", 867), id="a saved program's shots, with equal irrationals in different forms"),
    ],
)
def test_faults_that_the_long_run_found(case):
    assert trial(*case)[0] == "discordant"

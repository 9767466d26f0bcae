"""Seeded questions for `verify` against brute force. `python -m tools.differential_verify` is the long run."""

import pytest

from tests.support.verifying import FAMILIES, trial


@pytest.mark.parametrize("family", FAMILIES)
def test_answers_match_brute_force(family):
    answers = {trial(family, seed) for seed in range(50)}
    assert answers >= {"verified", "fails claim" if family == "compiled" else "fails phase"}

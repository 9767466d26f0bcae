"""Seeded questions for `verify` against brute force. `python -m tools.differential_verify` is the long run."""

import pytest

from tests.support.verifying import FAMILIES, trial


@pytest.mark.parametrize("family", FAMILIES)
def test_answers_match_brute_force(family):
    answers = {trial(family, seed) for seed in range(50)}
    assert answers >= {"verified", "fails claim" if family == "compiled" else "fails phase"}


def test_a_failure_that_the_budget_cannot_reach_again_is_not_said_to_fail_its_replay():
    assert trial("compiled", 1161) == "undecided by random"

"""Seeded questions for `verify` against brute force. `python -m tools.differential_verify` is the long run."""

import pytest

from tests.support import following
from tests.support.verifying import FAMILIES, trial


@pytest.mark.parametrize("family", [family for family in FAMILIES if family not in following.FAMILIES])
def test_answers_match_brute_force(family):
    answers = {trial(family, seed) for seed in range(50)}
    assert answers >= {"verified", "fails claim" if family == "compiled" else "fails phase"}


@pytest.mark.parametrize("family", following.FAMILIES)
def test_answers_match_dense_operators(family):
    answers = {trial(family, seed) for seed in range(18)}
    assert {answer.split()[0].rstrip(",") for answer in answers} >= {"verified", "fails"}

"""The error that a law states, against the exact law."""

import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._carrying.tail_start import from_the_start
from concordant_core._counting.branches import exact_law
from concordant_core._enclosing import laws, runs
from tests.support.circuits import load
from tests.support.deep_circuits import anything


@pytest.mark.parametrize("mixed", [False, True], ids=["vectors", "density matrices"])
@pytest.mark.parametrize("seed", range(6))
def test_the_errors_sum_to_no_more_than_the_bound(seed, mixed, monkeypatch):
    monkeypatch.setattr(laws, "cheapest", lambda *_: laws.Cost(0, 0, mixed))
    monkeypatch.setattr(runs, "_LARGE_BATCH", 0)
    state = from_the_start(load(anything(random.Random(seed), 3, 7)), cc.Config()).state
    course, start = state.course(range(len(state.taps))), {(): Fraction(1)}
    law, exact = laws.law_of(course, start, 3, 2**20), exact_law(course, start, {})
    outcomes = zip(*(law.wires.labels[wire].tolist() for wire in course.wanted), strict=True)
    found = dict(zip(outcomes, law.weights, strict=True))
    truth = {labels: cc.exact(p).bounds(100)[0] * law.scale for labels, p in exact.items()}
    assert sum(abs(found.get(x, 0) - truth.get(x, 0)) for x in found.keys() | truth.keys()) <= law.error
    assert law.error < law.scale >> 30

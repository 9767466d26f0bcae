"""The error that a law states, against the exact law."""

import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._carrying.tail.start import from_the_start
from concordant_core._simulator import every_branch
from concordant_core._simulator.cost import Cost
from concordant_core._simulator.fixed_point import stores
from tests.support import dense
from tests.support.circuits import load
from tests.support.deep_circuits import anything

START = {(): Fraction(1)}


def course_of(spec):
    state = from_the_start(load(spec), cc.Config()).state
    return state.course(range(len(state.taps)))


@pytest.mark.parametrize("seed", range(6))
def test_the_exact_law_is_that_of_the_density_matrix(seed):
    spec = anything(random.Random(seed), 3, 7)
    law = every_branch.exact_law(course_of(spec), START, {}).by_outcome()
    dense.assert_close({"".join(map(str, labels)): p for labels, p in law.items()}, dense.distribution(spec))


@pytest.mark.parametrize("mixed", [False, True], ids=["vectors", "density matrices"])
@pytest.mark.parametrize("seed", range(6))
def test_the_errors_sum_to_no_more_than_the_bound(seed, mixed, monkeypatch):
    monkeypatch.setattr(every_branch, "cheapest", lambda *_: Cost(0, 0, mixed))
    monkeypatch.setattr(stores, "_LARGE_STORE", 0)
    course = course_of(anything(random.Random(seed), 3, 7))
    law, exact = every_branch.near_law(course, START, {}, 3, 2**20), every_branch.exact_law(course, START, {})
    found = law.by_outcome()
    truth = {labels: cc.exact(p).bounds(100)[0] * law.scale for labels, p in exact.by_outcome().items()}
    assert sum(abs(found.get(x, 0) - truth.get(x, 0)) for x in found.keys() | truth.keys()) <= law.error
    assert law.error < law.scale >> 30

import copy
import random
from fractions import Fraction

import pytest

from concordant_core._labels import history as module
from concordant_core._labels.history import History
from tests.support.histories import random_history


def test_rows_follow_the_wires_as_they_are_added():
    history = History([(Fraction(1, 3),) * 3, (1, 0)])
    rows = history.rows
    assert rows == [range(2), range(2, 3)]
    history.add_wire((0, 0, 0, 0, 1))
    assert (rows[2], rows[-1], rows[-3], rows[1:2]) == (range(3, 6), range(3, 6), range(2), [range(2, 3)])
    assert (history.row_count, history.support) == (6, [(0, 1, 2), (0,), (4,)])
    for wire in (3, -4):
        with pytest.raises(IndexError):
            rows[wire]


def test_a_copy_grows_on_its_own():
    history = History([(1, 0)])
    other = copy.deepcopy(history)
    other.add_wire((0, 0, 1))
    assert (list(history.rows), list(other.rows)) == ([range(1)], [range(1), range(1, 3)])


def walk(history, needed, changed):
    steps = []
    for step in reversed(list(history.steps)):
        if changed & {*step.targets, *step.controls}:
            changed |= set(step.targets)
        if needed & set(step.targets) or changed & set(step.targets):
            needed |= {*step.targets, *step.controls}
            steps.insert(0, step)
    return sorted(needed), steps


@pytest.mark.parametrize("seed", range(20))
def test_the_past_and_the_light_cone_match_a_walk_over_steps(seed, monkeypatch):
    monkeypatch.setattr(module, "_STRIDE", 7)
    rng = random.Random(seed)
    history, wires = random_history(rng, 30, 25), rng.sample(range(30), 2)
    assert history.past(wires) == walk(history, set(wires), set())
    assert history.light_cone(wires) == walk(history, set(wires), set(wires))

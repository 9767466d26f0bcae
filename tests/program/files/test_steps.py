import json
import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._base.tables import Interned
from concordant_core._labels.history import History
from concordant_core._program.files.steps import add_steps, steps_text
from tests.support.histories import random_history


@pytest.mark.parametrize("count", [0, 1, 300])
def test_steps_are_written_as_json_and_come_back(count):
    history, tables = random_history(random.Random(count), 8, count), Interned()
    items = json.loads(steps_text(history.steps, tables))
    assert [(tuple(t), tables.items[k], tuple(c), tuple(v)) for k, t, c, v in items] == list(history.steps)
    read = History(history.inputs)
    add_steps(read, items, tables.items)
    assert read.steps == history.steps


@pytest.mark.parametrize(
    "item",
    [
        [0, [1], [1], [1]], [0, [0], [-2], [1]], [0, [0], [3], [1]], [0, [0], [True], [1]], [False, [0], [1], [1]],
        [0, [0], [1], [1.0]], [0, [0], [1], [2]], [0, [2], [1], [1]], [0, [0, 1], [], [1]], [0, [0], [1], [1], []],
        [0, [0], [], ""], [0, [0], [1], [[1]]], [1, [0], [1], [1]], [0, [], [], []], "abcd", None,
    ],
)  # fmt: skip
def test_a_bad_step_is_refused_after_good_ones_that_look_like_it(item):
    history = History([(Fraction(1, d),) * d for d in (2, 2, 3)])
    with pytest.raises(cc.InputError):
        add_steps(history, [[0, [0], [1], [1]], [0, [0], [], []], item], [(1, 0)])

"""The shots of a tail."""

import pickle
import random

import pytest

import concordant_core as cc
from concordant_core._api.program import question_of
from concordant_core._sampling import tails
from concordant_core._simulator import one_branch
from tests.support import dense
from tests.support.circuits import load
from tests.support.deep_circuits import anything
from tests.support.differential import only_tail

SPEC = anything(random.Random(4), 3, 25)


@pytest.mark.parametrize("listed", [True, False], ids=["from a table", "branch by branch"])
def test_a_seed_gives_the_same_shots_at_any_precision_in_any_batches_and_after_saving(listed, monkeypatch, tmp_path):
    with only_tail(listed):
        program = cc.compile(load(SPEC))
        shots = program.sample(3000, 5).array()
        dense.assert_sampled_from(program.counts(30_000, 5), dense.distribution(SPEC))
        assert (program.sample(100, 5, threads=2).array() == shots[:100]).all()
        job = question_of(program).job(3000, 5, 1)
        assert pickle.loads(pickle.dumps(job)).count(64, 700) == job.count(64, 700)
        program.save(tmp_path / "p.json")
        # One limb leaves most shots in doubt, and the last precision reads two words for each choice.
        monkeypatch.setattr(tails, "_PRECISIONS", ((1, 1), (5, 2)))
        monkeypatch.setattr(tails, "_MOST_LABELS", 2**13)
        monkeypatch.setattr(one_branch, "_MOST_AMPLITUDES", 64)
        assert (cc.load_program(tmp_path / "p.json").sample(3000, 5).array() == shots).all()


def test_a_hundred_results_are_drawn_one_after_another():
    """Each round reads one of a pair weakly, so the results of a shot agree as two biased coins would."""
    circuit = cc.Circuit(3).add("h", 0).add("cx", 0, 1)
    for _ in range(100):
        circuit.add("ry", 2, params=["pi/3"]).add("cx", 0, 2).measure(2)
        circuit.reset(2)
    circuit.measure(1)
    with only_tail():
        shots = cc.compile(circuit).sample(2000, 1).array()
    assert abs(shots[:, -1].mean() - 1 / 2) < 0.05
    assert abs((shots[:, :-1] != shots[:, -1:]).mean() - 1 / 4) < 0.005

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import concordant_core as cc
from concordant_backends.samplers.numpy_sampler import NumpySampler
from concordant_core._api.program import question_of
from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step
from concordant_core._program.jobs import make_job
from concordant_core._sampling.assembling import make_plan
from concordant_core.interfaces import Backend
from concordant_core.interfaces.samplers import AND, COIN, XOR
from tests.support.histories import repetition_code
from tests.support.paths import EXAMPLES
from tests.support.programs import mixed_program


class Released(NumpySampler):
    """A third party's sampler, whose `run` knows the first three instructions only."""

    def run(self, plan, key, first, words):
        assert set(plan.instructions[:, 0].tolist()) <= {XOR, COIN, *range(AND, AND + 8)}
        return super().run(plan, key, first, words)


class Miscounting:
    run = NumpySampler.run

    def count_values(self, plan, key, first, words):
        return np.ones(1 << len(plan.outputs), np.uint64)


def job_of(plan, sampler, threads=1):
    plugins = [Backend("sampler", kind.__name__.lower(), kind, api_version=1) for kind in (Released, Miscounting)]
    return make_job(plan, cc.Config(sampler=sampler, plugins=plugins), 1, 9, threads)


def noisy_plan(outputs):
    history, data, checks = repetition_code(9, rate=Fraction(1, 200))
    history.steps.append(Step((0,), NOT))
    return make_plan(history, (data + checks)[:outputs])


def shots_of(job, start, stop):
    return np.concatenate(list(job.chunks(start, stop)))


def test_noisy_shots_are_the_same_for_any_sampler_threads_and_range():
    plan = noisy_plan(21)
    first = shots_of(job_of(plan, "numpy"), 0, 300_001)
    for job in (job_of(plan, "numba"), job_of(plan, "numba", 2), job_of(plan, "released")):
        assert (shots_of(job, 0, 300_001) == first).all()
        assert (shots_of(job, 0, 77) == first[:77]).all()
        assert (shots_of(job, 261_999, 263_001) == first[261_999:263_001]).all()
        assert not list(job.chunks(77, 77))


@pytest.mark.parametrize("sampler", ["numpy", "numba", "released"])
@pytest.mark.parametrize("outputs", [1, 2, 6, 7])
def test_counts_are_those_of_the_shots(sampler, outputs):
    job = job_of(noisy_plan(outputs), sampler)
    shots = shots_of(job, 260_000, 270_000)
    for start, stop in ((0, 10_000), (3, 9), (32, 96 + 64 * 8), (31, 97), (5, 5)):
        wanted = Counter(shot.tobytes() for shot in shots[start:stop])
        assert dict(job.count(260_000 + start, 260_000 + stop)) == wanted


@pytest.mark.parametrize("sampler", ["numpy", "numba"])
def test_counting_few_outputs_makes_no_shots(sampler, monkeypatch):
    job = job_of(noisy_plan(2), sampler)
    monkeypatch.setattr(type(job.sampler), "run", None)
    assert job.count(0, 2**19).total() == 2**19


@pytest.mark.parametrize("sampler", ["numpy", "numba"])
@pytest.mark.parametrize("outputs", [2, 21])
def test_a_batch_that_runs_out_of_digits_gets_more(sampler, outputs):
    job = job_of(noisy_plan(outputs), sampler)
    assert replace(job, plan=replace(job.plan, depth=1)).count(0, 50_000) == job.count(0, 50_000)


def test_counts_that_do_not_add_up_are_the_plugins_fault():
    with pytest.raises(cc.PluginError, match="'miscounting' did not count each shot once"):
        job_of(noisy_plan(2), "miscounting").count(0, 1000)


def test_auto_weighs_gates_and_coins_as_well_as_shots():
    def chosen(wires, steps):
        history = History([(Fraction(2, 3), Fraction(1, 3))] * wires)
        history.steps.extend_rows(np.array([[1, k % 3, (k + 1) % 3, -1] for k in range(steps)]))
        return make_job(make_plan(history, range(wires)), cc.Config(), 1024, 1, 1).sampler_name

    assert [chosen(10, 1000), chosen(10, 200_000), chosen(10_000, 1000)] == ["numpy", "numba", "numba"]


def test_auto_takes_the_kernel_for_large_jobs_unless_it_cannot_be_built(monkeypatch):
    program = cc.compile(cc.load(EXAMPLES / "adder.qasm", "mixed:1/4"))
    assert [question_of(program).job(shots, 1, 1).sampler_name for shots in (1000, 10**6)] == ["numpy", "numba"]
    monkeypatch.setattr("concordant_backends.samplers.numba_sampler.kernel", None)
    assert question_of(program).job(10**6, 1, 1).sampler_name == "numpy"


def test_auto_takes_the_kernel_once_small_jobs_add_up_and_the_shots_stay():
    question = question_of(cc.compile(cc.load(EXAMPLES / "adder.qasm", "mixed:1/4")))
    first, *_, last = (question.job(1000, 1, 1) for _ in range(10))
    assert (first.sampler_name, last.sampler_name) == ("numpy", "numba")
    assert first.count(0, 1000) == last.count(0, 1000)


def test_small_jobs_try_only_once_to_build_the_kernel(monkeypatch):
    question, tries = question_of(cc.compile(cc.load(EXAMPLES / "adder.qasm", "mixed:1/4"))), []
    monkeypatch.setattr("concordant_core._program.jobs._kernel_runs", lambda config: bool(tries.append(config)))
    assert {question.job(1000, 1, 1).sampler_name for _ in range(30)} == {"numpy"}
    assert len(tries) == 1


@pytest.mark.parametrize("sampler", ["numpy", "numba"])
def test_a_coin_that_runs_out_of_digits_gets_more(sampler):
    job = question_of(mixed_program(sampler)).job(5000, 1, 1)
    assert replace(job, plan=replace(job.plan, depth=1)).count(0, 5000) == job.count(0, 5000)


@pytest.mark.parametrize(
    "arguments", [{"shots": -1}, {"shots": 1.5}, {"shots": 1, "seed": -1}, {"shots": 1, "threads": 0}]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(cc.InputError):
        mixed_program().sample(**arguments)

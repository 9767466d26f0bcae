from dataclasses import replace
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_backends.samplers.numpy_sampler import NumpySampler
from concordant_core import testing
from concordant_core.interfaces import Backend
from concordant_core.interfaces.samplers import BATCH
from tests.support.kit import assert_breaks


class RoundsBiases(NumpySampler):
    def run(self, plan, *where):
        rounded = [Fraction(round(float(p) * 255), 256) for p in plan._biases]
        return super().run(replace(plan, _biases=rounded), *where)


class RestartsEachCall(NumpySampler):
    def run(self, plan, key, first, words):
        return super().run(plan, key, 0, words)


class HalfBatches:
    draws_batches = True

    def run(self, plan, *where):
        code = plan.instructions.copy()
        code[code[:, 0] > BATCH + 2, 0] -= 1
        return NumpySampler().run(replace(plan, instructions=code), *where)


class CountsBackwards:
    run = NumpySampler.run

    def count_values(self, *arguments):
        return NumpySampler().count_values(*arguments)[::-1]


class Local:
    def chunks(self, job, shots):
        return job.chunks(0, shots)

    def count(self, job, shots):
        return job.count(0, shots)


class SameRangeTwice(Local):
    def count(self, job, shots):
        return job.count(0, shots // 2) + job.count(0, shots - shots // 2)


@pytest.mark.parametrize(
    ("factory", "rule"),
    [
        (RoundsBiases, "bits differ"),
        (RestartsEachCall, "bits differ"),
        (HalfBatches, "batches must"),
        (CountsBackwards, "must count"),
    ],
)
def test_a_faulty_sampler_backend_fails(factory, rule):
    assert_breaks("sampler", factory, rule)


@pytest.mark.parametrize(("factory", "rule"), [(SameRangeTwice, "count must equal")])
def test_a_faulty_executor_backend_fails(factory, rule):
    assert_breaks("executor", factory, rule)


def test_a_sound_executor_passes_and_serves_a_program():
    testing.check_executor(Backend("executor", "local", Local, api_version=1))
    program = cc.compile(cc.Circuit(3, "mixed"))
    assert (
        program.counts(999, 1, executor=Local())
        == program.sample(999, 1, executor=Local()).counts()
        == program.counts(999, 1)
    )

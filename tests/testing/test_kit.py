"""The testing kit bites: a faulty backend of each kind fails it, with a message that names the rule."""

from dataclasses import replace
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_backends.algebraic.interval import Intervals
from concordant_backends.counters.enumerate import Enumerate
from concordant_backends.diagnosers.exhaustive import Exhaustive
from concordant_backends.fields.flint_field import FlintField, Planes
from concordant_backends.finders.slices import Slices
from concordant_backends.readers.stim_format import StimReader
from concordant_backends.samplers.numpy_sampler import NumpySampler
from concordant_core import testing
from concordant_core.interfaces import Backend
from concordant_core.interfaces.diagnosers import Comparison


class Rounding(FlintField):
    def matrix(self, numbers, rows, columns, entries):
        return super().matrix(numbers, rows, columns, [tuple(Fraction(float(c)) for c in x) for x in entries])


class NeverConjugates(FlintField):
    def matrix(self, *args):
        made = super().matrix(*args)
        return type("Real", (Planes,), {"conjugate": lambda self: self})(made.numbers, made.shape, made.planes)


class NeverFactors(FlintField):
    def factor(self, polynomial):
        return [polynomial]


class MergesCloseRoots(Intervals):
    def roots(self, polynomial):
        return list({round(float(self.refine(root, 60).low), 9): root for root in super().roots(polynomial)}.values())


class EqualByPolynomial(Intervals):
    def equal(self, left, right):
        return left.polynomial == right.polynomial


class FirstProjectorOnly(Slices):
    def find(self, projectors, dims, algebra):
        return super().find(projectors[:1], dims, algebra)


class AlwaysFinds(Slices):
    def find(self, projectors, dims, algebra):
        return super().find(projectors, dims, algebra) or [[algebra.identity(d)] for d in dims]


class IgnoresCorrelations:
    costly = False

    def compare(self, history, wires, first, second):
        law = Enumerate(2**20).law(history, wires, 1000)
        return Comparison(law.get(first) == law.get(second))


class WrongWitness(Exhaustive):
    def compare(self, *question):
        answer = super().compare(*question)
        return answer if answer.same else Comparison(False, {})


class Silent:
    costly = False

    def compare(self, *question):
        return None


class Unsigned(Enumerate):
    def mean(self, history, factors):
        return abs(super().mean(history, factors))


class RoundsBiases(NumpySampler):
    def run(self, plan, *where):
        rounded = [Fraction(round(float(p) * 255), 256) for p in plan._biases]
        return super().run(replace(plan, _biases=rounded), *where)


class RestartsEachCall(NumpySampler):
    def run(self, plan, key, first, words):
        return super().run(plan, key, 0, words)


class Local:
    def chunks(self, job, shots):
        return job.chunks(0, shots)

    def count(self, job, shots):
        return job.count(0, shots)


class SameRangeTwice(Local):
    def count(self, job, shots):
        return job.count(0, shots // 2) + job.count(0, shots - shots // 2)


@pytest.mark.parametrize(
    ("kind", "factory", "rule"),
    [
        ("field", Rounding, "entries must give back"),
        ("field", NeverConjugates, "conjugate must negate"),
        ("field", NeverFactors, "each primitive factor"),
        ("algebraic", MergesCloseRoots, "must find all"),
        ("algebraic", EqualByPolynomial, "equal must hold for the same root only"),
        ("finder", FirstProjectorOnly, "projectors common to all its bases"),
        ("finder", AlwaysFinds, "no basis for a Bell state"),
        ("diagnoser", IgnoresCorrelations, "called two labels the same that differ\n  wires"),
        ("diagnoser", lambda: WrongWitness(2**16), "witness does not tell"),
        ("diagnoser", Silent, "declined every question"),
        ("counter", lambda: Unsigned(2**20), "mean must be exact"),
        ("sampler", RoundsBiases, "bits differ"),
        ("sampler", RestartsEachCall, "bits differ"),
        ("executor", SameRangeTwice, "count must equal"),
    ],
)
def test_a_faulty_backend_fails(kind, factory, rule):
    with pytest.raises(testing.ContractError, match=f"the {kind} 'faulty' breaks its contract: .*{rule}"):
        getattr(testing, f"check_{kind}")(Backend(kind, "faulty", factory, api_version=1))


class Brittle(StimReader):
    def read(self, source):
        [int(line.split()[1]) for line in source.text.split("\n") if line]
        return super().read(source)


def test_a_reader_that_crashes_on_bad_input_fails():
    with pytest.raises(testing.ContractError, match="bad input must raise InputError"):
        testing.check_reader(Backend("reader", "faulty", Brittle, api_version=1), "X 0\nM 0\n", {"1": 1})


def test_a_sound_executor_passes_and_serves_a_program():
    testing.check_executor(Backend("executor", "local", Local, api_version=1))
    program = cc.compile(cc.Circuit(3, "mixed"))
    assert (
        program.counts(999, 1, executor=Local())
        == program.sample(999, 1, executor=Local()).counts()
        == program.counts(999, 1)
    )

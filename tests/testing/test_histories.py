import pytest

from concordant_backends.counters.enumerate import Enumerate
from concordant_backends.diagnosers.exhaustive import Exhaustive
from concordant_core.interfaces.diagnosers import Comparison
from tests.support.kit import assert_breaks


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


@pytest.mark.parametrize(
    ("factory", "rule"),
    [
        (IgnoresCorrelations, "called two labels the same that differ\n  wires"),
        (lambda: WrongWitness(2**16), "witness does not tell"),
        (Silent, "declined every question"),
    ],
)
def test_a_faulty_diagnoser_backend_fails(factory, rule):
    assert_breaks("diagnoser", factory, rule)


@pytest.mark.parametrize(("factory", "rule"), [(lambda: Unsigned(2**20), "mean must be exact")])
def test_a_faulty_counter_backend_fails(factory, rule):
    assert_breaks("counter", factory, rule)

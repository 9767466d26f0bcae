import pytest

from concordant_backends.provers.polynomials import Polynomials
from concordant_core import testing
from concordant_core.interfaces import Backend
from concordant_core.interfaces.provers import Decision, Screening, Trajectory


class Silent:
    def screen(self, question):
        return None

    def decide(self, logic, effort):
        return None


class Credulous(Silent):
    def decide(self, logic, effort):
        return Decision(range(len(logic.outputs)))


class Inverted(Silent):
    def decide(self, logic, effort):
        _, witness = Polynomials(10**6).decide(logic, effort)
        return None if witness is None else Decision((), set(logic.digits()).difference(witness))


class Alarmist(Silent):
    def screen(self, question):
        return Screening(0, Trajectory(frozenset()))


@pytest.mark.parametrize(
    ("factory", "rule"),
    [(Silent, "settle something"), (Credulous, "always be 0"), (Inverted, "set an output"), (Alarmist, "fail a check")],
)
def test_a_wrong_prover_is_caught(factory, rule):
    with pytest.raises(testing.ContractError, match=rule):
        testing.check_prover(Backend("prover", "wrong", factory, api_version=1))

import pytest

import concordant_core as cc
from concordant_backends.finders.slices import Slices
from concordant_core.interfaces import Backend
from tests.support import circuits, dense
from tests.support.circuits import gate, native


@pytest.mark.parametrize("finder", ["slices", "lbf"])
@pytest.mark.parametrize("angle", ["pi/4", "pi/16", "2*pi/7", "pi/2^40", "0.61"])
def test_a_basis_at_half_an_angle(angle, finder):
    spec = native([2, 2], ["0", "mixed"], [gate("h", 0), gate("cx", 0, 1), gate("cp", 0, 1, params=[angle])])
    program = cc.compile(circuits.load(spec), cc.Config(finder=finder))
    assert (program.report.verdict, len(program.report.windows)) == ("concordant", 0)
    assert program.expectation({0: "X", 1: "X"}) == cc.exact(f"cos(({angle})/2)^2")
    dense.assert_close(program.probabilities(), dense.distribution(spec))


@pytest.mark.parametrize("turns", [["0.3 + pi/5"], ["pi/7", "pi/5"], ["pi/5", "0.61", "-1.234"]])
def test_half_angles_add_up_whatever_their_orders(turns):
    circuit = cc.Circuit(2, ["0", "mixed"]).add("h", 0).add("cx", 0, 1)
    for angle in turns:
        circuit.add("cp", 0, 1, params=[angle])
    program = cc.compile(circuit)
    assert (program.report.verdict, len(program.report.windows)) == ("concordant", 0)
    assert program.expectation({0: "X", 1: "X"}) == cc.exact(f"cos(({' + '.join(turns)})/2)^2")


def test_a_finder_that_does_not_ask_for_sums_is_given_projectors():
    given = []

    class Plain:
        def find(self, projectors, dims, algebra):
            given.extend(projectors)
            return Slices().find(projectors, dims, algebra)

    config = cc.Config(finder="plain", plugins=[Backend("finder", "plain", Plain, api_version=1)])
    assert cc.check(cc.loads(cc.generate([2, 3, 2], depth=8, degeneracy=0.9, seed=1)), config).verdict == "concordant"
    assert len(given) > 3
    assert all((projector @ projector - projector).is_zero() for projector in given)


@pytest.mark.parametrize(("state", "verdict"), [("mixed", "concordant"), ("0", "discordant")])
def test_a_measurement_that_overwrites_its_condition(state, verdict):
    again = gate("measure", 1, bit=0, basis="x", when={"0": 1})
    spec = native([2, 2], ["mixed", state], [gate("measure", 0, bit=0), again, gate("x", 0)], bits=[2])
    report = cc.check(circuits.load(spec))
    assert (report.verdict, report.gate) == (verdict, dense.Dense(spec).run())

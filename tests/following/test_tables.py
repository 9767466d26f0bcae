from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support.arithmetic import ladder, on_needle, program, ripple, sum_claim

ALL_ONES = "t == old(t) ^ (a == 2**24 - 1)"


def test_a_wide_adder_in_clifford_and_t():
    circuit = cc.loads(program({"a": 48, "b": 48, "w": 1}, ripple(48)))
    result = cc.verify(circuit, sum_claim(48), clean="a,w")
    assert (result.verified, result.inputs, result.rounding) == (True, 2**96, None)


def test_relative_phases_cancel_in_pairs_far_apart():
    lines = [*ladder(24), "cx w[22], t[0];", *ladder(24)[::-1]]
    assert cc.verify(cc.loads(program({"a": 24, "t": 1, "w": 23}, lines), {"a,t": "mixed"}), ALL_ONES, clean="a,w")


def test_a_relative_phase_that_nothing_cancels():
    lines = [*ladder(23), "margolus w[21], a[23], t[0];", *ladder(23)[::-1]]
    circuit = cc.loads(program({"a": 24, "t": 1, "w": 22}, lines), {"a,t": "mixed"})
    assert cc.verify(circuit, ALL_ONES, clean="a,w", phase="any")
    found = cc.verify(circuit, ALL_ONES, clean="a,w").counterexample
    assert (found.fails, found.old["a"] % 2**23, found.line) == ("phase", 2**23 - 1, 7 + 22)


@pytest.mark.parametrize(("gate", "angle"), [("z", "pi"), ("s", "1/2*pi"), ("p(pi/2**40)", "about 2.86e-12 radians")])
def test_a_phase_on_one_input_has_its_size_and_its_line(gate, angle):
    text = program({"a": 32, "w": 31}, on_needle(32, 0x9E3779B9, gate))
    found = cc.verify(cc.loads(text, {"a": "mixed"})).counterexample
    assert (found.fails, found.old["a"]) == ("phase", 0x9E3779B9)
    assert f"off by {angle}," in found.reason
    assert text.splitlines()[found.line - 1] == f"{gate} w[30];"


@pytest.mark.parametrize(("mend", "verified"), [("sdg w[0];", True), ("", False)])
def test_an_and_that_is_unmade_by_measurement(mend, verified):
    lines = ["bit m;", "margolus a[0], a[1], w[0];", mend, "cx w[0], t[0];", "h w[0];", "m = measure w[0];"]
    circuit = cc.loads(
        program({"a": 2, "t": 1, "w": 1}, [*lines, "if (m) { x w[0]; cz a[0], a[1]; }"]), {"a,t": "mixed"}
    )
    assert cc.verify(circuit, "t == old(t) ^ (a == 3)", clean="a,w").verified is verified


def test_only_labels_that_can_occur_count():
    """The Hadamard gate acts where the two controls differ, and a proof must show that they never do."""
    lines = [*ripple(4, "ccx"), *(line for line in ripple(4, "ccx")[::-1]), "ch w[0], t[0];"]
    assert cc.verify(cc.loads(program({"a": 4, "b": 4, "t": 1, "w": 1}, lines), {"a,b,t": "mixed"}), clean="all")
    circuit = cc.loads(program({"a": 2, "t": 1}, ["ctrl(2) @ h a[0], a[1], t[0];"]), "mixed")
    assert cc.verify(circuit, clean="t", assume="old(a) != 3")
    assert cc.verify(circuit, clean="t").counterexample.old["a"] == 3


@pytest.mark.parametrize("dimension", [3, 4, 5])
def test_qudits_have_phases(dimension):
    circuit = cc.Circuit([dimension] * 2, "mixed").add("sum", 0, 1).add("clock", 1)
    assert cc.verify(circuit, phase=f"2 * q[1] / {dimension}")
    assert cc.verify(circuit, phase=f"2 * old(q[1]) / {dimension}").counterexample.fails == "phase"
    negation = cc.Circuit([dimension], "mixed").add("fourier", 0).add("clock", 0).add("fourier", 0)
    assert cc.verify(negation, f"q == (-1 - old(q)) % {dimension}")


def test_a_missing_t_gate_is_found_by_single_runs():
    lines = ripple(24)
    lines[35] = "h a[11]; cx b[11], a[11]; tdg a[11]; cx a[10], a[11]; cx b[11], a[11]; h a[11];"
    found = cc.verify(cc.loads(program({"a": 24, "b": 24, "w": 1}, lines)), sum_claim(24), clean="a,w").counterexample
    assert found.fails in ("claim", "clean")
    assert "from a superposition" in found.reason


def rounded(error):
    angle = 0.2849241266220619
    return cc.Circuit(2, "mixed").add("rxx", 0, 1, params=[angle]).add("rxx", 0, 1, params=[error - angle])


def test_the_bound_on_rounded_angles_holds():
    result = cc.verify(rounded(2e-13), clean="all")
    assert result.verified
    assert Fraction("0.99e-13") < result.rounding < 1e-9
    assert result.to_json()["rounding"] == result.rounding


def test_a_failure_within_the_tolerance_is_none_unless_the_tolerance_is_0():
    assert cc.verify(rounded(2e-13), clean="all", config=cc.Config(tolerance=0)).verified is False
    assert cc.verify(rounded(2e-10), clean="all").verified is not False
    assert cc.verify(rounded(2e-6), clean="all").verified is False
    assert cc.verify(rounded(2e-6), clean="all", config=cc.Config(tolerance=1e-3))

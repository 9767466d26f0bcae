import pytest

import concordant_core as cc
from tests.support.arithmetic import fourier, ladder, program, sum_claim, transform


def adder(lines):
    return cc.loads(program({"a": 20, "b": 20}, lines), "mixed")


def test_a_fourier_adder():
    result = cc.verify(adder(fourier(20)), sum_claim(20), clean="a")
    assert (result.verified, result.rounding) == (True, None)


def test_its_finest_rotation_cannot_be_left_out():
    lines = [line for line in fourier(20) if line != f"cp(pi/{2**19}) a[0], b[19];"]
    found = cc.verify(adder(lines), sum_claim(20)).counterexample
    assert (found.fails, found.old["a"] % 2) == ("claim", 1)
    assert "in an outcome of probability 9e-12" in found.reason


def test_a_phase_that_a_steered_qubit_leaves_behind():
    """Moving the transform of b by one step multiplies it by a phase."""
    lines = [*transform(12), "x b[0];", *transform(12, sign="-")]
    circuit = cc.loads(program({"b": 12}, lines), "mixed")
    assert not cc.verify(circuit, clean="b")
    lines = [*transform(12), "z b[0];", *(f"p(pi/{2**k}) b[{k}];" for k in range(1, 12)), *transform(12, sign="-")]
    assert cc.verify(cc.loads(program({"b": 12}, lines)), "b == (old(b) + 1) % 2**12")


@pytest.mark.parametrize(("undone", "verified"), [(True, True), (False, False)])
def test_a_superposed_qubit_that_controls_much(undone, verified):
    """Phase kickback: a[0] is flipped if all the others are 1, unless an ancilla remembers it."""
    back = ladder(12)[::-1] if undone else ladder(12)[:0:-1]
    circuit = cc.loads(program({"a": 12, "w": 11}, ["h a[0];", *ladder(12), "z w[10];", *back, "h a[0];"]))
    assert cc.verify(circuit, "a == old(a) ^ (old(a) >> 1 == 2**11 - 1)").verified is verified


def test_a_measured_variable_is_never_summed_over():
    fan = [f"cx a[0], w[{k}];" for k in range(8)]
    for middle, verified in (([], True), (["bit m;", "m = measure w[7];"], False)):
        circuit = cc.loads(program({"a": 1, "w": 8}, ["h a[0];", *fan, *middle, *fan, "h a[0];"]), {"a": "mixed"})
        assert cc.verify(circuit, clean="a,w", phase="any").verified is verified


def test_claims_about_a_wide_entangled_state():
    circuit = cc.loads(program({"a": 60}, ["h a[0];", *(f"cx a[{k}], a[{k + 1}];" for k in range(59))]))
    assert cc.verify(circuit, "a == 0 or a == 2**60 - 1", phase="any")
    assert "ends in a superposition" in cc.verify(circuit, "a == 0 or a == 2**60 - 1").reason

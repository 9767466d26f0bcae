import pytest

import concordant_core as cc
from tests.support.kickmix import registers


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("order", [1, -1])
def test_claims_that_begin_alike_are_all_checked(order, noisy):
    circuit = cc.Circuit(2, "mixed").add("cx", 0, 1)
    if noisy:
        circuit.add_channel("phase_flip", 0, params=["1/4"])
    start = "q[0] == old(q[0]) and " * 12
    false, true = start + "q[1] == old(q[1])", start + "q[1] == old(q[1]) ^ q[0]"
    assert cc.verify(circuit, [false, true][::order], phase="any").counterexample.fails == "claim"
    assert cc.verify(circuit, [true, true + " and 1"], phase="any").checked == ["2 claims"]


def test_clean_takes_a_register_before_a_qudit_that_is_shown_under_the_same_name():
    circuit = cc.loads("\n".join([*registers(b="q0 q1", K="b0"), "X q0 if b0"]))
    assert cc.verify(circuit, clean="b[0]").counterexample.fails == "clean"
    assert cc.verify(circuit, clean="b[1]")


def test_a_register_in_quotes_can_stand_in_a_claim_and_in_the_phase():
    circuit = cc.Circuit()
    circuit.add_qudits("x / y)", 2)
    circuit.add("t", 0).add("s", 1)
    assert cc.verify(circuit, "'x / y)' == old('x / y)')", phase="'x / y)' / 4").inputs == 4
    assert cc.verify(circuit, phase="old('x / y)') / 4")
    assert cc.verify(circuit, phase="old('x / y)')").verified is False

import pytest

import concordant_core as cc
from tests.support.kickmix import registers

HEAD = registers(k="b0", x="q0 q1")


def load(*lines):
    return cc.loads("\n".join([*HEAD, *lines]))


def test_the_stack_keeps_the_value_that_was_pushed():
    circuit = load("PUSH_CONDITION if b0", "BIT_STORE0 b0", "X q0", "POP_CONDITION", "POP_CONDITION", "X q1")
    assert cc.verify(circuit, "k == 0 and x == old(x) ^ 2 ^ old(k)")


@pytest.mark.parametrize("end", [["POP_CONDITION"], []])
def test_a_copy_of_a_condition_is_erased(end):
    circuit = load("PUSH_CONDITION if b0", "BIT_STORE0 b0", *end)
    circuit.set_outputs([circuit.bit_names.index("condition[0]")])
    assert cc.compile(circuit).probabilities() == {"0": 1}


def test_a_bit_that_is_not_written_needs_no_copy():
    circuit = load("PUSH_CONDITION if b0", "BIT_STORE1 b1", "POP_CONDITION", "BIT_STORE1 b0")
    assert "condition[0]" not in circuit.bit_names


def test_a_measurement_that_overwrites_its_own_condition_still_resets():
    circuit = load("HMR q0 b0 if b0", "HMR q1 b1 if b1")
    assert cc.verify(circuit, "x == old(x) & ~old(k)", phase="any")


def test_the_depth_is_limited():
    with pytest.raises(cc.LimitError, match=r":106: the depth of the condition stack .* --limit nesting="):
        load(*["PUSH_CONDITION if b0"] * 200)

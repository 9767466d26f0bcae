import pytest

import concordant_core as cc
from concordant_core._circuit.readings import Readings

MEASURED = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[2];
cx q[0], q[1]; measure q[2] -> c[0]; measure q[0] -> c[1];"""


def test_a_qudit_that_is_measured_last_is_not_read_again():
    readings = Readings(cc.loads(MEASURED))
    assert readings.registers() == {"c": [0, 1], "q": [1, None, 0], "outcome": [0, 1]}
    assert readings.parse("q[::2]", "").operands == (1, 0)
    assert readings.extended() is None


def test_other_digits_are_measured_at_the_ends_of_a_copy():
    circuit = cc.loads(MEASURED)
    readings = Readings(circuit)
    assert [readings.parse(text, "").operands for text in ("q", "old(q[2])")] == [(1, 2, 0), (3,)]
    found = [(operation.action.name, operation.qudits) for operation in readings.extended().operations]
    assert found == [("measure", (2,)), ("cx", (0, 1)), ("measure", (2,)), ("measure", (0,)), ("measure", (1,))]
    assert (len(circuit.operations), len(circuit.bit_dims)) == (3, 2)


def test_a_readout_error_parts_a_bit_from_its_qudit_unless_it_bears_its_name():
    noisy = cc.loads(MEASURED).add_noise("measure", "bit_flip", ["1/10"])
    assert Readings(noisy).registers()["q"] == [None] * 3
    assert Readings(cc.Circuit(2).add_noise("measure", "bit_flip", ["1/10"])).registers()["q"] == [0, 1]


def test_a_result_is_not_its_qudit_after_a_later_gate():
    circuit = cc.Circuit(1)
    circuit.measure(0)
    assert Readings(circuit.add("x", 0)).registers()["q0"] == [None]


def test_old_needs_a_diagonal_start():
    states = ["+", {"probs": ["1/2", "1/2"], "basis": "y"}, {"probs": ["1/3", "2/3"], "basis": [[0, 1], [1, 0]]}]
    readings = Readings(cc.loads(MEASURED, states))
    assert readings.parse("old(q[1:])", "--event").operands == (2, 3)
    with pytest.raises(cc.InputError, match=r"--event:1:9: q\[0\] has no value at the start"):
        readings.parse("1 + old(q)", "--event")
    with pytest.raises(cc.InputError, match="start as 0"):
        readings.parse("old(c)", "--event")


def test_a_bit_that_is_overwritten_does_not_stand_for_the_qudit_that_it_is_named_after():
    circuit = cc.Circuit(2, [0, 1])
    circuit.measure(1, circuit.measure(0))
    assert cc.compile(circuit).event_probability("q[0] == 0 and q[1] == 1") == 1

import pytest

import concordant_core as cc
from tests.support.arithmetic import on_needle, program


def needle(gate):
    return cc.loads(program({"a": 20, "w": 19}, on_needle(20, 777_777, gate)))


@pytest.mark.parametrize("gate", ["z", "x"])
def test_an_assumption_limits_every_check_and_chooses_the_inputs(gate):
    text = program({"a": 20, "w": 19, "t": 1}, on_needle(20, 777_777, "z" if gate == "z" else "@"))
    circuit = cc.loads(text.replace("@ w[18];", "cx w[18], t[0];"))
    result = cc.verify(circuit, clean="all", assume=["old(a) < 777777", "old(a) % 2 == 1"])
    assert (result.verified, result.inputs) == (True, 388_888)
    assert "every input that meets the assumptions (388,888 of them)" in str(result)
    assert result.to_json()["assumed"] == ["old(a) < 777777", "old(a) % 2 == 1"]
    found = cc.verify(circuit, clean="all", assume="old(a) <= 777777").counterexample
    assert (found.fails, found.old["a"]) == ("phase" if gate == "z" else "clean", 777_777)


@pytest.mark.parametrize("gate", ["x", "sx"])
def test_phases_are_compared_among_the_inputs_that_are_assumed(gate):
    """The lowest input has another phase, and is not one of them."""
    circuit = cc.Circuit(3, "mixed").add("z", 0).add(gate, 1).add(gate, 1)
    assert cc.verify(circuit, assume="old(q[0]) == 1")
    found = cc.verify(circuit, assume="old(q) > 2").counterexample
    assert "relative to that of another input" in found.reason


def test_one_input_is_never_called_every_input():
    assert str(cc.verify(needle("z"), assume="old(a) == 777777")).startswith("verified for one input only")


@pytest.mark.parametrize("assume", ["old(a) < 0", ["old(a) > 9", "old(a) < 5"], "0", "old(a) * old(a) % 4 == 2"])
def test_an_assumption_that_no_input_meets(assume):
    with pytest.raises(cc.InputError, match="no input meets the assumptions"):
        cc.verify(needle("z"), assume=assume)


def test_an_assumption_about_the_end():
    with pytest.raises(cc.InputError, match=r"--assume: .* put each name of 'a < 5' in old\(\)"):
        cc.verify(needle("z"), assume="a < 5")


def test_an_uncomputation_that_is_right_only_under_the_assumption():
    circuit = cc.Circuit(2, "mixed").add("h", 1)
    result = circuit.measure(1)
    circuit.add("x", 1, when={result: 1}).add("z", 0, when={result: 1})
    assert cc.verify(circuit, assume="old(q[0] == q[1])")
    assert cc.verify(circuit).counterexample.fails == "phase"


def test_qudits_are_counted_by_the_labels_that_they_can_have():
    circuit = cc.Circuit([3, 5], ["mixed", {"probs": ["1/2", 0, "1/4", 0, "1/4"]}]).add("shift", 0)
    result = cc.verify(circuit, "q[0] == old(q[0]) + 1", assume="old(q[0] < 2 and q[1] != 2)")
    assert (result.verified, result.inputs) == (True, 4)

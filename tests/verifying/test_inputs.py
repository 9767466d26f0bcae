import pytest

import concordant_core as cc
from tests.support.paths import EXAMPLES

XOR = 'OPENQASM 3; include "stdgates.inc"; qubit[2] a; qubit[2] b; qubit w; cx a, b;'
SUM = "b == (old(a) + old(b)) % 4"


def test_the_planted_fault_is_found_with_no_initial_state(cli):
    done = cli("verify", EXAMPLES / "planted_fault.qasm", "--claim", "b == (old(a) + old(b)) % 2**64", "--json")
    assert (done.status, done.json["inputs"]) == (1, str(2**128))
    assert int(done.json["counterexample"]["old"]["a"]) % 2**60 == 2**60 - 1


def test_whole_registers_that_are_named_in_old_are_the_inputs():
    circuit = cc.loads(XOR)
    result = cc.verify(circuit, ["b[0] == old(a[0]) ^ old(b)[0]", "w == 0"])
    assert str(result).startswith("verified for every input (16 of them)")
    assert result.notes == ["the inputs are the registers named in old(): 'a', 'b'; --initial chooses others"]
    assert cc.verify(circuit, SUM).counterexample.fails == "claim"
    assert cc.verify(circuit, phase="old(w)").counterexample.old["w"] == 1
    assert (cc.compile(circuit).probabilities(), circuit.notes) == ({"00000": 1}, [])


def test_a_pure_state_in_a_file_gives_way_and_a_mixed_one_does_not():
    text = '{"format": "concordant-circuit", "version": 1, "dims": [2, 3], "initial": ["+", "%s"], "gates": []}'
    assert cc.verify(cc.loads(text % "1"), "old(q) == q", phase="any").inputs == 6
    assert cc.verify(cc.loads(text % "mixed"), "old(q[1]) == q[1]", phase="any").inputs == 3


@pytest.mark.parametrize(("initial", "claim"), [({"a": 0}, SUM), ({"a[1]": 1}, SUM), (None, "b == a")])
def test_a_proof_about_one_input_never_says_every_input(initial, claim):
    result = cc.verify(cc.loads(XOR, initial), claim)
    assert (result.inputs, str(result).partition(",")[0]) == (1, "verified for one input only")


@pytest.mark.parametrize(("qudits", "count"), [([3, 3], "9"), (20_000, "2^20000"), ([3] * 20, "over 2^31")])
def test_the_answer_counts_the_inputs(qudits, count):
    result = cc.verify(cc.Circuit(qudits, "mixed"), clean=[0], phase="any")
    assert f"every input ({count} of them)" in str(result)
    assert "verified=True" in repr(result)

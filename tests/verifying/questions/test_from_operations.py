import random

import numpy as np
import pytest

import concordant_core as cc
from tests.support import circuits, dense
from tests.support.kickmix import registers

QASM = 'OPENQASM 3; include "stdgates.inc";\nqubit[2] a; qubit t; qubit w; bit c; bit[2] d;\n'
AND = "ccx a[0], a[1], w;\ncx w, t;\nh w;\nc = measure w;\n"
CLAIM = "t == old(t) ^ (a == 3)"
REVLIB = ".version 1.0\n.numvars 5\n.variables a b c d e\n.constants ----0\n.begin\nt5 a b c -d e\nf3 e a d\n.end\n"


def qasm(body, **initial):
    return cc.loads(QASM + body, {"a,t": "mixed", **initial})


@pytest.mark.parametrize("ending", ["reset w;", "if (c) x w;"])
def test_uncomputation_by_measurement_in_openqasm(ending):
    assert cc.verify(qasm(AND + "if (c) cz a[0], a[1];" + ending), CLAIM, clean="w")
    found = cc.verify(qasm(AND + ending), CLAIM, clean="w").counterexample
    assert (found.fails, found.old["a"], found.line) == ("phase", 3, 6)
    assert [each["line"] for each in found.measured] == [6]
    assert cc.verify(qasm(AND + ending), CLAIM, clean="w", phase="any")


def test_a_result_must_not_change_the_output():
    found = cc.verify(qasm(AND + "if (c) cz a[0], a[1];")).counterexample
    assert found.reason == "w ends as 1, but as 0 if every random result is 0"


def test_measuring_the_input_destroys_superpositions_unless_it_is_the_end():
    assert cc.verify(qasm("cx a[0], t; c = measure t; x a[0];"), "c == old(t) ^ old(a[0])")
    found = cc.verify(qasm("c = measure t; x t;")).counterexample
    assert (found.fails, found.old["t"]) == ("phase", 1)
    assert cc.verify(qasm("x w; c = measure w; if (c) x t;"), "t != old(t)")


def test_a_dirty_reset_has_its_line():
    found = cc.verify(qasm("reset w;\nccx a[0], a[1], w;\nreset w;\ncx a[0], w;\nreset w;"), "a != 3").counterexample
    assert (found.fails, found.line) == ("claim", 5)


def test_only_kickmix_minds_a_phase_that_is_the_same_for_every_input():
    assert cc.verify(qasm("x w; h w; c = measure w; reset w; rz(0.3) t; p(-0.3) t; y w; x w;"))
    lines = [*registers(a="q0"), "X q1", "HMR q1 b0"]
    assert cc.verify(cc.loads("\n".join(lines))).counterexample.fails == "phase"
    assert cc.verify(cc.loads("\n".join([*lines, "NEG if b0"])))


def test_radians_never_cancel_half_turns():
    assert cc.verify(qasm("p(2) t; p(pi/3) t; p(-2) t; p(5*pi/3) t;"))
    found = cc.verify(qasm("p(0.25) t; p(-pi/3) t;")).counterexample
    assert found.reason == "the phase is off by 1/4 + 5/3*pi, relative to that of the lowest input"


@pytest.mark.parametrize("n", [3, 5, 7, 10, 15, 30])
def test_any_root_of_unity(n):
    for k in range(2 * n):
        assert cc.verify(qasm(f"p({k}*pi/{n}) t;"), phase=f"{k} * t / {n}")


def test_a_kickback_from_the_x_basis():
    assert cc.verify(qasm("ccx a[0], a[1], w;", w="-"), clean="w", phase="a == 3")
    assert cc.verify(qasm("x w; h w; ccx a[0], a[1], w; h w; x w;"), clean="w", phase="a == 3")
    assert cc.verify(qasm("h t; ctrl(2) @ z a[0], a[1], t; h t;"), CLAIM)
    assert cc.verify(qasm("z w;", w="-"), clean="w").counterexample.fails == "clean"


@pytest.mark.parametrize("body", ["h t;", "h t; c = measure t;", "h t; t t; h t;", "x w; c = measure w; if (c) h t;"])
def test_a_superposed_output_is_not_called_verified(body):
    assert cc.verify(qasm(body)).verified is None


def test_conditions_on_several_bits():
    body = "cx a[0], w; d[0] = measure w; cx a[0], w; d[1] = measure a[1]; if (d != 2) x t; if (d < 2) { x t; }"
    assert cc.verify(qasm(body), "t == old(t) ^ (a == 3)", phase="any")


def test_revlib_with_many_controls():
    circuit = cc.loads(REVLIB)
    assert cc.verify(circuit, ["e == old(a and b and c and not d)", "a + d == old(a + d)"], clean="b,c")
    assert cc.verify(circuit, "a == old(a)").counterexample.old["inputs"] == 0b0111


def test_an_oracle():
    circuit = cc.Circuit(4, "mixed").add_oracle("q0 & ~(q1 | q2) ^ q3")
    assert cc.verify(circuit, phase="q[0] & ~(q[1] | q[2]) ^ q[3]")
    assert cc.verify(circuit, phase="q[3]").counterexample.old["q"] % 8 == 1


GATES = {"x": 1, "y": 1, "z": 1, "s": 1, "t": 1, "h": 1, "swap": 2}


@pytest.mark.parametrize("seed", range(4))
def test_a_verdict_on_a_unitary_is_that_of_its_matrix(seed):
    """Each circuit is followed by its inverse but for one gate, so that it is often right, and often nearly."""
    rng, verdicts = random.Random(seed), set()
    for _ in range(40):
        gates = []
        for name in rng.choices(list(GATES), k=4):
            qubits = rng.sample(range(4), GATES[name] + rng.choice([0, 0, 1, 2]) * (name != "h"))
            controls = qubits[GATES[name] :]
            values = rng.choices([0, 1], k=len(controls))
            gates.append(circuits.gate(name, *qubits[: GATES[name]], controls=controls, control_values=values))
        back = [{**gate, "name": gate["name"] + "dg" * (gate["name"] in "st")} for gate in reversed(gates)]
        if rng.random() < 0.6:
            back[rng.randrange(4)] = circuits.gate(rng.choice("xyz"), rng.randrange(4))
        result = cc.verify(circuits.load(circuits.native([2] * 4, ["mixed"] * 4, gates + back)), "q == old(q)")
        reference, matrix = dense.Dense(circuits.native([2] * 4, [0] * 4, [])), np.eye(16)
        for gate in gates + back:
            matrix = reference.embed(*dense.unitary(gate, [2] * 4)) @ matrix
        same = np.allclose(matrix, matrix[0, 0] * np.eye(16))
        assert result.verified in (same, None)
        verdicts.add(result.verified)
    assert verdicts >= {True, False}


def test_an_assignment_reads_its_bits_before_it_writes_them():
    circuit = cc.loads("OPENQASM 3; qubit[3] q; bit[3] c; c = measure q;", "mixed")
    circuit.assign([0, 1, 2], cc.Expression.of_bits([2, 0, 1]))
    rotated = "c == (q << 1 | q >> 2) & 7"
    assert cc.verify(circuit, rotated, phase="any")
    assert cc.verify(circuit, "c == q", phase="any").verified is False

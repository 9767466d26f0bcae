import random

import pytest

import concordant_core as cc
from tests.support.circuits import BELL

TOFFOLI = """OPENQASM 2.0; include "qelib1.inc";
gate toffoli a, b, c {
  h c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; cx a, c; t b; t c; h c; cx a, b; t a; tdg b; cx a, b;
}
qreg a[3]; qreg t[1]; qreg w[1];
toffoli a[0], a[1], w[0]; toffoli w[0], a[2], t[0];
"""
CLAIM = "t == old(t) ^ (old(a) == 7)"


def transpiled(ending="toffoli a[0], a[1], w[0];"):
    return cc.loads(TOFFOLI + ending, {"a,t": "mixed"})


def test_toffolis_in_clifford_and_t_are_proved_with_their_phases():
    result = cc.verify(transpiled(), CLAIM, clean="w")
    assert (result.verified, result.rounding) == (True, None)
    assert result.checked == ["1 claim", "1 clean wire", "the phase"]


@pytest.mark.parametrize("phase", [0, "any"])
def test_a_counterexample_has_every_register(phase):
    found = cc.verify(transpiled(""), clean="w", phase=phase).counterexample
    assert (found.fails, found.old["a"] % 4, found.old["w"], found.new["w"]) == ("clean", 3, 0, 1)
    assert found.new["t"] == found.old["t"] ^ (found.old["a"] == 7)


def test_old_values_are_those_of_the_circuit_where_the_compiler_leans_on_a_symmetry():
    """To the compiler, a Hadamard gate on a maximally mixed qubit does nothing."""
    circuit = cc.Circuit(1, "mixed").add("ry", 0, params=["pi/3"])
    found = cc.verify(circuit, "q == old(q)", phase="any").counterexample
    assert found.old["q"] != found.new["q"]
    pair = cc.Circuit(2, "mixed").add_matrix(BELL, 0, 1)
    assert cc.verify(pair, "q == old(q)", phase="any").verified is False


def test_a_promise_is_not_trusted():
    circuit = cc.Circuit(2, "mixed").add_matrix(BELL, 0, 1)
    assert cc.verify(circuit, "q == old(q)", phase="any", config=cc.Config(trust_promise=True)).verified is False


def test_noise_can_do_whatever_has_a_probability():
    circuit = cc.Circuit(2, {0: "mixed"}).add("cx", 0, 1).add_channel("amplitude_damp", 1, params=["1e-30"])
    assert cc.verify(circuit, "q[1] <= old(q[0])", phase="any")
    found = cc.verify(circuit, "q[1] == old(q[0])", phase="any").counterexample
    assert (found.old, found.new) == ({"q": 1}, {"q": 1})


def test_qudits_are_digits():
    circuit = cc.Circuit([3, 3], "mixed").add("sum", 0, 1)
    assert cc.verify(circuit, "q[1] == (old(q[1]) + q[0]) % 3", clean=[0], phase="any")
    found = cc.verify(circuit, "q[1] == old(q[1]) + q[0]", phase="any").counterexample
    assert found.old["q"] % 3 + found.old["q"] // 3 > 2


def test_outcomes_of_an_entangled_state():
    circuit = cc.Circuit(2).add("h", 0).add("cx", 0, 1)
    assert cc.verify(circuit, "q[0] == q[1]", phase="any")
    assert cc.verify(circuit, "q == 0", phase="any").counterexample.new == {"q": 3}


def test_a_circuit_that_is_wider_than_the_window_is_undecided():
    circuit = cc.Circuit(2).add("ry", 0, params=["1/3"]).add("cx", 0, 1)
    assert cc.verify(circuit, "q[0] == q[1]", phase="any")
    result = cc.verify(circuit, "q[0] == q[1]", phase="any", config=cc.Config(window=0))
    assert result.verified is None
    assert "past gate 1: 2 qudits are entangled at once" in result.reason


def test_a_superposed_wire_is_clean_in_its_own_basis():
    assert cc.verify(cc.Circuit(1, "+i").add("y", 0), clean="0")
    assert cc.verify(cc.Circuit(1, "+i").add("x", 0), clean="0").counterexample.fails == "clean"


def test_a_superposition_that_is_read_in_z_has_no_value_to_keep():
    with pytest.raises(cc.InputError, match="q0 has no value at the start"):
        cc.verify(cc.Circuit(1, "+").add("h", 0), "q == 0", clean="0")


def test_single_runs_refute_where_exact_numbers_grow_too_long():
    rng, circuit = random.Random(0), cc.Circuit(4)
    for _ in range(12):
        for qubit in range(4):
            circuit.add("ry", qubit, params=[f"{rng.randrange(1, 300)}/101"]).add("cx", qubit, (qubit + 1) % 4)
    assert cc.verify(circuit, "q != 4", phase="any").counterexample.new == {"q": 4}
    assert cc.verify(circuit, "q * q != 2", phase="any")


def test_rounded_gates_are_proved_to_within_a_bound():
    """Each half of the block is off by a rounding, so the two entangle their qubits very slightly."""
    circuit = cc.Circuit(8, "mixed:1/4")
    for qubit in range(7):
        for angle in (0.2849241266220619, 0.1234567890123456, -0.40838091563440745):
            circuit.add("rxx", qubit, qubit + 1, params=[angle])
    assert cc.compile(circuit).report.rounding
    result = cc.verify(circuit, "q == old(q)", phase="any")
    assert result.verified
    assert 0 < result.rounding < 1e-13
    assert not cc.verify(circuit, "q == old(q)", phase="any", config=cc.Config(tolerance=0))


def measured(circuit, basis="z"):
    circuit.measure(0, basis=basis)
    return circuit


@pytest.mark.parametrize(
    "circuit",
    [
        measured(cc.Circuit(1, 0).add("h", 0), "x"),
        measured(cc.Circuit(1, 0)).add_channel("bit_flip", 0, params=["1e-20"]),
        cc.Circuit(1, 0).add_noise("measure", "depolarize", ["1/100"]),
    ],
)
def test_clean_is_about_the_wire_and_not_the_record_of_it(circuit):
    found = cc.verify(circuit, clean=[0], phase="any").counterexample
    assert (found.fails, found.old, found.new) == ("clean", {"q": 0}, {"q": 1})


def test_a_readout_error_leaves_the_wire_clean_and_a_claim_says_that_it_reads_the_record():
    circuit = cc.Circuit(1, 0).add_noise("measure", "bit_flip", ["1/100"])
    assert cc.verify(circuit, clean=[0], phase="any")
    result = cc.verify(circuit, "q == 0", phase="any")
    assert result.counterexample.new == {"q": 1}
    assert "for 'q0' a claim reads the result of the closing measurement" in result.notes[0]

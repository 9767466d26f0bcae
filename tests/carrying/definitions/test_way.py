import numpy as np
import pytest

import concordant_core as cc
from tests.support.arithmetic import fourier

qiskit = pytest.importorskip("qiskit")
BODY = " ".join(fourier(2)).replace("[", "").replace("]", "")
CALLS = ["add q[0], q[1], q[2], q[3];", "add q[4], q[2], q[0], q[1];", "t q[2];", "add q[3], q[1], q[4], q[0];"] * 2


def text(calls, extra="", joiner="\n"):
    head = f'OPENQASM 2.0; include "qelib1.inc"; gate add a0, a1, b0, b1 {{ x a0; {BODY} {extra} }} qreg q[5];'
    return joiner.join([head, *calls])


def dense_law(source, state):
    circuit = qiskit.qasm2.loads(source, custom_instructions=qiskit.qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    density = qiskit.quantum_info.DensityMatrix(np.kron(np.kron(np.kron(state, state), np.kron(state, state)), state))
    return {key[::-1]: p for key, p in density.evolve(circuit).probabilities_dict().items() if p > 1e-12}


@pytest.mark.parametrize("joiner", ["\n", " "])
@pytest.mark.parametrize("extra", ["", "h b1; t a0; cz a0, b1; h b1;"])
@pytest.mark.parametrize(("initial", "state"), [("mixed:1/5", np.diag([0.8, 0.2])), ("+", np.full((2, 2), 0.5))])
def test_calls_are_one_gate_each_with_their_phases(joiner, extra, initial, state):
    source = text([*CALLS, "h q[2];"], extra, joiner)
    program = cc.compile(cc.loads(source, initial))
    assert program.report.carried_on[0]["method"] == "definition"
    found = {key: float(p) for key, p in program.probabilities().items()}
    assert found == pytest.approx(dense_law(source, state))


def test_the_verdict_is_that_of_the_circuit_as_written():
    circuit = cc.loads(text(CALLS), "mixed:1/5")
    report, checked = cc.compile(circuit).report, cc.check(circuit)
    assert (report.verdict, report.gate) == ("discordant", checked.gate)
    assert report.carried_on[0]["last"] == len(circuit.operations) - 1
    assert sum(report.methods.values()) == len(circuit.operations)
    assert "working out each gate definition once" in report._repr_html_()


def test_a_definition_that_leaves_a_superposition_or_has_noise_is_left_alone():
    spoilt = cc.loads(text(CALLS).replace("{ x a0;", "{ h a0;"), "mixed:1/5")
    noisy = cc.loads(text(CALLS), "mixed:1/5").add_noise("cp", "phase_flip", ["1/10"])
    for circuit in (spoilt, noisy):
        assert "definition" not in cc.compile(circuit).report.methods

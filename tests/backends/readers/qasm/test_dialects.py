"""The gates that need no definition, against Qiskit's and Braket's."""

import random
from itertools import product
from math import pi

import numpy as np
import pytest
import qiskit.qasm2
import qiskit.qasm3
from qiskit.quantum_info import Operator

import concordant_core as cc
from tests.backends.readers.qasm.support import (
    LEGACY,
    QELIB,
    call,
    unitary,
)
from tests.support.paths import QASM2, QASM3


def test_the_table_has_every_gate_of_qiskits_qelib1():
    assert {instruction.name for instruction in LEGACY} - {"delay"} <= set(QELIB)


@pytest.mark.parametrize("name", QELIB)
def test_each_gate_is_qiskits(name):
    text = QASM2 + "qreg q[5];\n" + call(random.Random(1), name, [f"q[{k}]" for k in range(5)])
    assert unitary(cc.loads(text)) == Operator(qiskit.qasm2.loads(text, custom_instructions=LEGACY))


def test_each_gate_of_braket_has_its_matrix():
    from braket.default_simulator.gate_operations import BRAKET_GATES

    for name in BRAKET_GATES.keys() - {"unitary", "gphase"}:
        make, built = BRAKET_GATES[name], None
        for angles, qubits in product(range(4), (1, 2, 3)):
            params = ", ".join(["0.3", "-1.1", "2.0"][:angles])
            text = f"{QASM3}qubit[{qubits}] q; {name}({params}) {', '.join(f'q[{k}]' for k in range(qubits))};"
            try:
                built = unitary(cc.loads(text)).reverse_qargs(), make(range(qubits), *[0.3, -1.1, 2.0][:angles]).matrix
            except cc.InputError:
                continue
        assert built, name
        assert np.allclose(built[0].data, built[1]), name


@pytest.mark.parametrize(
    ("written", "same"),
    [
        ("ccz q[0],q[1],q[2];", "h q[2]; ccx q[0],q[1],q[2]; h q[2];"),
        ("c3sx q[0],q[1],q[2],q[3];", "c3sqrtx q[0],q[1],q[2],q[3];"),
        ("gphase(0.3); cs q[0],q[1]; csdg q[2],q[1];", "cp(pi/2) q[0],q[1]; cp(-pi/2) q[2],q[1];"),
        ("opaque delay(t) a; delay(16) q[0]; x q[1];", "x q[1];"),
        ('include "hqslib1.inc"; U1q(0.3, 0.7) q[0]; Rz(0.2) q[0];', "rz(-0.7) q[0]; rx(0.3) q[0]; rz(0.9) q[0];"),
        ('include "hqslib1.inc"; ZZ() q[0],q[1]; RZZ(0.4) q[1],q[2];', "rzz(pi/2) q[0],q[1]; rzz(0.4) q[1],q[2];"),
        (
            'include "hqslib1.inc"; Rxxyyzz(0.1, 0.5, 0.9) q[0],q[1];',
            "rxx(0.1) q[0],q[1]; rzz(0.9) q[0],q[1]; sx q[0]; sx q[1]; rzz(0.5) q[0],q[1]; sxdg q[0]; sxdg q[1];",
        ),
    ],
)
def test_gates_that_other_tools_write_in_version_2(written, same):
    theirs = qiskit.qasm2.loads(f"{QASM2}qreg q[4]; {same}", custom_instructions=LEGACY)
    assert unitary(cc.loads(f"{QASM2}qreg q[4]; {written}")).equiv(Operator(theirs))


SPECIFIED = cc.Config(options={"reader.qasm3": {"phases": "specification"}})


def specified_u(theta, phi, lam):
    turn, phi, lam = np.exp(1j * np.array([theta, phi, lam]))
    return np.array([[1 + turn, -1j * lam * (1 - turn)], [1j * phi * (1 - turn), phi * lam * (1 + turn)]]) / 2


@pytest.mark.parametrize(
    ("gate", "matrix"),
    [
        ("U(1, 2, 3)", specified_u(1, 2, 3)),
        ("u3(1, 2, 3)", specified_u(1, 2, 3) * np.exp(-3j)),
        ("u2(2, 3)", specified_u(pi / 2, 2, 3) * np.exp(-0.5j * (5 + pi / 2))),
        ("inv @ mine", specified_u(1, 2, 3).conj().T),
    ],
)
def test_the_specified_phase_is_an_option_and_is_noted_where_it_shows(gate, matrix):
    start = QASM3 + "qubit[2] q; gate mine a { U(1, 2, 3) a; }"
    ours, default = (cc.loads(f"{start} ctrl @ {gate} q[1], q[0];", config=config) for config in (SPECIFIED, None))
    assert np.allclose(unitary(ours).data[2:, 2:], matrix)
    assert not unitary(ours).equiv(unitary(default))
    assert ["option phases" in note for note in ours.notes + default.notes] == [True, True]
    assert not cc.loads(f"{start} {gate} q[0]; ctrl @ U(0, 1, 2) q[0], q[1];").notes


def test_an_unknown_choice_of_phases_is_refused():
    with pytest.raises(cc.InputError, match='"qiskit" or "specification", not'):
        cc.loads(QASM3 + "qubit q;", config=cc.Config(options={"reader.qasm3": {"phases": "spec"}}))

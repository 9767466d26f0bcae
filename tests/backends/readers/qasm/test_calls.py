"""Definitions and modifiers, against Qiskit's readers."""

import random

import pytest
import qiskit.qasm2
import qiskit.qasm3
from qiskit.quantum_info import Operator

import concordant_core as cc
from concordant_core.interfaces.readers import GATES
from tests.backends.readers.qasm.support import (
    LEGACY,
    QELIB,
    STDGATES,
    call,
    outcomes,
    unitary,
)
from tests.support.paths import QASM2, QASM3


@pytest.mark.parametrize("seed", range(15))
def test_random_programs_of_version_2(seed):
    rng, qubits = random.Random(seed), ["a[0]", "a[1]", "b[0]", "b[1]", "c[0]"]
    small = [name for name in QELIB if GATES[name].controls + GATES[name].targets <= 2]
    body = "".join(call(rng, name, ["x", "y"], ["t", "-t/2", "t + u*2", "2^2*u"]) for name in rng.choices(small, k=3))
    text = QASM2 + f"qreg a[2]; qreg b[2]; qreg c[1];\ngate inner(t, u) x, y {{ {body} }}\n"
    text += "gate outer(t) x, y { inner(t, pi/4) y, x; h x; inner(-t, 1) x, y; }\n"
    lines = [call(rng, name, qubits) for name in rng.choices(QELIB, k=6) * 2] + [
        "outer(0.5) a, b;",
        "cx c[0], b;",
        "sx a;",
    ]
    text += "".join(rng.sample(lines, len(lines)))
    assert unitary(cc.loads(text)) == Operator(qiskit.qasm2.loads(text, custom_instructions=LEGACY))


@pytest.mark.parametrize("seed", range(25))
def test_random_programs_of_version_3(seed):
    rng, qubits = random.Random(seed), [f"q[{k}]" for k in range(5)]
    text = QASM3 + "qubit[5] q;\ngate both(t) x, y { rz(t) x; gphase(t); h y; ctrl @ s y, x; }\n"
    text += "negctrl @ inv @ both(0.3) q[4], q[0], q[2];\npow(-2) @ both(pi/3) q[1], q[3];\n"
    text += "h q[0:2:4];\ncx q[{0, 1}], q[2:3];\n"
    for name in rng.choices([name for name in STDGATES.split() if name != "cu"], k=5):
        modifiers, controls = rng.choice([("", 0), ("inv @ ", 0), ("ctrl @ ", 1), ("negctrl(2) @ pow(3) @ ", 2)])
        text += call(rng, name, qubits, modifiers=modifiers, controls=controls)
    text += call(
        rng, rng.choice(["x", "h", "swap", "s", "sx", "ch"]), qubits, modifiers="ctrl @ pow(0.25) @ ", controls=1
    )
    assert unitary(cc.loads(text)).equiv(Operator(qiskit.qasm3.loads(text)))


@pytest.mark.parametrize(
    ("power", "same"),
    [
        ("pow(0.5) @ p(3*pi/2)", "p(-pi/4)"),
        ("pow(0.5) @ rx(7.0)", "rx(3.5 - 2*pi)"),
        ("pow(0.5) @ rz(2*pi)", "gphase(pi/2); id"),
        ("pow(0.5) @ inv @ z", "s"),
        ("gate zz a { s a; s a; } pow(0.25) @ zz", "t"),
    ],
)
def test_a_fractional_power_is_the_principal_one(power, same):
    first, second = (unitary(cc.loads(f"{QASM3}qubit q; {text} q;")) for text in (power, same))
    assert first.equiv(second)


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        (QASM2 + "qreg q[1]; gate init(a, b) c { reset c; x c; } h q; init(0.6, 0.8j) q;", "1"),
        (QASM3 + "qubit q; gate g(n) a { for int i in [1:n] { const int k = i; if (k != 2) sx a; } } g(3) q;", "1"),
        (QASM3 + "qubit[2] q; float t = pi; gate g a { rx(t) a; } g q[0]; t = 0; g q[1];", "10"),
        (QASM3 + "qubit[2] q; h q[0]; ctrl @ gphase(pi) q[0], q[1]; gphase(1) q; h q[0];", "10"),
    ],
)
def test_what_a_definition_can_hold(text, outcome):
    assert outcomes(text) == {outcome: 1}


@pytest.mark.parametrize("name", ["mine", "swap"])
def test_noise_after_a_defined_gate_is_refused(name):
    circuit = cc.loads(QASM2 + f"qreg q[2]; gate {name} a, b {{ cx a, b; }} {name} q[0], q[1];")
    with pytest.raises(cc.InputError, match=f"cannot follow '{name}'.*replaced by its definition"):
        circuit.add_noise(name, "bit_flip", ["1/8"])


def test_noise_meets_a_gate_under_each_of_its_names():
    text = QASM3 + "qubit[3] q; CX q[0], q[1]; cnot q[0], q[1]; ctrl @ x q[0], q[1]; x q[2]; ccx q[0], q[1], q[2];"
    noisy = cc.loads(text).add_noise("cx", "depolarize", ["1/8"])
    assert [k for k, each in enumerate(noisy.operations) if each.action.name == "depolarize"] == [1, 3, 5]

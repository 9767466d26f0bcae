"""The OpenQASM readers, against Qiskit's."""

import random
from fractions import Fraction

import numpy as np
import pytest
import qiskit.qasm2
import qiskit.qasm3
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import concordant_core as cc
from concordant_core.interfaces.readers import GATES
from tests.support import dense
from tests.support.paths import QASM2, QASM3

LEGACY = qiskit.qasm2.LEGACY_CUSTOM_INSTRUCTIONS
QELIB = sorted(
    name
    for name, spec in GATES.items()
    if not spec.any_dimension and name not in ("phase", "cphase", "ccz", "cnot", "ccnot", "c3sx")
)
STDGATES = (
    "p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx cswap cu CX phase cphase id u1 u2 u3 U"
)
ANGLES = ["pi/3", "-pi/2", "0.25", "2*pi/5 - 1", "-(1.5e-1)", "3*pi"]


def unitary(circuit):
    rebuilt = QuantumCircuit(len(circuit.dims))
    for gate, qubits, _, _ in circuit.operations:
        values = list(gate.control_values)
        spec = {"matrix": np.array(gate.rows(), complex), "targets": qubits[len(values) :]}
        matrix, on = dense.unitary(spec | {"controls": qubits[: len(values)], "control_values": values}, circuit.dims)
        rebuilt.unitary(matrix, on[::-1])
    return Operator(rebuilt)


def call(rng, name, qubits, params=ANGLES, modifiers="", controls=0):
    spec = GATES[name]
    angles = ["1"] if name == "u0" else rng.choices(params, k=spec.params)
    operands = ", ".join(rng.sample(qubits, spec.controls + spec.targets + controls))
    return f"{modifiers}{name}{f'({chr(44).join(angles)})' if angles else ''} {operands};\n"


def test_the_table_has_every_gate_of_qiskits_qelib1():
    assert {instruction.name for instruction in LEGACY} - {"delay"} <= set(QELIB)


@pytest.mark.parametrize("name", QELIB)
def test_each_gate_is_qiskits(name):
    text = QASM2 + "qreg q[5];\n" + call(random.Random(1), name, [f"q[{k}]" for k in range(5)])
    assert unitary(cc.loads(text)) == Operator(qiskit.qasm2.loads(text, custom_instructions=LEGACY))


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


def outcomes(text):
    return cc.compile(cc.loads(text)).probabilities()


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        (QASM2 + "qreg q[2]; x q[0]; swap q[0],q[1]; gate swap a,b { cx b,a; } swap q[0],q[1];", "11"),
        (QASM2 + "qreg q[2]; creg a[2]; creg b[1]; x q; measure q[1] -> b[0];", "001"),
        (QASM2 + "qreg q[2]; creg c[2]; x q[1]; measure q -> c; if(c==2) x q; if(c==7) x q; measure q -> c;", "10"),
        (QASM2 + "qreg q[1]; gate nothing a { } nothing q; x /* between */ q[0] // after\n;", "1"),
        (QASM3 + "qubit[3] q; pow(1/2) @ x q[0]; rx(pi*(3/2)) q[1]; x q[-1];", "011"),
        (QASM3 + "qubit q; pow(10**4400 + 1) @ x q;", "1"),
        (QASM3 + "qubit[4] q; for int i in [0:3] { for j in [0:i] x q[j]; }", "0101"),
        (QASM3 + "qubit[4] q; for int i in {0, 1, 2, 3} { const int j = i % 2; if (j == 1) x q[i]; }", "0101"),
        (QASM3 + "qubit[2] q; x q[0]; bit[2] c = measure q; if (c != 1) x q[0]; else x q[1]; c = measure q;", "11"),
        (
            QASM3 + 'qubit[2] q; bit[2] c; x q; c = measure q; if (!c[0] || c != "11") {} else x q[0]; c = measure q;',
            "01",
        ),
        (QASM3 + "qubit[2] q; bit c; x q; measure q[0]; reset q[0]; cx q[0], q[1]; c = measure q[1];", "1"),
        (QASM3 + "bit[1] c;\n#pragma anything\nx $2; delay[20ns] $2; c[0] = measure $2;", "1"),
    ],
)
def test_statements_mean_what_the_specification_says(text, outcome):
    assert outcomes(text) == {outcome: 1}


def test_notes_tell_of_integer_division_and_printed_pi():
    notes = cc.check(cc.loads(QASM3 + "qubit q; rx(1/2) q; rx(0.7853981633974483) q;")).notes
    assert "integer division" in notes[0]
    assert "1/4*pi" in notes[1]


def test_gates_are_counted_after_expansion_and_keep_their_lines():
    text = QASM2 + "qreg q[3];\ngate pair a, b { h a; cx a, b; }\nx q;\nx q[0];\n\nx q[0]; x q[1];\npair q[0], q[1];"
    report = cc.check(cc.loads(text))
    assert (report.gate, report.line) == (7, 9)
    assert [operation.line for operation in cc.loads(text).operations] == [5, 5, 5, 6, 8, 8, 9, 9]


def test_a_large_expansion_keeps_its_order():
    text = QASM3 + "qubit[2] q; x q[0]; for int i in [0:60000] x q[1]; cx q[1], q[0]; x q[0]; x q[1];"
    assert outcomes(text) == {"10": Fraction(1)}


def test_includes(folder):
    (folder / "lib").mkdir()
    (folder / "lib/flip.inc").write_text('include "more.inc";\ngate flip a { turn a; }\n')
    (folder / "lib/more.inc").write_text("gate turn a { x a; }\n")
    (folder / "main.qasm").write_text(QASM2 + 'include "lib/flip.inc";\nqreg q[1];\nflip q;')
    assert cc.compile(cc.load("main.qasm")).probabilities() == {"1": 1}
    for text, message in (
        ("gate turn a { oops a; }", r"more.inc:1:15: unknown gate 'oops'"),
        ('include "flip.inc";', "loop"),
    ):
        (folder / "lib/more.inc").write_text(text)
        with pytest.raises(cc.InputError, match=message):
            cc.load("main.qasm")
    with pytest.raises(cc.InputError, match="no ordinary file"):
        cc.loads(QASM2 + 'include "lib";')


@pytest.mark.parametrize(
    ("header", "statement", "message"),
    [
        (QASM2, "cx q[0],q[0];", "repeated"),
        (QASM2, "x q[2];", "out of range"),
        (QASM2, "x q[-1];", "out of range"),
        (QASM2, "cxx q[0],q[1];", "unknown gate 'cxx'"),
        (QASM2, "cx q[0];", "acts on 2"),
        (QASM2, "rz q[0];", "1 parameter"),
        (QASM2, "x r[0];", "'r' is not a declared"),
        (QASM2, "x q[0] x q[1];", "expected ','"),
        (QASM2, "rz(sqrt(2)) q[0];", r"a \+ b\*pi"),
        (QASM2, "qreg r[3]; cx q, r;", "different sizes"),
        (QASM2, "qreg q[1];", "twice"),
        (QASM2, "opaque magic a; magic q[0];", "opaque"),
        (QASM2, "gate g a { g a; }", "unknown gate"),
        (QASM2, "/* never closed", "no end"),
        (QASM3, "while (true) x q[0];", "'while' is not supported"),
        (QASM3, "input float theta;", "'input' is not supported"),
        (QASM3, "def f() { }", "'def' is not supported"),
        (QASM3, "bit[2] c; if (c == 1 || c == 2) x q;", "nest the if"),
        (QASM3, "int n = 1; n = 2;", "assignment"),
        (QASM3, "const uint[2] n = 4;", "wrapping"),
        (QASM3, "pow(0.5) @ u3(1, 2, 3) q[0];", "fractional power"),
        (QASM3, "bit c; if (!c) { c = measure q[0]; x q[1]; }", "bit of the condition"),
    ],
)
def test_faults_are_named_with_their_line(header, statement, message):
    with pytest.raises(cc.InputError, match=f"<text>:5(:[0-9]+)?: .*{message}"):
        cc.loads(header + "qreg q[2];\ncx q[0],q[1]; x q[0];\n" + statement)

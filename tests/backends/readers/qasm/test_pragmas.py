"""Braket's pragmas, against its own simulator's matrices."""

from fractions import Fraction

import pytest

import concordant_core as cc
from tests.backends.readers.qasm.support import (
    outcomes,
    run_braket,
)
from tests.support.paths import QASM3

PRAGMAS = [
    "noise bit_flip(0.125) q[0]",
    "noise phase_flip(0.25) q[1]",
    "noise pauli_channel(0.1, 0.2, 0.3) q[0]",
    "noise depolarizing(0.3) q[1]",
    "noise two_qubit_depolarizing(0.3) q[0], q[1]",
    "noise two_qubit_dephasing(0.3) q[1], q[0]",
    "noise amplitude_damping(0.36) q[0]",
    "noise generalized_amplitude_damping(0.36, 0.2) q[1]",
    "noise phase_damping(0.19) q[0]",
    "noise kraus([[0.9486832980505138, 0], [0, 0.9486832980505138]], [[0, 0.31622776601683794im], "
    "[0.31622776601683794, 0]]) q[0]",
    "unitary([[0, -1.0im], [1.0im, 0]]) q[0]",
    "unitary([[0.5 + 0.5im, 0.5 - 0.5im], [0.5 - 0.5im, 0.5 + 0.5im]]) q[1]",
    "unitary([[0.7071067811865476, 0.7071067811865475im], [0.7071067811865475im, 0.7071067811865476]]) q[1]",
    "unitary([[0, 1, 0, 0], [0, 0, 1im, 0], [0, 0, 0, 1], [-1, 0, 0, 0]]) q[1], q[0]",
]


@pytest.mark.parametrize("pragma", PRAGMAS, ids=lambda pragma: pragma[:30])
@pytest.mark.parametrize("after", ["", "h q[0]; rx(pi/2) q[1];"])
def test_a_pragma_does_what_it_does_in_braket(pragma, after):
    text = f"OPENQASM 3.0;\nqubit[2] q;\nry(pi/3) q[0]; rx(2*pi/3) q[1];\n#pragma braket {pragma}\n{after}"
    expected = {f"{k:02b}": p for k, p in enumerate(run_braket(text, 2).diagonal().real) if p > 1e-12}
    assert {key: float(p) for key, p in outcomes(text).items()} == pytest.approx(expected)


def test_a_pragma_in_a_block_is_under_its_condition():
    text = (
        QASM3
        + "qubit[2] q; bit[2] c; h q[0]; c[0] = measure q[0];\nif (c[0]) {\npragma braket noise bit_flip(0.5) q[1]\n}"
    )
    assert outcomes(text + "c[1] = measure q[1];") == {"00": Fraction(1, 2), "10": Fraction(1, 4), "11": Fraction(1, 4)}


def test_what_is_ignored_is_noted():
    lines = ["#pragma braket verbatim", "box { x q; }", "#pragma braket result sample x(q)", "pragma vendor.noise 0.1"]
    circuit = cc.loads(QASM3 + "qubit q;\n" + "\n".join(lines) + "\nif (false)\n@twirl all\nx q;\n")
    assert len(circuit.operations) == 1
    assert "result types are ignored" in circuit.notes[0]
    assert circuit.notes[1:] == ["line 7 is ignored: 'pragma vendor.noise 0.1'", "line 9 is ignored: '@twirl all'"]


@pytest.mark.parametrize(
    ("pragma", "message"),
    [
        ("noise leakage(0.1) q[0]", "unknown noise 'leakage'"),
        ("noise bit_flip(0.1, 0.2) q[0]", "takes 1 parameter"),
        ("noise bit_flip(1.5) q[0]", "probability"),
        ("noise bit_flip(0.1) q", "acts on 1 qubit"),
        ("noise bit_flip(0.1)", "one line"),
        ("noise bit_flip(0.1) q[0] q[1]", "the end of the line"),
        ("noise two_qubit_dephasing(0.1) q[0], q[0]", "repeated"),
        ("noise kraus([[0.5, 0], [0, 0.5]]) q[0]", "do not sum"),
        ("unitary([[1, 1], [0, 1]]) q[0]", "not unitary"),
        ("unitary([[1, 0], [0]]) q[0]", "2 by 2"),
    ],
)
def test_a_bad_pragma_is_refused(pragma, message):
    with pytest.raises(cc.InputError, match=f"<text>:4:.*{message}"):
        cc.loads(f"{QASM3}qubit[2] q;\n#pragma braket {pragma}\nx q[0];")

"""Whole files: statements, lines, includes and faults."""

from fractions import Fraction

import pytest

import concordant_core as cc
from tests.backends.readers.qasm.support import (
    outcomes,
)
from tests.support.paths import QASM2, QASM3


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        (QASM2 + "qreg q[2]; x q[0]; swap q[0],q[1]; gate swap a,b { cx b,a; } swap q[0],q[1];", "11"),
        (QASM2 + "qreg q[2]; creg a[2]; creg b[1]; x q; measure q[1] -> b[0];", "001"),
        (QASM2 + "qreg q[2]; creg c[2]; x q[1]; measure q -> c; if(c==2) x q; if(c==7) x q; measure q -> c;", "10"),
        (QASM2 + "qreg q[1]; gate nothing a { } nothing q; x /* between */ q[0] // after\n;", "1"),
        (QASM3 + "qubit[3] q; pow(1/2) @ x q[0]; rx(pi*(3/2)) q[1]; x q[-1];", "011"),
        (QASM3 + "qubit[5] q; x q[0:2:5];", "10101"),
        (QASM3 + "qubit[5] q; x q[4:-3:-6]; x q[-2:9:7]; x q[:-5];", "11011"),
        (QASM3 + "qubit[3] q; uint[5] n = 17; x q[n[0:2:5] - 3]; for int i in [3:0] x q;", "001"),
        (QASM3 + "qubit s; duration d = 10 ms + 1.5 s + 2 µs + 1e3\tdt; delay[d] s; x s;", "1"),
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


def test_a_range_that_could_be_read_as_running_through_0_is_noted():
    (note,) = cc.loads(QASM3 + "qubit[4] q; x q[0:-1]; x q[-2:-1]; x q[3:-1:-1];").notes
    assert "from 3 to 3" in note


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
        (QASM2, "creg c[2]; Measure q -> c;", "did you mean 'measure'"),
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
        (QASM3, "pow(0.5) @ u3(1, 2, 3) q[0];", "fractional power"),
        (QASM2, "rz(ln(2)) q[0];", "not exact"),
        (QASM3, "opaque ms(a, b, c) x, y; ms(0, 0, 0) q[0], q[1];", "opaque"),
        (QASM3, "gate g a { reset a; } inv @ g q[0];", "resets a qubit"),
        (QASM3, "gate g a { measure a; }", "can hold only gates"),
        (QASM3, "const int n = 1; n = 2;", "is a constant"),
        (QASM3, "bit c; const int n = c;", "depends on classical bits"),
        (QASM3, 'bit[2] c = "101";', "does not fit"),
        (QASM3, "int n = ~3;", "needs a type with a width"),
        (QASM3, "angle[4] a = pi; int n = int(a);", "cannot become"),
        (QASM3, "bit c; float t; if (c) t = 1.5;", "under a condition"),
        (QASM3, "bit[11] c; rx(c) q[0];", "more than 1,024 values"),
        (QASM3, "bit[2] c; x q[c];", "index 2 is out of range"),
        (QASM3, "x q[1:0];", "empty range; to run backwards"),
        (QASM3, "x q[0:-1:1];", "empty range"),
        (QASM3, "x q[{}];", "empty set"),
        (QASM3, "let a = q[0] ++ q[2:1];", "empty range"),
        (QASM3, "bit[2] c; if (c[1:0] == 0) x q;", "empty range"),
        (QASM3, "uint[4] n; n[-1:0] = 0;", "empty range"),
        (QASM3, "x q[0:2];", "index 2 is out of range"),
        (QASM3, "x q[0:2:5];", "index 4 is out of range"),
        (QASM3, "x q[-3:1];", "index -3 is out of range"),
        (QASM3, "x q[1:-1:-3];", "index -3 is out of range"),
        (QASM3, "bit c; bit[c + 1] d = 0;", "a size depends on classical bits"),
        (QASM3, "bit[2] c; const int n = c[c[0]];", "depends on classical bits"),
        (QASM3, "output float t;", "output of type float"),
        (QASM3, "output angle t;", "output of type angle"),
        (QASM3, "output qubit t;", "output of type qubit"),
        (QASM3, "output int n; n = 2 ** 31;", "give its type a width"),
        (QASM3, "if (true) { output bit b; }", "only at the top level"),
        (QASM3, "break;", "outside a loop"),
        (QASM3, "def f() { break; } for int i in [0:1] f();", "outside a loop"),
        (QASM3, "return;", "outside a subroutine"),
        (QASM3, "def f() { f(); } f();", "unknown gate 'f'"),
        (QASM3, "def f() -> int { return f(); } int n = f();", "calls itself"),
        (QASM3, "def f() { } int n = f();", "void"),
        (QASM3, "def f() -> bit { } bit c = f();", "without returning"),
        (QASM3, "bit c; def f(qubit a) { c = measure a; } f(q[0]);", "global"),
        (QASM3, "def f(qubit a, qubit b) { } f(q[0], q[0]);", "twice"),
        (QASM3, "bit c; def f(qubit a) -> bit { return measure a; } c = c && f(q[0]);", "only sometimes"),
        (QASM3, "bit c; switch (c) { case 0 { } case 0, 1 { } }", "twice"),
        (QASM3, "duration d = 10ns; rx(d / 1ns) q[0];", "duration"),
        (QASM3, "delay[10ns] r;", "not a declared"),
        (QASM3, "defcal x $0 { }", "'defcal' is not supported"),
        (QASM3, "array[int, 2] a;", "'array' is not supported"),
    ],
)
def test_faults_are_named_with_their_line(header, statement, message):
    with pytest.raises(cc.InputError, match=f"<text>:5(:[0-9]+)?: .*{message}"):
        cc.loads(header + "qreg q[2];\ncx q[0],q[1]; x q[0];\n" + statement)


def test_a_multiple_of_pi_inside_a_function_is_noted():
    assert "1/3*pi" in cc.loads(QASM2 + "qreg q[1]; rx(pi*cos(1.0471975511965976)) q;").notes[0]


def test_version_2_as_pytket_extends_it():
    text = 'OPENQASM 2.0; include "hqslib1.inc"; qreg q[2]; creg a[2]; creg b[2]; x q[0]; measure q -> a; b = a + 1;'
    assert outcomes(text + "if (b >= 2) x q[1]; if (b[0] == 0) a[1] = a[0] ^ b[0]; measure q[1] -> b[0];") == {
        "1111": 1
    }

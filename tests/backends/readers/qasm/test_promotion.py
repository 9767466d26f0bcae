"""Notes on arithmetic that C would do otherwise, against NumPy's integers of 8 and of 32 bits."""

import random

import numpy as np
import pytest

import concordant_core as cc
from tests.backends.readers.qasm.test_operators import random_expression
from tests.support.paths import QASM3


def notes(statement, kind, values=None):
    """With no `values`, the variables `a` and `b` are measured."""
    a, b = values or (f"{kind}(c)", f"{kind}(d)")
    width = kind[kind.index("[") :]
    start = f"{QASM3}qubit[64] q; bit{width} c; bit{width} d; {kind} a = {a}; {kind} b = {b};"
    return cc.loads(start + statement).notes


@pytest.mark.parametrize("values", [(200, 100), None])
@pytest.mark.parametrize(
    "statement",
    [
        "uint[16] s = a + b;",
        "int s; s = a * b;",
        "uint[16] s; s += b - a;",
        "bit[9] s; s = a + b;",
        "uint[8] s = (a + b) / 2;",
        "uint[8] s = (a + b) >> 1;",
        "uint[8] s = (a + b) % 3;",
        "uint[16] s = a << 4;",
        "uint[16] s = ~a;",
        "int[16] s = -a;",
        "uint[16] s = pow(a, b >> 5);",
        "uint[8] s = uint[16](a + b) / 2;",
        "if (a + b > a) x q;",
        "if (a + b == 44) x q;",
        "if (true && !(a << 5)) x q;",
        "switch (a + b) { case 44 { x q; } }",
        "x q[(b << 2) >> 6];",
        "def f(int n) { } f(a + b);",
        "def f() -> int { return a + b; } int s = f();",
        "rx((a << 1) * 0.5) q[0];",
        "int s = popcount(a + b);",
    ],
)
def test_a_result_that_c_may_not_share_is_noted(statement, values):
    (note,) = (note for note in notes(statement, "uint[8]", values) if "integer division" not in note)
    assert "C's promotion" in note


@pytest.mark.parametrize("values", [(2**16 - 56, 2**15), None])
@pytest.mark.parametrize(
    "statement",
    [
        "uint[16] s = (a + b) * a - ~b;",
        "a += b; a <<= 3; b = -b; b = b * 3 + 1;",
        "int[16] s = a + b; uint[4] t = (a + b) >> 12;",
        "bit[16] s; s = a + b; s[0:3] = a * b;",
        "uint[32] s = uint[32](a) + b;",
        "uint[32] s = uint[16](a + b);",
        "uint[32] s = (a + b) & 65535;",
        "uint[32] s = (a + b) % 256 + mod(a + a, 4);",
        "uint[32] s = (a >> 1) + (b >> 1);",
        "uint[32] s = a & ~b | a ^ b;",
        "int s = 1; s += a; s = s * b;",
        "if (a - b == 0 || a - b || a < b) x q;",
        "if ((a + b)[15]) x q;",
        "if (~c == 0 || (c << 1) == d) x q;",
        "def f(uint[16] n) -> uint[16] { return n + n; } a = f(a + b);",
    ],
)
def test_a_result_that_c_must_share_is_not_noted(statement, values):
    assert notes(statement, "uint[16]", values) == []


@pytest.mark.parametrize(
    ("kind", "values", "statement", "noted"),
    [
        ("uint[8]", (100, 100), "uint[16] s = a + b;", False),
        ("int[8]", (100, 100), "int[16] s = a + b;", True),
        ("uint[8]", (255, 0), "uint[16] s = a + 1;", True),
        ("uint[2]", None, "x q[1 + a];", True),
        ("uint[2]", None, "x q[1 + int(a)];", False),
        ("bit[4]", None, "bit[5] s = a + b;", True),
        ("uint[32]", None, "uint[64] s = a + b;", False),
        ("uint[32]", (1, 1), "int[32] n = -1; if (n < a) x q;", True),
        ("uint[8]", (1, 1), "int[8] n = -1; if (n < a) x q;", False),
    ],
)
def test_widths_signs_and_literals(kind, values, statement, noted):
    assert bool(notes(statement, kind, values)) == noted


@pytest.mark.parametrize("seed", range(60))
def test_a_constant_is_noted_if_numpy_differs_and_so_is_a_measured_value(seed):
    rng, kind = random.Random(seed), ["int", "uint"][seed % 2]
    while "T" in (found := random_expression(rng, 2))[0]:
        pass
    (text, function), width = found, rng.choice([4, 8, 12])
    statement, inputs = f"uint[{width}] s = {text};", np.random.default_rng(seed).integers(256, size=(2, 500))
    a, b = inputs.astype(f"{kind}8")
    differs = (function(a, b) - function(a.astype(np.int32), b.astype(np.int32))) % 2**width != 0
    for k in (differs.argmin(), differs.argmax()):
        assert bool(notes(statement, f"{kind}[8]", (a[k], b[k]))) == differs[k]
    assert notes(statement, f"{kind}[8]") or not differs.any()

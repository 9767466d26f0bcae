"""The flow of control, against Braket's interpreter on each input in turn."""

import random
from fractions import Fraction
from itertools import product

import pytest

import concordant_core as cc
from tests.backends.readers.qasm.support import (
    braket_variables,
    outcomes,
)
from tests.support.paths import QASM3


def random_test(rng):
    a, b = rng.sample(["a", "b", "n"], 2)
    return rng.choice([f"{a} == {rng.randrange(4)}", f"{a} < {b}", f"{a} != {b}", f"{a} % 2 == 1"])


def random_block(rng, depth, jumps):
    def inner(more=jumps):
        return "{" + random_block(rng, depth - 1, more) + "}"

    statements = []
    for _ in range(rng.randrange(1, 4)):
        a, b = rng.sample(["a", "b", "n"], 2)
        kind = rng.choice(["set", "set", *(["if", "else", "for"] if depth else []), *(["jump"] if jumps else [])])
        if kind == "set":
            statements.append(rng.choice([f"{a} = {a} + {b};", f"{a} = {rng.randrange(4)};", f"{a} = {b} * 3 + 1;"]))
        elif kind == "for":
            statements.append(f"for int i{depth} in [0:2] {inner(['break', 'continue'])}")
        elif kind == "jump":
            statements.append(f"if ({random_test(rng)}) {{ {rng.choice(jumps)}; }}")
        else:
            statements.append(f"if ({random_test(rng)}) {inner()}" + (f" else {inner()}" if kind == "else" else ""))
    return "\n".join(statements)


@pytest.mark.parametrize("seed", range(12))
def test_random_programs_on_measured_inputs(seed):
    body, expected = random_block(random.Random(seed), 3, []), {}
    for x, y in product(range(4), range(2)):
        ends = braket_variables(f"OPENQASM 3.0; uint[2] a = {x}; uint[2] b = {y}; uint[3] n = 1; {body}", "abn")
        digits = (f"{value:0{size}b}"[::-1] for value, size in zip([x, y, *ends], [2, 1, 2, 2, 3], strict=True))
        expected["".join(digits)] = Fraction(1, 8)
    start = "qubit[3] q; bit[3] c; bit[7] r; h q; c = measure q; uint[2] a = c[0:1]; uint[2] b = c[2]; uint[3] n = 1;"
    assert outcomes(f"{QASM3}{start} {body} r[0:1] = a; r[2:3] = b; r[4:6] = n;") == expected


@pytest.mark.parametrize(
    ("body", "results"),
    [
        ("if (c[0] ^ c[1]) r[0] = 1; if (c > 1) r[1] = 1;", [0, 1, 3, 2]),
        ("if (~c) r = 1; if (c == 1 || c == 2) r[1] = 1;", [1, 3, 3, 0]),
        ("switch (c) { case 0, 3 { r = 1; } case 1 { r = 2; } default { r = 3; } }", [1, 2, 3, 1]),
        ("r = c; switch (r) { case 0 { r = 1; } case 1 { r = 2; } default { r = 0; } }", [1, 2, 0, 0]),
        ("r = c; if (r[0]) { r[0] = measure w[0]; x w[1]; } else { r[0] = 1; } r[1] = measure w[1];", [1, 2, 1, 2]),
        ("r = c; if (r != 0) { r = 0; if (r == 0) { r[0] = 1; r[1] = 1; } }", [0, 3, 3, 3]),
        ("x w[c[1]]; r = measure w;", [1, 1, 2, 2]),
        ("rx(pi * c) w[0]; r = measure w;", [0, 1, 0, 1]),
        ("angle[2] t = c; rx(t) w[0]; rx(t) w[0]; r = measure w;", [0, 1, 0, 1]),
        ("for int i in [1:c] r += 1;", [0, 1, 2, 3]),
        ("r[c[0]] = true;", [1, 2, 1, 2]),
        ("r = 3 / (c + 1);", [3, 1, 1, 0]),
        ("int n = 0; for bit b in c n += b; x w[n / 2]; r = measure w;", [1, 1, 1, 2]),
        ("r = c; for bit b in r { r[1] = !b; }", [2, 3, 0, 1]),
        ("int n = 1; if (c[0]) n = -2; if (c[1]) n -= 1; r = n + 3 - (n > 0);", [3, 1, 3, 0]),
        ("for int i in [0:3] { if (c == i) break; r += 1; }", [0, 1, 2, 3]),
        ("for int i in [0:1] { if (c[i]) continue; r[i] = 1; break; }", [1, 2, 1, 0]),
        ("if (c[0]) end; r = 1; if (c[1]) { end; } r = 2;", [2, 0, 1, 0]),
        (
            "def f(bit[2] v) -> uint[2] { if (v[0]) return 3; if (v[1]) { return 1; } return 2; } r = f(c);",
            [2, 3, 1, 3],
        ),
        ("def f(int v) -> int { for int i in [0:3] { if (i >= v) return 3 - i; } return 0; } r = f(c);", [3, 2, 1, 0]),
        ("def m(qubit a) -> bit { bit b = measure a; return b; } r[0] = m(q[0]) ^ m(q[1]) ^ 1;", [1, 0, 0, 1]),
        ("def f(qubit[2] a, bit b) { if (b) { x a[1]; return; } x a[0]; } f(w, c[0]); r = measure w;", [1, 2, 1, 2]),
        ("uint[2] v; measure q[1] -> v[0]; bool b = measure q[0]; v[1] = b; r = v;", [0, 2, 1, 3]),
        ("x w[1]; if (c[1]) { bit b = measure w[c[0]]; r[0] = b; }", [0, 0, 0, 1]),
        ("x w[1]; bool b = measure w[c[0] ^ c[1]]; r[0] = b;", [0, 1, 1, 0]),
        ("uint[2] v = 3 / (c + 1); r = v;", [3, 1, 1, 0]),
        ("angle[2] t = pi / 2 * c; r = bit[2](t);", [0, 1, 2, 3]),
        ("int k = c[0]; { int k = c[k]; r = k; }", [0, 0, 0, 1]),
        ("def m(qubit[2] a, bit i) -> bit { bit b = measure a[i]; return b; } x w[0]; r = m(w, c[1]);", [1, 1, 0, 0]),
        ("r = c; let a = w[r[0]]; r = 0; x a; r = measure w;", [1, 2, 1, 2]),
        ("let a = w[c[0]] ++ q[c[1]]; x a[0]; r[0] = measure a[1]; r[1] = measure w[1];", [0, 3, 1, 3]),
        ("for int i in [0:1] { let b = r[c[i]]; b = !b; }", [0, 3, 3, 0]),
        ("def f(qubit a) -> int { x a; return 0; } r[0] = measure w[f(w[0])];", [1, 1, 1, 1]),
        ("box[10ns] { let z = w[1:1]; stretch s; delay[s] w; { if (c[1]) x z; } } r = measure w;", [0, 0, 2, 2]),
    ],
)
def test_each_input_takes_its_own_path(body, results):
    found = outcomes(f"{QASM3}qubit[2] q; qubit[2] w; bit[2] c; bit[2] r; h q; c = measure q; {body}")
    assert found == {f"{r:02b}{c:02b}"[::-1]: Fraction(1, 4) for c, r in enumerate(results)}


@pytest.mark.parametrize(
    "test", ["c[0]", "!c[0]", "~c[0]", "c == 2", "c != 2", "int[2](c) == 1", "c[0] && c[1] == 0", "c[0] || c[1]", "c"]
)
def test_a_simple_condition_adds_no_operation(test):
    circuit = cc.loads(f"{QASM3}qubit q; bit[2] c; if ({test}) x q; else {{ h q; c[0] = measure q; }}")
    assert [operation.action.name for operation in circuit.operations] == ["x", "h", "measure"]


def test_a_result_that_is_dropped_is_no_part_of_the_state():
    for dropping in ("measure q;", "def m(qubit[2] a) -> bit[2] { return measure a; } m(q);"):
        text = f"{QASM3}qubit[2] q; {dropping} h q[0]; cx q[0], q[1];"
        assert cc.check(cc.loads(text, initial="mixed")).verdict == "concordant"
        assert outcomes(text) == {"00": Fraction(1, 2), "11": Fraction(1, 2)}
    assert outcomes(QASM3 + "qubit q; h q; measure q; h q;") == {"0": Fraction(1, 2), "1": Fraction(1, 2)}


def test_a_subroutine_is_reported_at_the_line_of_its_call():
    circuit = cc.loads(QASM3 + "qubit q; bit c;\ndef m(qubit a) -> bit {\nh a;\nreturn measure a;\n}\nc = m(q);")
    assert {operation.line for operation in circuit.operations} == {8}


def test_subroutines_that_double_are_refused_at_once():
    doubling = "".join(f"def f{k + 1}(qubit a) {{ f{k}(a); f{k}(a); }}" for k in range(60))
    with pytest.raises(cc.LimitError, match="--limit gates"):
        cc.loads(QASM3 + "qubit q; def f0(qubit a) { x a; }" + doubling + "f60(q);")


def test_a_long_loop_is_refused_at_once_unless_every_run_leaves_it():
    loop = QASM3 + "qubit q; bit c; for int i in [0:10**12] { x q; c = measure q; if (%s) break; }"
    assert outcomes(loop % "i == 2") == {"1": 1}
    with pytest.raises(cc.LimitError, match="turns of this loop"):
        cc.loads(loop % "c")


def test_a_register_that_is_declared_with_a_measured_index_is_declared_once():
    text = QASM3 + "qubit[3] q; h q[0]; x q[1]; bit i = measure q[0]; bit r = measure q[int(i) + 1];"
    assert outcomes(text) == {"01": Fraction(1, 2), "10": Fraction(1, 2)}


# `one` and `pause` each add 1 to the qubits `n`, which are measured into `calls`.
COUNTED = (
    QASM3
    + """qubit[2] n; qubit[3] r; bit[3] c; uint[4] u = 2; int k = 1; output bit[2] calls;
def one(qubit[2] a) -> int { cx a[0], a[1]; x a[0]; return 1; }
def pause(qubit[2] a) -> duration { cx a[0], a[1]; x a[0]; return 10ns; }
gate unused(t) a { }
"""
)


@pytest.mark.parametrize(
    "statement",
    [
        "c[one(n)] ^= 1;",
        "u[one(n)] ^= 1;",
        "c[one(n):] ^= 1;",
        "c[0:one(n):2] &= 1;",
        "c[{0, one(n)}] |= 1;",
        "k += one(n);",
        "c[one(n)] = measure r[0];",
        "delay[pause(n)] r[0];",
        "delay[one(n) * 10ns] r[0];",
        "stretch s; delay[s + pause(n) / 2];",
        "box[pause(n)] { x r[0]; }",
        "for int i in [0:0] delay[pause(n)] r[0];",
        "delay[durationof({ pause(n); }) + pause(n)] r[0];",
        "barrier r[one(n)];",
        "rx(pi * one(n)) r;",
        "unused(one(n)) r[0];",
        "pow(0) @ rx(one(n)) r[0];",
        "for int i in [0:one(n)] { }",
        "if (one(n) == 1) { }",
    ],
)
def test_a_call_runs_once_wherever_it_stands(statement):
    assert outcomes(COUNTED + statement + "calls = measure n;") == {"10": 1}


@pytest.mark.parametrize("statement", ["delay[durationof({ pause(n); })] r[0];", "if (k == 0) delay[pause(n)] r[0];"])
def test_a_call_that_is_timed_or_not_reached_does_not_run(statement):
    assert outcomes(COUNTED + statement + "calls = measure n;") == {"00": 1}


@pytest.mark.parametrize(("index", "result"), [("1", "110"), ("1:", "110"), ("{2, 1}", "101"), ("2:-1:0", "101")])
def test_a_compound_assignment_reads_and_writes_the_same_bits(index, result):
    assert outcomes(QASM3 + f"qubit q; output bit[3] c; c[0] = 1; c[{index}] ^= 1;") == {result: 1}

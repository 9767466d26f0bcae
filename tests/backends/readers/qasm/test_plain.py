"""The scanner must give what the parser gives."""

import random

import pytest

import concordant_core as cc
from concordant_backends.readers import scanner
from concordant_backends.readers.qasm.interpreter import Interpreter
from concordant_backends.readers.qasm.plain import ShortRuns
from tests.support.paths import QASM2, QASM3

START = """qreg q[6]; creg c[6]; creg d[1];
gate maj a, b, c { cx c, b; cx c, a; ccx a, b, c; }
gate wide(t) a, b, c, d { rz(t) d; reset b; cx d, a; }
gate wider a, b, c, d { h a; c3x d, c, b, a; }
gate nothing a { }
"""
BOTH = [
    "x A;", "cx A,B;", "cx A, B; h C;", "rz(-pi/4) A;", "u3(0.1, 0.2,0.785398163397448) A;", "c3x A,B,C,D;", "reset A;",
    "maj A,B,C;", "wide(0.5) A, B, C, D;", "wider A,B,C,D;", "nothing A;", "barrier A,B;", "measure A -> K;",
    "if(c==5) x A;", "if (d == 1) maj A,B,C;",
]  # fmt: skip
MODERN = [
    "K = measure A;", "if (K) {\n  cz A, B;\n}", "if (!K) {\n  maj A, B, C;\n  reset D;\n}", "if (K) { x A; }",
    "if (K) x A;", "if(!K) x A;", "if (K == false) x A;", "if (d) x A;", "d[0] = measure A;",
    "ctrl @ inv @ s A, B;", "if (c == 3) {\n}",
]  # fmt: skip
ODD = ["h q;", "// x A;", "x A; // if (K) {", "/* \nx A;\n*/", "cx A,\nB;", "if(c==64) x A;", "", "measure q -> c;"]
ODD_MODERN = [
    "if (K) {\n x A;\n} else {\n y B;\n}", "if (K) { x A; }\n\nelse y B;", "if (K) x A;\nelse y B;",
    "if (K) {\n K = measure A;\n x B;\n}", "if (d) {\n d[0] = measure A;\n x B;\n}",
    "if (K) {\n if (d) {\n x A;\n}\n}", "if (K) {\n if (d) x A;\n}", "if (K)\n x A;", "if (K ^ d) x A;",
    "for int i in [0:1] {\n x A;\n}", "n += 1;", "rx(n) A;", "if (n == 1) x A;", "{\n x A;\n}", "if (K) {\n h q;\n}",
]  # fmt: skip


def program(rng, forms, count):
    lines = []
    for form in rng.choices(forms, k=count):
        for letter, qubit in zip("ABCD", rng.sample(range(6), 4), strict=True):
            form = form.replace(letter, f"q[{qubit}]")
        lines.append(form.replace("K", f"c[{rng.randrange(6)}]"))
    return "\n".join(lines) + "\n"


def described(text):
    try:
        circuit = cc.loads(text)
    except cc.InputError as error:
        return str(error)
    return [
        (action.name, getattr(action, "columns", None), getattr(action, "bit", None), *rest)
        for action, *rest in circuit.operations
    ]


def both_ways(monkeypatch, text):
    monkeypatch.setattr(scanner, "SMALL", 10**9)
    with monkeypatch.context() as parser_alone:
        parser_alone.setattr(ShortRuns, "take", lambda self, position, line: (position, line))
        parsed = described(text)
    assert described(text) == parsed
    monkeypatch.setattr(scanner, "SMALL", 0)
    assert described(text) == parsed
    return parsed


@pytest.mark.parametrize("seed", range(6))
def test_any_mixture_of_statements(monkeypatch, seed):
    rng = random.Random(seed)
    head, forms = (QASM3 + "int n;", 3 * MODERN + ODD_MODERN) if seed % 3 else (QASM2, [])
    first, second = (program(rng, 2 * BOTH + ODD + forms, 400) for _ in range(2))
    assert len(both_ways(monkeypatch, head + START + first + "gate x a { h a; y a; }\n" + second)) > 800


@pytest.mark.parametrize(
    "fault",
    [
        "maj q[0], q[1], q[0];", "wide(1) q[0], q[1], q[2], q[2];", "x q[6];", "c[6] = measure q[0];", "x q[0], q[1];",
        "if (c[6]) {\n x q[0];\n}", "if (c[0]) {\n cx q[0], q[0];\n}", "}", "// ; if (c[0]) {\nx q[0];\n}",
        "reset q[0], q[1];", "q[0] = measure q[1];", "cx q[0] -> q[1];", "measure q[0], -> c[0];",
    ],
)  # fmt: skip
def test_a_fault_gets_the_parsers_message(monkeypatch, fault):
    body = program(random.Random(0), BOTH + MODERN, 60)
    assert isinstance(both_ways(monkeypatch, f"{QASM3}{START}{body}{fault}\n{body}"), str)


@pytest.mark.parametrize("physical", [False, True])
def test_the_forms_that_exporters_write_do_not_reach_the_parser(monkeypatch, physical):
    forms = [form for form in BOTH + MODERN if "wider" not in form]
    text = QASM3 + START + program(random.Random(0), forms, 2000)
    if physical:
        text = text.replace("qreg q[6];", "")
        for k in range(6):
            text = text.replace(f"q[{k}]", f"${k}")
    assert len(both_ways(monkeypatch, text)) > 2000
    statements, run = [], Interpreter.run
    monkeypatch.setattr(Interpreter, "run", lambda self, *args: (statements.append(args), run(self, *args)))
    cc.loads(text)
    assert len(statements) < 100

import random
import re
import subprocess
import sys

import pytest

import concordant_core as cc
from concordant_backends.readers import scanner
from concordant_backends.readers.rows import Rows
from concordant_backends.readers.scanner import LINES, STATEMENTS, Plain, Scanner
from concordant_core.interfaces.readers import Condition, Operation, Source, named_gate

X = named_gate("x")
NAMES = {"q1": 1, "q2": 2, "q3": 3, "q0": 0, "a_long_register_name[10]": 4, "a_long_register_name[11]": 5, "α": 6}


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(scanner, "SMALL", 0)
    monkeypatch.setattr(scanner, "_SMALLEST", 64)
    monkeypatch.setattr(scanner, "_LARGEST", 512)


def meaning(shape):
    """`T a b c` is a controlled X, `X a b` an X on each, and `if bN` a condition."""
    count, conditions = shape.count(None), ()
    if shape[-2:] in (("if", "b0"), ("if", "b1")):
        shape, conditions = shape[:-2], (Condition((int(shape[-1][1]),), (1,)),)
    if shape[0] not in ("T", "X", "X(1, 2)") or any(shape[1:]):
        return None
    arity = count if shape[0] == "T" else 1
    return Plain(X.controlled((1,) * (arity - 1)), arity, conditions)


def scan(text, syntax, names=NAMES):
    """The operations that the scanner takes, and the statements that it leaves, with their lines."""
    source, position, line, left = Source(text), 0, 1, []
    rows = Rows(source)
    taker = Scanner(source, rows, names.get, meaning, syntax)
    while position < len(text):
        position, line = taker.take(position, line)
        stop = text.find(syntax.end, position) + 1 or len(text)
        if statement := text[position:stop].strip():
            left.append((statement, line + text.count("\n", position, text.index(statement, position))))
        position, line = stop, line + text.count("\n", position, stop)
    circuit = cc.Circuit(7)
    circuit.add_bits("b", 2)
    return list(rows.add_to(circuit).operations), left


@pytest.mark.parametrize("seed", range(20))
def test_plain_lines_are_taken_and_all_others_are_left(seed):
    rng, lines, taken, left = random.Random(seed), [], [], []
    for number in range(1, 200):
        head = rng.choice(["T", "T", "X", "X(1, 2)", "X(1, 3)", "q1", "#", "X("])
        operands = [rng.choice([*NAMES, "β", "q11"]) for _ in range(rng.choice([0, 1, 1, 2, 2, 3, 4, 5]))]
        tail = rng.choice([[], [], ["if", "b0"], ["if", "b1"], ["if", "b2"], ["b0", "if"]])
        line = rng.choice([" ", "\t", "  "]).join([head, *operands, *tail])
        if rng.random() < 0.1:
            lines.append(rng.choice(["", "  "]))
            continue
        lines.append(rng.choice(["", "    "]) + line + rng.choice(["", "", " "]))
        plain = meaning((head, *[None] * len(operands), *tail))
        known = operands and all(word in NAMES and word.isascii() for word in operands)
        if plain and known and (plain.arity == 1 or len(set(operands)) == len(operands)):
            groups = zip(*[map(NAMES.get, operands)] * plain.arity, strict=True)
            taken += [Operation(plain.action, group, number, plain.conditions) for group in groups]
        else:
            left.append((line, number))
    assert taken
    assert scan("\n".join(lines) + "\n", LINES) == (taken, left)


def test_commas_and_semicolons_must_be_in_their_places():
    wrong = ["T q1 q2;", "T q1,,q2;", "T,q1;", "T q1,;", "T q1,\nq2;", "T q1 ;", ";", "X(1;"]
    text = "".join(f"T q1, q2; T q3,q0,q1;\n{statement}\n" for statement in wrong)
    taken, left = scan(text, STATEMENTS)
    assert [statement for statement, _ in left] == wrong
    assert [operation.qudits for operation in taken] == [(1, 2), (3, 0, 1)] * len(wrong)
    lines = [text.count("\n", 0, match.start()) + 1 for match in re.finditer("T q1, q2|T q3", text)]
    assert [operation.line for operation in taken] == lines


def test_words_that_share_a_hash_are_told_apart(monkeypatch):
    monkeypatch.setattr("concordant_backends.readers.words._GOLDEN", 0)
    taken, _ = scan("T q1 q2\nT q2 q3\nX q0\n", LINES)
    assert [operation.qudits for operation in taken] == [(1, 2), (2, 3), (0,)]


def test_meanings_are_asked_again_after_forget():
    source, names = Source("X a\n" * 100), {}
    taker = Scanner(source, rows := Rows(source), names.get, meaning)
    assert taker.take(0, 1) == (0, 1)
    names["a"] = 0
    taker.forget()
    ends = {taker.take(4 * k, k + 1) for k in range(scanner._PAUSE + 1)}
    assert (400, 101) in ends
    assert len(rows) == 100 - scanner._PAUSE


def test_a_small_file_does_not_load_numpy():
    texts = ["H 0\nREPEAT 9 {\nM 0\n}", ".v a\nBEGIN\nH a\nEND", ".variables a\n.begin\nt1 a\n.end"]
    script = f"import sys, concordant_core as cc\nfor text in {texts}: cc.loads(text)\nsys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("line", ["H 0\n", "TICK\n"])
def test_reading_reports_its_progress_whether_or_not_lines_are_plain(line):
    source, calls = Source(line * 10_000), []
    source.progress = lambda done, total: calls.append(done / total)
    cc.Config().create("reader", "stim").read(source)
    assert 0.9 < max(calls) <= 1
    assert len(calls) > 10

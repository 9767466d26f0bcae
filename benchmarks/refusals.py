"""The time and memory that it takes to refuse input past each limit."""

import gzip
import json

import concordant_core as cc
from benchmarks.measuring import CONCORDANT, Setting, figure, process, row, timed

_QASM = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
_NATIVE = '{"format": "concordant-circuit", "version": 1, '


def oversized() -> dict[str, tuple[str, bytes]]:
    """For each input past a limit: its file name, and its contents."""
    gates = cc.Limits().gates + 1
    doubling = "gate g0 a { x a; }\n" + "".join(f"gate g{k + 1} a {{ g{k} a; g{k} a; }}\n" for k in range(80))
    texts = {
        "qudits": ("a.qasm", _QASM + "qreg q[1000000000000];"),
        "gates, by doubling definitions": ("a.qasm", _QASM + doubling + "qreg q[1]; g80 q[0];"),
        "gates, by broadcasts": ("a.qasm", _QASM + "qreg q[1000000];" + "h q;" * (gates // 10**6 + 1)),
        "gates, by nested loops": (
            "a.qasm",
            "OPENQASM 3; qubit q; for int i in [0:99999] { for int j in [0:i] { x q; } }",
        ),
        "gates, by REPEAT": ("a.stim", "REPEAT 99999 {\nREPEAT 99999 {\nH 0\n}\n}\n"),
        "gates, written out": ("a.stim", "H 0\n" * gates),
        "gates, on one line": ("a.stim", "H" + " 0" * gates),
        "nesting": ("a.qasm", _QASM + "qreg q[1]; rz(" + "(" * 10**6 + "1" + ")" * 10**6 + ") q[0];"),
        "includes": ("a.qasm", _QASM + 'include "empty.inc";' * 101),
        "dimension": ("a.json", _NATIVE + '"dims": [1000, 1000], "gates": [{"name": "sum", "targets": [0, 1]}]}'),
        "digits": (
            "a.json",
            _NATIVE + '"dims": [2], "gates": [{"name": "rz", "params": ["9^9^9^9"], "targets": [0]}]}',
        ),
    }
    bomb = gzip.compress(b" " * 10**7) * 1000
    return {name: (file, text.encode()) for name, (file, text) in texts.items()} | {
        "file-bytes, unpacked": ("a.qasm.gz", bomb)
    }


def run(setting: Setting) -> None:
    setting.write("empty.inc", "\n")
    for name, (file, data) in oversized().items():
        (setting.folder / file).write_bytes(data)
        words = [*CONCORDANT, "check", setting.folder / file]
        memory, time = timed(lambda words=words: process(words, status=2))
        row(f"Refuse past the limit on {name}", f"{figure(time)} s, {memory:.0f} MB")
    surd = [["1-i", 1, 0, 1], [0, 1, "1-i", -1], [0, 1, "-1+i", -1], ["1-i", -1, 0, -1]]
    # The gate leaves the qutrit in a basis that needs sqrt(2).
    matrix = [[*row, 0, 0] for row in surd] + [[0, 0, 0, 0, 2, 0], [0, 0, 0, 0, 0, 2]]
    initial, gates = [{"probs": ["1/2", "1/3", "1/6"]}, "mixed"], [{"matrix": matrix, "targets": [0, 1]}]
    path = setting.write("a.json", _NATIVE + json.dumps({"dims": [3, 2], "initial": initial, "gates": gates})[1:])
    words = [*CONCORDANT, "check", path, "--limit", "field-degree=2"]
    memory, time = timed(lambda: process(words, status=3))
    row("Stop as undecided past a limit of 2 on field-degree", f"{figure(time)} s, {memory:.0f} MB")

import gzip

import pytest

import concordant_core as cc
from tests.support.circuits import SURD
from tests.support.paths import QASM2, QASM3

DOUBLING = (
    "".join(f"gate g{k + 1}(t) a {{ g{k}(2*t) a; g{k}(2*t + 1) a; }}\n" for k in range(80)) + "qreg q[1]; g80(1) q;"
)
DEFINES = ".variables a\n.define g0 x\nt1 x\n.enddefine\n" + "".join(
    f".define g{k + 1} x\ng{k} x\ng{k} x\n.enddefine\n" for k in range(60)
)
NATIVE = '{"format": "concordant-circuit", "version": 1, '


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("qudits", QASM2 + "qreg q[1000000000000];"),
        ("qudits", QASM2 + "creg c[1000000000000];"),
        ("qudits", "H 999999999999"),
        ("qudits", "REPEAT 2000000 {\nM 0\n}"),
        ("gates", QASM2 + "gate g0(t) a { rz(t) a; }\n" + DOUBLING),
        ("gates", QASM2 + "gate g0(t) a { }\n" + DOUBLING),
        ("gates", QASM2 + "qreg q[100000];" + "h q;" * 301),
        ("gates", QASM3 + "qubit q; for int i in [0:10**30] { x q; }"),
        ("gates", QASM3 + "qubit q; for int i in [0:99999] { for int j in [0:i] x q; }"),
        ("gates", QASM3 + "qubit q; gate g a { h a; t a; } pow(10**9) @ g q;"),
        ("gates", "REPEAT 99999 {\nREPEAT 99999 {\nH 0\n}\n}"),
        ("gates", DEFINES),
        ("nesting", QASM2 + "qreg q[1]; rz(" + "-" * 5000 + "1) q;"),
        ("nesting", QASM3 + "qubit q;" + "if (true) {" * 5000),
        ("nesting", "REPEAT 1 {\n" * 5000),
        ("dimension", NATIVE + '"dims": [1000000]}'),
        ("dimension", NATIVE + '"dims": [1000, 1000], "gates": [{"name": "sum", "targets": [0, 1]}]}'),
        ("digits", QASM3 + "qubit q; rz(1 << 10**9) q;"),
        ("digits", NATIVE + '"dims": [2], "initial": ["mixed:1e-99999999"]}'),
    ],
    ids=lambda value: value[-20:],
)
def test_input_past_a_limit_is_refused_by_name(limit, text):
    with pytest.raises(cc.LimitError, match=f"past the limit .* --limit {limit}="):
        cc.loads(text)


def test_deeply_nested_json():
    with pytest.raises(cc.LimitError, match="nesting"):
        cc.loads(NATIVE + '"gates": [' + "[" * 10**6)


def test_limits_can_be_changed_and_belong_to_one_config(folder):
    (folder / "a.stim.gz").write_bytes(gzip.compress(b"H 0 0 0\n" * 1000))
    (folder / "empty.inc").write_text("\n")
    (folder / "b.qasm").write_text(QASM2 + 'include "empty.inc";' * 3)
    for name, file in (("file_bytes", "a.stim.gz"), ("gates", "a.stim.gz"), ("includes", "b.qasm")):
        with pytest.raises(cc.LimitError, match=name.replace("_", "-")):
            cc.load(file, config=cc.Config(limits=cc.Limits(**{name: 2 if name == "includes" else 2000})))
    assert len(cc.load("a.stim.gz").operations) == 3000
    with cc.Config(limits=cc.Limits(dimension=1100)).active():
        assert cc.Circuit([1025]).dims == [1025]


@pytest.mark.parametrize("limit", ["field_degree", "finder_dimension"])
def test_a_compile_past_a_limit_is_undecided(limit):
    matrix = [[*row, 0, 0] for row in SURD] + [[0, 0, 0, 0, 2, 0], [0, 0, 0, 0, 0, 2]]
    circuit = cc.Circuit([3, 2], [{"probs": ["1/2", "1/3", "1/6"]}, "mixed"]).add_matrix(matrix, 0, 1)
    assert cc.check(circuit).verdict == "concordant"
    report = cc.check(circuit, cc.Config(limits=cc.Limits(**{limit: 2})))
    assert report.verdict == "undecided"
    assert limit.replace("_", "-") in report.reason

import re

import pytest

import concordant_core as cc
from tests.support.arithmetic import on_needle, program, ripple, sum_claim

FLIP = program({"a": 8, "b": 8, "w": 8}, [*ripple(8), *on_needle(8, 201, "@")]).replace("@ w[6];", "cx w[6], b[2];")
LINE = FLIP.splitlines().index("cx w[6], b[2];") + 1


@pytest.mark.parametrize("text", [FLIP, FLIP.replace("\ntoffoli ", "\nccx ").replace("\nmargolus ", "\nccx ")])
def test_a_false_claim_has_the_line_that_spoils_it(text):
    found = cc.verify(cc.loads(text), sum_claim(8)).counterexample
    assert (found.old["a"], found.line, found.file) == (201, LINE, None)
    assert str(found).endswith(f"it goes wrong at line {LINE}")
    assert cc.loads(text).operations[found.gate].line == LINE


def test_a_failed_assertion_explains_itself():
    with pytest.raises(AssertionError) as failure:
        assert cc.verify(cc.loads(FLIP), sum_claim(8))
    assert f"fails claim at line {LINE}: {sum_claim(8)!r} is false; input a=201" in str(failure.value)


def test_a_notebook_draws_the_path():
    html = cc.verify(cc.loads(FLIP), sum_claim(8))._repr_html_()
    assert f"Its path to line {LINE}" in html
    assert re.findall(r'class="gate fault"><title>(.*?)<', html) == [f"line {LINE}: cx"]
    assert ">a[7]<" in html, "the path goes on through the gates of a decomposed Toffoli, to its controls"
    assert "verified for every input" in cc.verify(cc.loads(FLIP), "a == old(a)")._repr_html_()


def test_names_stay_text():
    circuit = cc.Circuit()
    circuit.add("x", *circuit.add_qudits("<b>x</b>", 1))
    page = cc.verify(circuit, clean=[0]).to_html("<i>title</i>")
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert "<b>" not in page
    assert "<i>title" not in page


def test_the_commands(cli, folder):
    (folder / "flip.qasm").write_text(FLIP)
    (folder / "right.qasm").write_text(program({"a": 8, "b": 8, "w": 1}, ripple(8)))
    done = cli("verify", "flip.qasm", "--against", "right.qasm", "--json")
    assert (done.status, done.json["counterexample"]["fails"], done.json["counterexample"]["line"]) == (
        1,
        "output",
        LINE,
    )
    assert cli("verify", "flip.qasm", "--against", "right.qasm", "--assume", "old(a) < 201").status == 0
    assert cli("verify", "flip.qasm", "--assume", "old(a) > 255").status == 2
    assert cli("verify", "flip.qasm", "--against", "missing.qasm").status == 2
    assert cli("report", "flip.qasm", "--claim", sum_claim(8), "--out", "page.html").status == 0
    assert f"Its path to line {LINE}" in (folder / "page.html").read_text()
    assert cli("report", "flip.qasm", "--against", "right.qasm", "--out", "right.qasm").status == 2

import pytest

import concordant_core as cc
from tests.support.paths import EXAMPLES

NOISY = ("--initial", "all=mixed:1/4")


def test_a_saved_program_is_sampled_without_compiling(cli, monkeypatch):
    words = ("--shots", 50, "--seed", 1)
    direct = cli("sample", EXAMPLES / "toffoli.qasm", *NOISY, *words).out
    assert cli("compile", EXAMPLES / "toffoli.qasm", *NOISY, "--out", "p.json").status == 0
    monkeypatch.setattr("concordant_core._proof.passes.Pass.__init__", None)
    assert cli("sample", "p.json", *words).out == direct
    assert cli("probs", "p.json", "--json").json["windows"]


@pytest.mark.parametrize("command", ["compile", "sample", "report"])
def test_the_input_is_not_overwritten(cli, folder, command):
    (folder / "c.json").write_text(text := cc.generate([2, 2], depth=1))
    done = cli(command, "c.json", "--out", folder / "c.json")
    assert (done.status, done.err) == (2, "c.json: --out names this same file, which would be lost\n")
    assert (folder / "c.json").read_text() == text

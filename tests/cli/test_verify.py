import pytest

from tests.support.fuzzing import DATA

SAMPLE = DATA / "formats/sample.kmx"


def test_a_proof(cli):
    done = cli("verify", SAMPLE, "--claim", "x == (old(x) + k) % 4", "--claim", "k == old(k)", "--json")
    assert (done.status, done.json["verified"]) == (0, True)
    assert done.json["checked"] == ["2 claims", "1 clean wire", "the phase"]


def test_a_counterexample_has_decimal_text(cli):
    done = cli("verify", SAMPLE, "--claim", "x >= old(x)", "--json")
    assert (done.status, done.json["verified"]) == (1, False)
    found = done.json["counterexample"]
    assert (found["fails"], found["old"], found["new"]) == ("claim", {"x": "3", "k": "1"}, {"x": "0", "k": "1"})


def test_a_value_of_any_length_is_printed(cli, folder):
    (folder / "a.qasm").write_text('OPENQASM 2.0; include "qelib1.inc"; qreg a[15000]; x a[14999];')
    assert len(cli("verify", "a.qasm", "--claim", "a[-1] == 0", "--json").json["counterexample"]["new"]["a"]) == 4516


def test_undecided_says_how_many_inputs_passed(cli):
    done = cli("verify", SAMPLE, "--limit", "proof-steps=1", "--option", "prover.random.inputs=640")
    assert done.status == 3
    assert done.out.endswith("\n640 random inputs passed\n")


def test_clean_wires_can_be_chosen(cli):
    assert cli("verify", SAMPLE, "--clean", "q2", "--clean", "x[0]").out.count("q0 starts as") == 1
    assert cli("verify", SAMPLE, "--clean", "x", "--initial", "k=0").status == 0
    assert cli("verify", SAMPLE, "--clean", "none", "--json").json["checked"] == ["the phase"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--claim", "y == 0"], "--claim:1:1: no register is called 'y'"),
        (["--claim", "x = 0"], "--claim:1:3: expected an operator or the end but found '='; write '=='"),
        (["--clean", "y"], "--clean: no qudit is called 'y'"),
        (["--clean", "k"], "--clean: 'b[0]' is a classical bit"),
        (["--phase", "x + 1 / 2"], "--phase: write a fraction of half turns as (E) / N"),
        (["--phase", "x / k"], "--phase: write a fraction"),
        (["--phase", "x / 0"], "--phase: write a fraction"),
        (["--phase", "x / y"], "--phase:1:5: no register"),
        (["--provers", "guess"], "unknown prover 'guess'"),
    ],
)
def test_bad_input_has_one_message(cli, flags, message):
    done = cli("verify", SAMPLE, *flags)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def test_a_proof_about_one_input_says_so(cli):
    assert "only one input" in cli("verify", SAMPLE, "--initial", "x,k=0").err
    assert not cli("verify", SAMPLE, "--initial", "x=0").err

import csv
import io
import os
import signal
import subprocess
import time

import numpy as np
import pytest
import stim

import concordant_core as cc
from concordant_core.interfaces import Backend
from concordant_core.interfaces.diagnosers import Comparison
from tests.support.paths import COMMAND, DATA, EXAMPLES, QASM2

ADDER, BELL = EXAMPLES / "adder.qasm", EXAMPLES / "bell.qasm"
NOISY = ("--initial", "all=mixed:1/4")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@pytest.mark.parametrize(
    ("flags", "status", "verdict"),
    [
        ((), 1, "discordant"),
        (("--initial", "all=mixed"), 0, "concordant"),
        (("--initial", "all=mixed", "--initial", "q[1]=+", "--trust-promise"), 0, "assumed"),
        (("--trust-promise",), 3, "undecided"),
    ],
)
def test_check_gives_the_verdict_as_status_text_and_json(cli, flags, status, verdict):
    assert f"bell.qasm: {verdict}" in cli("check", BELL, *flags).out
    done = cli("check", BELL, "--json", *flags)
    assert (done.status, done.json["verdict"]) == (status, verdict)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("check", "missing.qasm"), "missing.qasm: cannot read"),
        (("check", BELL, "--initial", "r=0"), "no qudit is called 'r'"),
        (("check", BELL, "--initial", "0-2=0"), "no qudit 2"),
        (("check", BELL, "--initial", "0=mixed:3/2"), "between 0 and 1"),
        (("check", BELL, "--initial", "mixed"), "WIRES=STATE"),
        (("check", BELL, "--field", "floats"), "the choices are: flint, sympy"),
        (("check", BELL, "--option", "diagnoser.sat.conflicts=many"), "whole number"),
        (("check", BELL, "--limit", "gates=1"), "limit"),
        (("check", DATA / "stored/program-1.json"), "saved program"),
        (("sample", DATA / "stored/program-1.json", "--initial", "0=1"), "does not apply"),
        (("sample", DATA / "stored/circuit-1.json", "--out", "a.b8"), "bits only"),
        (("sample", BELL, "--shots", "-5"), "--shots"),
        (("sample", BELL, "--format", "01"), "needs --out"),
        (("sample", BELL, "--initial", "all=mixed", "--out", "no/folder.01"), "cannot write"),
        (("probs", ADDER, *NOISY), "--bits"),
        (("probs", BELL, "--outcome", "012"), "3 digits"),
        (("compile", BELL, "--out", "a.txt"), ".json"),
        (("generate", "--dims", "2,2", "--blocks", "2,1"), "add up"),
        (("simulate", BELL), "invalid choice"),
    ],
)
def test_bad_input_is_one_message_and_status_2(cli, folder, words, message):
    done = cli(*words, "--json")
    assert (done.status, done.err.count("\n"), done.json) == (2, 1, {"error": done.err.strip()})
    assert message in done.err
    assert [path.name for path in folder.iterdir()] == ["pyproject.toml"]


def test_every_format_holds_the_same_shots(cli, folder):
    words = ("sample", ADDER, *NOISY, "--shots", 300, "--seed", 4)
    expected = cc.compile(cc.load(ADDER, "mixed:1/4")).sample(300, 4)
    for form in ("01", "b8"):
        assert cli(*words, "--out", f"shots.{form}").status == 0
        assert (
            stim.read_shot_data_file(path=f"shots.{form}", format=form, num_measurements=217) == expected.array()
        ).all()
        assert cli(*words, "--format", form).raw == (folder / f"shots.{form}").read_bytes()
    header, *rows = csv.reader(io.StringIO(cli(*words, "--format", "csv").out))
    assert header[-1] == "total[216]"
    assert (np.array(rows, int) == expected.array()).all()
    assert cli(*words, "--json").json["counts"] == expected.counts()
    assert cli(*words).out == "".join(f"{outcome} {count}\n" for outcome, count in expected.counts().items())


def test_qiskits_bit_order(cli, folder):
    (folder / "c.qasm").write_text(QASM2 + "qreg q[1]; creg a[3]; creg b[2]; x q; measure q[0] -> a[0];")
    words = ("c.qasm", "--bit-order", "qiskit")
    assert cli("sample", *words, "--shots", 2).out == "00 001 2\n"
    assert cli("sample", *words, "--shots", 1, "--format", "01").out == "00001\n"
    assert cli("probs", *words, "--outcome", "00 001").out == "00 001 1.0 1\n"
    assert cli("probs", *words, "--bits", "a").out == "001 1.0 1\n"


def test_names_stay_text_in_csv_and_at_the_terminal(cli, folder):
    (folder / "c.real").write_text('.variables =cmd() a,"b \x1b[2J\n.constants 000\n.begin\nv \x1b[2J =cmd()\n.end')
    header = next(csv.reader(io.StringIO(cli("sample", "c.real", "--format", "csv").out)))
    assert header[:2] == ["'=cmd()", 'a,"b']
    shown = cli("check", "c.real", "--initial", "2=+").out
    assert "\\x1b[2J" in shown
    assert "\x1b" not in shown


def test_probs_gives_marginals_observables_and_labelled_estimates(cli):
    words = ("probs", ADDER, *NOISY, "--json")
    assert cli(*words, "--bits", "0").json["probabilities"]["1"] == {"exact": "7/16", "value": 0.4375}
    assert cli(*words, "--observable", "Z0").json["expectation"]["exact"] == "1/2"
    assert cli(*words, "--bits", "216", "--counters", "affine").status == 3
    estimated = cli(*words, "--bits", "216", "--estimate", "1e5", "--seed", 1).json
    assert "probabilities" not in estimated
    assert estimated["estimates"]["1"]["low"] < 0.3 < estimated["estimates"]["1"]["high"]


def test_an_exact_value_of_any_length_is_printed(cli, folder):
    (folder / "c.qasm").write_text(QASM2 + "qreg q[5000];")
    found = cli("probs", "c.qasm", "--initial", "all=mixed:1/10", "--outcome", "1" * 5000, "--json").json
    assert found["probabilities"]["1" * 5000]["exact"] == "1/1" + "0" * 5000


def test_a_saved_program_is_sampled_without_compiling(cli, monkeypatch):
    words = ("--shots", 50, "--seed", 1)
    direct = cli("sample", EXAMPLES / "toffoli.qasm", *NOISY, *words).out
    assert cli("compile", EXAMPLES / "toffoli.qasm", *NOISY, "--out", "p.json").status == 0
    monkeypatch.setattr("concordant_core._proof.passes.Pass.__init__", None)
    assert cli("sample", "p.json", *words).out == direct
    assert cli("probs", "p.json", "--json").json["windows"]


def test_a_declined_sample_has_status_1_and_the_report(cli):
    done = cli("sample", BELL, "--window", 0, "--json")
    assert (done.status, done.json["verdict"], done.json["declined"]["size"]) == (1, "discordant", 2)


def test_compare_runs_every_combination(cli):
    assert cli("generate", "--dims", "2,3", "--depth", 2, "--blocks", "2,4", "--out", "g.json").status == 0
    done = cli("compare", "g.json", BELL, "--field", "flint,sympy", "--diagnosers", "exhaustive", "--json")
    assert (done.status, [run["agrees"] for run in done.json["runs"]]) == (0, [True] * 16)
    assert "lbf" in cli("compare", BELL).out


def test_agreement_is_of_states_and_not_of_labels():
    class Credulous:
        costly = False

        def compare(self, *question):
            return Comparison(True)

    careless = cc.Config(plugins=[Backend("diagnoser", "credulous", Credulous, api_version=1)], diagnosers="credulous")
    circuit = cc.Circuit(2, ["mixed", "mixed:1/3"]).add("h", 0).add("cx", 0, 1)
    rows = cc.compare(circuit, [cc.Config(), careless])
    assert [(row["verdict"], row["agrees"]) for row in rows] == [("concordant", True), ("concordant", False)]
    # The state-blind pass turns the bases of these maximally mixed qudits, and the default does not.
    circuit = cc.loads(cc.generate([2, 3], depth=1, blocks=[3, 3]))
    assert [row["agrees"] for row in cc.compare(circuit, [cc.Config(), cc.Config(trust_promise=True)])] == [True, True]


@pytest.mark.parametrize("command", ["compile", "sample", "report"])
def test_the_input_is_not_overwritten(cli, folder, command):
    (folder / "c.json").write_text(text := cc.generate([2, 2], depth=1))
    done = cli(command, "c.json", "--out", folder / "c.json")
    assert (done.status, done.err) == (2, "c.json: --out names this same file, which would be lost\n")
    assert (folder / "c.json").read_text() == text


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def restore():
    """A shell that runs the tests in the background would pass on an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def started(*words, **options):
    options.setdefault("preexec_fn", restore)
    return subprocess.Popen([*COMMAND, *map(str, words)], stderr=subprocess.PIPE, **options)


ENDLESS = ("sample", ADDER, *NOISY, "--shots", "1e12", "--format", "b8", "--sampler", "numpy")


@posix
@pytest.mark.parametrize("signal_name", ["SIGINT", "SIGTERM"])
def test_an_interrupt_leaves_the_old_file(folder, signal_name):
    (folder / "shots").write_text("old")
    with started(*ENDLESS, "--out", "shots", "--threads", 2) as process:
        wait_for(lambda: any(path.stat().st_size for path in folder.glob(".*.part")))
        process.send_signal(getattr(signal, signal_name))
        assert (process.stderr.read(), process.wait()) == (b"interrupted\n", 130)
    assert ((folder / "shots").read_text(), list(folder.glob(".*"))) == ("old", [])


@posix
def test_a_full_disk_leaves_the_old_file(folder):
    import resource

    (folder / "shots").write_text("old")
    with started(
        *ENDLESS, "--out", "shots", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))
    ) as process:
        assert (process.stderr.read(), process.wait()) == (b"shots: cannot write the file: File too large\n", 2)
    assert ((folder / "shots").read_text(), list(folder.glob(".*"))) == ("old", [])


@posix
def test_a_closed_pipe_ends_quietly():
    with started(*ENDLESS, stdout=subprocess.PIPE) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (("sample", BELL, "--initial", "all=mixed"), "████"),
        (("sample", ADDER, *NOISY), "How often each digit is not 0"),
        (("probs", BELL), "50.00%"),
        (("sample", BELL, "--format", "b8"), "needs --out at a terminal"),
        ((*ENDLESS, "--out", os.devnull), "sampling ["),
    ],
)
def test_output_at_a_terminal(words, shown):
    import pty

    ours, theirs = pty.openpty()
    environment, text = os.environ | {"PYTHONIOENCODING": "utf-8"}, b""
    with subprocess.Popen([*COMMAND, *map(str, words)], stdout=theirs, stderr=theirs, env=environment) as process:
        os.close(theirs)
        while shown.encode() not in text:
            text += os.read(ours, 4096)
        process.terminate()
    os.close(ours)
    assert b"Traceback" not in text

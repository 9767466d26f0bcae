import os
import signal
import subprocess
import time

import pytest

from tests.support.paths import COMMAND, DATA, EXAMPLES

ADDER, BELL = EXAMPLES / "adder.qasm", EXAMPLES / "bell.qasm"


NOISY = ("--initial", "all=mixed:1/4")


posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("check", "missing.qasm"), "missing.qasm: cannot read"),
        (("check", BELL, "--initial", "r=0"), "no qudit is called 'r'"),
        (("check", BELL, "--initial", "0-2=0"), "no qudit 2"),
        (("check", BELL, "--initial", "0=mixed:3/2"), "between 0 and 1"),
        (("check", BELL, "--initial", "mixed"), "QUDITS=STATE"),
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
        ((BELL,), "give a command before the file"),
    ],
)
def test_bad_input_is_one_message_and_status_2(cli, folder, words, message):
    done = cli(*words, "--json")
    assert (done.status, done.err.count("\n"), done.json) == (2, 1, {"error": done.err.strip()})
    assert message in done.err
    assert [path.name for path in folder.iterdir()] == ["pyproject.toml"]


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

import os

from concordant_core._program.jobs import Job
from tests.support.paths import EXAMPLES, QASM2

ADDER, BELL = EXAMPLES / "adder.qasm", EXAMPLES / "bell.qasm"


def test_qiskits_bit_order(cli, folder):
    (folder / "c.qasm").write_text(QASM2 + "qreg q[1]; creg a[3]; creg b[2]; x q; measure q[0] -> a[0];")
    words = ("c.qasm", "--bit-order", "qiskit")
    assert cli("sample", *words, "--shots", 2).out == "00 001 2\n"
    assert cli("sample", *words, "--shots", 1, "--format", "01").out == "00001\n"
    assert cli("probs", *words, "--outcome", "00 001").out == "00 001 1.0 1\n"
    assert cli("probs", *words, "--bits", "a").out == "001 1.0 1\n"


def test_a_declined_sample_has_status_1_and_the_report(cli):
    done = cli("sample", BELL, "--window", 0, "--json")
    assert (done.status, done.json["verdict"], done.json["declined"]["size"]) == (1, "discordant", 2)


def test_a_large_job_takes_the_usable_cores_unless_told_otherwise(cli, monkeypatch):
    used, count = [], Job.count
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0, 2, 5}, raising=False)
    monkeypatch.setattr(Job, "count", lambda job, *span: used.append(job.threads) or count(job, *span))
    words = ("sample", ADDER, "--initial", "all=mixed:1/4", "--bits", "0-7", "--seed", 1, "--shots")
    assert cli(*words, "1e7").out == cli(*words, "1e7", "--threads", 1).out
    cli(*words, 1000)
    assert used == [3, 1, 1]
    assert cli(*words, 1000, "--threads", 0).status == 2

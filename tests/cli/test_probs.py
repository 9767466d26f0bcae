import pytest

import concordant_core as cc
from tests.support.paths import EXAMPLES, QASM2

ADDER, BELL = EXAMPLES / "adder.qasm", EXAMPLES / "bell.qasm"


NOISY = ("--initial", "all=mixed:1/4")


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


def test_a_mean_says_what_it_makes_of_noise_on_the_measurements(cli, folder):
    (folder / "a.qasm").write_text('OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; x q[0]; h q[1];')

    def mean(observable, noise):
        done = cli("probs", "a.qasm", "--observable", observable, "--noise", noise, "--json")
        assert all(note in done.err for note in done.json["notes"])
        return done.json["expectation"]["exact"], " ".join(done.json["notes"])

    assert mean("ZX", "x=bit_flip:1/10") == ("-4/5", "")
    value, note = mean("ZX", "measure=bit_flip:1/10")
    assert (value, "leaves out the noise on the recorded results" in note) == ("-1", True)
    value, note = mean("IX", "measure=phase_flip:1/10")
    assert (value, "the mean is taken after them" in note) == ("0", True)


def test_in_python_that_is_a_warning():
    program = cc.compile(cc.Circuit(1).add_noise("measure", "bit_flip", ["1/10"]))
    with pytest.warns(UserWarning, match="leaves out the noise on the recorded results"):
        assert program.expectation("Z") == 1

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

from tests.support.paths import EXAMPLES

ADDER, BELL = EXAMPLES / "adder.qasm", EXAMPLES / "bell.qasm"


def test_compare_runs_every_combination(cli):
    assert cli("generate", "--dims", "2,3", "--depth", 2, "--blocks", "2,4", "--out", "g.json").status == 0
    done = cli("compare", "g.json", BELL, "--field", "flint,sympy", "--diagnosers", "exhaustive", "--json")
    assert (done.status, [run["agrees"] for run in done.json["runs"]]) == (0, [True] * 16)
    assert "lbf" in cli("compare", BELL).out

import json
import subprocess
import sys

import concordant_core as cc
from concordant_core import testing


def command(*words):
    done = subprocess.run([sys.executable, "-m", "concordant_core", *words, "--json"], capture_output=True, check=True)
    return json.loads(done.stdout)


def test_the_backends_keep_their_contracts():
    testing.check_field("fractions")
    testing.check_diagnoser("uniform")


def test_it_is_listed_and_compared(tmp_path):
    listed = {(row["kind"], row["name"]): row["package"] for row in command("backends")["backends"]}
    assert listed["field", "fractions"] == listed["diagnoser", "uniform"] == "concordant-example"
    (tmp_path / "c.json").write_text(cc.generate([2, 3], depth=3, blocks=[2, 2, 2]))
    runs = command("compare", str(tmp_path / "c.json"))["runs"]
    assert [run["agrees"] for run in runs if run["backends"]["field"] == "fractions"] == [True] * 4
    assert [run["agrees"] for run in runs if run["backends"]["diagnosers"] == ["uniform"]] == [True]


def test_it_does_the_work_on_gaussian_rationals():
    config = cc.Config(field="fractions")
    for seed in range(4):
        circuit = cc.loads(cc.generate([2, 2, 3], depth=4, degeneracy=0.9, seed=seed))
        assert cc.compile(circuit, config).probabilities() == cc.compile(circuit).probabilities()
    assert cc.check(cc.Circuit(2, "mixed").add("h", 0).add("cx", 0, 1), config).calls["field"] > 0


def test_it_declines_what_needs_a_larger_field():
    circuit = cc.Circuit(2, ["mixed:1/3", "mixed"]).add("h", 0).add("t", 0).add("cx", 0, 1)
    report = cc.check(circuit, cc.Config(field="fractions"))
    assert report.verdict == "undecided"
    assert "the field fractions" in report.reason

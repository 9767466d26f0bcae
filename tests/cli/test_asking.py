import json
from fractions import Fraction

import pytest

SUM = """OPENQASM 2.0; include "qelib1.inc"; qreg a[2]; qreg b[2]; creg c[2];
ccx a[0], b[0], b[1]; cx a[0], b[0]; cx a[1], b[1]; measure b -> c;"""
MIXED = ("--initial", "all=mixed:1/4")


@pytest.fixture(autouse=True)
def adder(folder):
    (folder / "sum.qasm").write_text(SUM)


def test_the_probability_of_an_event(cli):
    done = cli("probs", "sum.qasm", *MIXED, "--event", "c != old(a) + old(b)", "--json")
    assert done.json["event"] == {"exact": "11/128", "value": 11 / 128}
    assert {key: done.json[key] for key in ("verdict", "size", "methods")} == {
        key: value for key, value in cli("check", "sum.qasm", *MIXED, "--json").json.items()
        if key in ("verdict", "size", "methods")
    }  # fmt: skip
    assert cli("probs", "sum.qasm", *MIXED, "--event", "c == 1", "--given", "a == 2").out == "0.0625 1/16\n"


def test_an_event_under_noise(cli):
    done = cli("probs", "sum.qasm", *MIXED, "--noise", "measure=bit_flip:1/10", "--event", "c != b", "--json")
    assert Fraction(done.json["event"]["exact"]) == 1 - Fraction(9, 10) ** 2


@pytest.mark.parametrize("words", [("sample", "--shots", 20000), ("probs", "--estimate", 20000)])
def test_a_sampled_event(cli, words):
    flags = (*words, "sum.qasm", *MIXED, "--event", "c == 1", "--given", "a == 2", "--seed", 1)
    event = cli(*flags, "--json").json["event"]
    assert 3500 < event["kept"] < 4000
    assert event["low"] < event["value"] == event["hits"] / event["kept"] < event["high"]
    assert abs(event["value"] - 1 / 16) < 0.02
    assert cli(*flags).out.startswith(f"{event['hits']} hits in {event['kept']:,} kept shots: estimate 0.0")


def test_tables_and_shots_under_a_condition(cli):
    flags = ("sum.qasm", *MIXED, "--given", "a == 1 and old(b) < 2")
    assert cli("probs", *flags).out == "01 0.25 1/4\n10 0.75 3/4\n"
    assert cli("probs", *flags, "--values").out == "c=1 0.75 3/4\nc=2 0.25 1/4\n"
    assert cli("probs", *flags, "--bits", "c[1]", "--outcome", "1").out == "1 0.25 1/4\n"
    counted = cli("sample", *flags, "--seed", 2, "--values", "--json").json
    assert list(counted["counts"]) == ["c=1", "c=2"]
    assert counted["kept"] == sum(counted["counts"].values()) < counted["shots"] / 4
    done = cli("sample", *flags, "--seed", 2, "--bits", "1", "--format", "csv")
    assert done.out.split()[0] == "c[1]"
    assert done.out.split().count("1") == counted["counts"]["c=2"]
    assert done.err == f"the condition held in {counted['kept']} of 1,024 shots\n"


def test_a_saved_program_answers_what_its_outcome_holds(cli, folder):
    cli("compile", "sum.qasm", *MIXED, "--out", "sum.json")
    assert (
        cli("probs", "sum.json", "--event", "b == 0 == c").out
        == cli("probs", "sum.qasm", *MIXED, "--event", "c == 0").out
    )
    for event, message in (("a[1:]", "lacks 'a[1]'; give the circuit"), ("old(b)", "for old(), give the circuit")):
        done = cli("probs", "sum.json", "--event", event)
        assert (done.status, message in done.err) == (2, True)
    saved = json.loads((folder / "sum.json").read_text())
    (folder / "bad.json").write_text(json.dumps(saved | {"registers": [["c", [0, 2]]]}))
    assert "'registers' is not valid" in cli("probs", "bad.json").err
    del saved["registers"]
    (folder / "older.json").write_text(json.dumps(saved))
    assert cli("probs", "older.json", "--event", "c == 2").out == cli("probs", "sum.json", "--event", "c == 2").out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("probs", "--event", "a +* b"), "--event:1:4: expected a number"),
        (("sample", "--given", "a == d"), "--given:1:6: no register is called 'd'; there are c, a, b"),
        (("probs", "--given", "a == 1"), "--given: the condition never holds"),
        (("probs", "--event", "1", "--given", "0"), "--given: the condition never holds"),
        (("sample", "--event", "c", "--given", "b"), "--given: the condition never holds"),
        (("sample", "--given", "b", "--out", "shots.01"), "--given: the condition never holds"),
        (("probs", "--event", "a << 10 ** 9 == 1"), "--event: the size of this expression"),
        (("probs", "--event", "old(a)", "--initial", "a[1]=+"), "--event:1:5: a[1] has no value at the start"),
        (("probs", "--event", "a", "--bits", "0"), "does not take --bits"),
        (("probs", "--observable", "Z0", "--given", "a"), "does not take --given"),
        (("sample", "--values", "--format", "01"), "--values gives counts"),
    ],
)
def test_a_bad_question_gets_one_message(cli, folder, words, message):
    done = cli(*words, "sum.qasm")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
    assert not (folder / "shots.01").exists()

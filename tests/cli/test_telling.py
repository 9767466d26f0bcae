"""What the commands say to the user."""

import re
import shlex
import sys
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.carrying.rounded.test_way import missing_by
from tests.support.circuits import load
from tests.support.paths import EXAMPLES

ADDER, BELL = EXAMPLES / "adder.qasm", EXAMPLES / "bell.qasm"
DISCORD = f"{BELL}: discordant at gate 1 (cx on q[0], q[1], line 5)"
OUR_WORDS = re.compile(r"tail|steer|carr(y|ied) on|lean|wire|frame|pull|block|B1|weight of its own")


def qasm(folder, qubits, body):
    (folder / "c.qasm").write_text(f'OPENQASM 3; include "stdgates.inc"; qubit[{qubits}] q;\n{body}')
    return "c.qasm"


def layers(folder, qubits, depth):
    steps = (f"ry(0.{k + 11}) q[{k % qubits}]; cx q[{k % qubits}], q[{(k + 3) % qubits}];" for k in range(depth))
    return qasm(folder, qubits, "\n".join(steps))


@pytest.fixture
def at_terminal(cli, monkeypatch):
    def run(*words):
        with monkeypatch.context() as patch:
            patch.setattr(sys.stdout, "isatty", lambda: True)
            return cli(*words)

    return run


def test_a_run_past_discord_says_one_line(cli, at_terminal):
    for flags in ((), ("--json",)):
        assert cli("sample", BELL, "--seed", 1, *flags).err == f"{DISCORD}; the shots are exact\n"
        assert cli("probs", BELL, *flags).err == f"{DISCORD}; the values are exact\n"
    assert cli("compile", BELL, "--out", "p.json").out == f"{DISCORD}; the program is exact\nwrote p.json\n"
    for done in (at_terminal("sample", BELL), cli("sample", BELL, "--out", "s.01")):
        assert (done.err + done.out).count("discordant") == 1


@pytest.mark.parametrize("command", ["sample", "probs"])
def test_verbose_adds_the_rest_and_changes_no_data(cli, command):
    short, long = cli(command, BELL, "--seed", 1), cli(command, BELL, "--seed", 1, "--verbose")
    assert long.out == short.out
    assert long.err.startswith(short.err)
    assert cc.check(cc.load(BELL)).reason in long.err
    assert "2 qudits simulated in windows" in long.err
    assert "proved at each of 2 gates" in cli(command, BELL, "--initial", "all=mixed", "--verbose").err


def test_what_is_not_exact_is_never_called_so(cli, folder):
    (program := cc.compile(load(missing_by(1e-14)))).save("rounded.json")
    bound = program.report.rounding["total_variation"]
    assert f"the shots are exact to within {bound} in total variation" in cli("sample", "rounded.json").err
    assert f"within the bounds shown, which allow {bound}" in cli("probs", "rounded.json").err
    assert cli("probs", layers(folder, 8, 40), "--bits", 0).err.endswith("the values are within the bounds shown\n")
    assert "the estimates come from shots that are exact" in cli("probs", BELL, "--estimate", 10).err
    assert "exact, if the gates that --trust-promise took" in cli("sample", BELL, "--trust-promise").err


def test_notes_stay_beside_the_one_line_and_a_decline(cli, folder):
    name = qasm(folder, 2, "rz(1/2) q[0]; h q[0]; cx q[0], q[1];")
    for flags in ((), ("--window", 0)):
        assert "\nnote: 1/2 is integer division" in cli("sample", name, *flags).err


@pytest.mark.parametrize(
    ("qubits", "flags", "advice"),
    [
        (8, ("--window", 0), "Try it without --window 0"),
        (8, ("--window", 3), "Try --window 8, or leaving out --window."),
        (8, ("--limit", "amplitudes=16"), "--limit amplitudes=256."),
        (40, (), "Try it on fewer qudits"),
    ],
)
def test_a_decline_leads_with_what_to_do_in_plain_words(cli, folder, qubits, flags, advice):
    done = cli("sample", layers(folder, qubits, 4 * qubits), *flags)
    first, second = done.err.splitlines()
    assert (done.status, done.out) == (1, "")
    assert first.startswith("c.qasm: cannot be simulated. Try ")
    assert advice in first
    assert second.startswith("The circuit is discordant at gate 1 ")
    assert not OUR_WORDS.search(done.err)


def test_angles_are_decimals_for_people_and_fractions_in_json(cli, at_terminal, folder):
    name = qasm(folder, 2, "ry(3.5042842) q[0]; cx q[0], q[1];")
    assert "the basis B1 = {(cos(1.7521421), sin(1.7521421))" in cli("check", name).out
    assert "cos(3.5042842)" in at_terminal("probs", name).out
    cli("report", name, "--out", "r.html")
    assert "17521421/" not in (folder / "r.html").read_text(encoding="utf-8")
    assert "cos(3.5042842)" in cli("probs", name).out
    assert "cos(17521421/5000000)" in at_terminal("probs", name, "--json").json["probabilities"]["00"]["exact"]


def test_a_long_value_is_shortened_at_a_terminal_alone(cli, at_terminal, folder):
    words = ("probs", qasm(folder, 400, ""), "--initial", "all=mixed:1/100", "--outcome", "0" * 400)
    whole = str(Fraction(99, 100) ** 400)
    shown = at_terminal(*words)
    assert shown.out.endswith(f" {whole[:20]}...{whole[-20:]} (1,601 characters)\n")
    assert "A pipe, a file or --json has them whole" in shown.err
    assert (cli(*words).out.split()[-1], cli(*words).err) == (whole, "")
    assert whole in at_terminal(*words, "--json").out


def test_the_command_alone_gives_help_with_three_examples_that_work(cli):
    done = cli()
    examples = re.findall(r"(?m)^  concordant (.*?)  ", done.err)
    assert (done.status, len(examples)) == (2, 3)
    assert "commands:" in done.err
    assert [cli(*shlex.split(example)).status for example in examples] == [0, 0, 0]


def test_help_is_also_a_word(cli, capsysbinary):
    with pytest.raises(SystemExit, match="0"):
        cli("help")
    assert b"examples" in capsysbinary.readouterr().out


def test_too_many_outcomes_lead_with_a_smaller_question(cli):
    assert cli("probs", ADDER, "--initial", "a,b=+").err.startswith(f"{ADDER}: ask for fewer digits with --bits")

import csv
import io

import numpy as np
import stim

import concordant_core as cc
from tests.support.paths import EXAMPLES

ADDER, BELL = EXAMPLES / "adder.qasm", EXAMPLES / "bell.qasm"


NOISY = ("--initial", "all=mixed:1/4")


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


def test_names_stay_text_in_csv_and_at_the_terminal(cli, folder):
    (folder / "c.real").write_text('.variables =cmd() a,"b \x1b[2J\n.constants 000\n.begin\nv \x1b[2J =cmd()\n.end')
    header = next(csv.reader(io.StringIO(cli("sample", "c.real", "--format", "csv").out)))
    assert header[:2] == ["'=cmd()", 'a,"b']
    shown = cli("check", "c.real", "--initial", "2=+").out
    assert "\\x1b[2J" in shown
    assert "\x1b" not in shown

"""Saved programs, and the stored file of each format."""

import hashlib
import json
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support.paths import DATA

STORED = DATA / "stored"


def test_the_stored_circuit_still_opens():
    found = cc.compile(cc.load(STORED / "circuit-1.json")).probabilities()
    assert found == {"1001": Fraction(3, 8), "1011": Fraction(3, 8), "1110": Fraction(1, 8), "1120": Fraction(1, 8)}


def test_the_stored_program_still_opens_with_its_shots():
    program = cc.load_program(STORED / "program-1.json")
    assert (program.report.verdict, program.report.gate, program.dims) == ("discordant", 5, (2, 2, 2, 2, 3))
    assert program.probabilities([3])["1"] == cc.exact("1/2 - cos(3/10)/6")
    assert program.expectation("Z0 X1") ** 2 == Fraction(1, 16)
    assert program.sample(4, 1).array().tolist() == [[0, 0, 0, 0, 0], [0, 0, 0, 0, 1], [0, 1, 0, 0, 1], [0, 1, 0, 0, 1]]


def test_the_stored_program_with_waiting_gates_still_opens_with_its_shots():
    program = cc.load_program(STORED / "program-1-deferral.json")
    assert program.probability("0", [0]) == Fraction(1, 2)
    assert program.sample(6, 1).array().tolist() == [[0, 1, 0], [1, 1, 0], [0, 0, 0], [0, 1, 1], [0, 1, 1], [0, 0, 0]]


@pytest.mark.parametrize("sampler", ["numpy", "numba"])
def test_the_stored_noisy_program_still_opens_with_its_shots(sampler):
    """A million shots reach the rare branches of its batches."""
    samples = cc.load_program(STORED / "program-2.json", cc.Config(sampler=sampler)).sample(10**6, 1)
    assert hashlib.sha256(samples.packed()).hexdigest()[:16] == "a661ad3fd071bfa0"


@pytest.mark.parametrize("sampler", ["numpy", "numba"])
@pytest.mark.parametrize(
    ("kind", "shots", "first_is_zero"),
    [
        ("algebraic", "b6713ec4272a7466", 0.5),
        ("cut", "69fc61b05b98bcb4", 0.5),
        ("detectors", "fe30bc1d5695e6ee", 0.94556288),
        ("postponed", "5b9ec7350479cc79", 0.4099088607131463),
        ("registers", "5968a9aab026ea54", 0.5),
        ("rounded", "7fbc212576f95163", 0.75),
        ("steered", "00fb81accbaa2850", 0.5849945295819875),
        ("tail", "d178b170e60654f9", 0.5370536986608442),
        ("window", "12c1d45fd258d287", 0.5),
    ],
)
def test_a_stored_program_of_each_kind_keeps_its_shots_and_values(kind, shots, first_is_zero, sampler):
    program = cc.load_program(STORED / f"program-c1180d9-{kind}.json", cc.Config(sampler=sampler))
    assert hashlib.sha256(program.sample(20_000, 1).packed()).hexdigest()[:16] == shots
    assert float(program.probability("0", [0], digits=15)) == pytest.approx(first_is_zero, abs=1e-13)


def test_the_stored_config_still_opens():
    assert cc.Config.discover(STORED / "config-1.toml") == cc.Config(
        field="sympy", algebraic="companion", finder="lbf", diagnosers=["exhaustive", "sat"], counters=["bdd"],
        sampler="numpy", window=4, disable_plugins=["absent"], limits=cc.Limits(gates=5000, field_degree=32),
        options={"diagnoser.sat": {"conflicts": 1234}, "finder.lbf": {"seed": 7}},
    )  # fmt: skip


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("version",), 3, "version"),
        (("steps", 0, 1, 0), 10**9, "below"),
        (("steps", 0, 1, 0), -1, "below"),
        (("steps", 0, 0), 99, "below"),
        (("tables", 0, 0), 0, "permutation"),
        (("inputs", 0), True, "whole number"),
        (("distributions", 0, 0), "7/8", "sum to"),
        (("frames", 0, 2, 0), 4000, "below"),
        (("ensembles", 0, "columns", 0, 0, 0), 2, "below"),
        (("outputs", 0), 10**6, "below"),
        (("names",), [], "name"),
        (("report", "verdict"), "<b>", "report"),
    ],
)
def test_an_altered_program_is_refused_before_anything_runs(tmp_path, path, value, message):
    data = place = json.loads((STORED / "program-1.json").read_text())
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    (tmp_path / "p.json").write_text(json.dumps(data))
    with pytest.raises(cc.InputError, match=f"p.json.*{message}"):
        cc.load_program(tmp_path / "p.json")

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

import concordant_core as cc
from concordant_core._proof.direct import remembered
from tests.support import circuits

CONFIGS = [
    cc.Config(),
    cc.Config(trust_promise=True),
    cc.Config(window=0, diagnosers=["exhaustive"]),
    cc.Config(limits=cc.Limits(terms=1)),
    cc.Config(limits=cc.Limits(terms=3, exact_work=50, field_degree=2)),
]
FAMILIES = ["clifford", "reversible", "angles", "transpiled", "dynamic", "noisy_clifford"]


def results(circuit, config, path):
    """The report of a check, and the report, file and shots of a program."""
    checked = None
    try:
        checked = cc.check(circuit, config).to_json()
        program = cc.compile(circuit, config)
        program.save(path)
        return checked, program.report.to_json(), path.read_text(), program.sample(64, 1).packed().tolist()
    except cc.ConcordantError as error:
        return checked, str(error)


@pytest.mark.parametrize("family", FAMILIES)
def test_results_do_not_depend_on_what_ran_before_or_beside(family, tmp_path, monkeypatch):
    made = [circuits.load(circuits.FAMILIES[family](random.Random(seed))) for seed in range(5)]
    cases = [(circuit, config) for circuit in made for config in CONFIGS]
    cases = [(*case, tmp_path / f"{k}.json") for k, case in enumerate(cases)]
    with monkeypatch.context() as patch:
        patch.setattr(remembered, "_MOST_QUBITS", 0)
        alone = [results(*case) for case in cases]
    assert [results(*case) for case in cases] == alone
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda case: results(*case), cases[::-1])) == alone[::-1]


def test_a_second_compile_works_out_no_clifford_gate_again(monkeypatch):
    text = "X_ERROR(0.25) 0 1\nH 0\nCZ 0 1\nS 0\nH 1"
    first = cc.check(cc.loads(text)).to_json()
    monkeypatch.setattr(remembered, "direct", None)
    assert cc.check(cc.loads(text)).to_json() == first
    assert first["calls"]["core"] > 0


def test_the_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(remembered, "_MOST_MOVES", 10)
    for k in range(1, 30):
        cc.check(cc.Circuit(1, "mixed:1/3").add("rz", 0, params=[f"1/{k}"]))
        assert 0 < len(remembered._moves) <= 10

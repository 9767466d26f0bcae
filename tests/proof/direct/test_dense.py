import json
import subprocess
import sys

import pytest

import concordant_core as cc
from concordant_core._algebra import starting
from tests.support import circuits, dense


@pytest.mark.parametrize(("dims", "size"), [([2, 2, 2], 2), ([2, 2, 2], 3), ([3, 2, 3], 2), ([4, 2], 2)])
def test_whole_matrices_give_the_program_that_single_entries_give(dims, size, folder, monkeypatch):
    def saved(spec, config, spared):
        monkeypatch.setattr(starting, "_SPARED_ENTRIES", spared)
        program = cc.compile(circuits.load(spec), config)
        dense.assert_close(program.probabilities(), dense.distribution(spec))
        program.save("program.json")
        return {**json.loads((folder / "program.json").read_text()), "report": program.report.methods}

    for seed, degeneracy in enumerate([0, 0.6, 1]):
        spec = json.loads(cc.generate(dims, gate_size=size, depth=4, degeneracy=degeneracy, seed=seed))
        if seed:
            spec["initial"][0]["probs"] = ["1"] + ["0"] * (dims[0] - 1)
            spec["gates"] = spec["gates"][: dense.Dense(spec).run()]
        first = saved(spec, cc.Config(), 10**9)
        assert saved(spec, cc.Config(), 0) == first == saved(spec, cc.Config(field="sympy", finder="lbf"), 0)


def test_calls_say_who_did_the_arithmetic():
    many = cc.check(cc.loads(cc.generate([2, 2], depth=40, degeneracy=0)))
    assert many.methods == {"direct": 40}
    assert many.calls["field"] > 35 > 5 >= many.calls["core"]
    generic = cc.check(cc.Circuit(2, "mixed:1/4").add("ry", 0, params=["0.3"]).add("cx", 0, 1))
    assert generic.verdict == "discordant"
    assert generic.calls["core"] > 0 == generic.calls.get("field", 0)


def test_a_few_dense_gates_load_no_field():
    code = "import sys, concordant_core as cc; print(cc.check(cc.loads(sys.argv[1])).verdict, 'flint' in sys.modules)"
    text = cc.generate([2, 2], depth=4, degeneracy=0)
    assert subprocess.check_output([sys.executable, "-c", code, text], text=True) == "concordant False\n"

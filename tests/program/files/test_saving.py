import json

import pytest

import concordant_core as cc


@pytest.mark.parametrize(("rate", "version"), [("1/1000", 2), ("1/10", 1)])
def test_only_rare_noise_needs_version_2_and_the_shots_survive(rate, version, tmp_path):
    circuit = cc.Circuit(40, "mixed:1/4")
    for qubit in range(39):
        circuit.add("cx", qubit, qubit + 1)
    program = cc.compile(circuit.add_noise("gates", "depolarize", [rate]))
    program.save(path := tmp_path / "p.json")
    assert json.loads(path.read_text())["version"] == version
    assert (cc.load_program(path).sample(5000, 1).packed() == program.sample(5000, 1).packed()).all()

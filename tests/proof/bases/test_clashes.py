import json
import random

import pytest

import concordant_core as cc
from concordant_core._proof.bases.clashes import rounded_clash
from concordant_core._proof.bases.finding import Finding
from concordant_core._states.bases import BasisTable
from tests.support import angles, circuits, evidence
from tests.support.circuits import gate, native


def assert_the_text_proves_it(operators):
    """No two matrices within the stated error of these commute."""
    a, b = ([list(map(cc.exact, row)) for row in operator["matrix"]] for operator in operators)
    error = cc.exact(operators[0]["error"])
    entries = (sum(a[r][k] * b[k][c] - b[r][k] * a[k][c] for k in range(2)) for r in range(2) for c in range(2))
    # The entries of a projector's block are at most 1.
    assert any(x * x.conjugate() > (9 * error) ** 2 for x in entries)


@pytest.mark.parametrize(("name", "count", "layers"), [("cx", 2, 2), ("ccx", 3, 1), ("ccx", 3, 40), ("c4x", 5, 3)])
def test_rounded_evidence_can_be_rechecked(name, count, layers):
    rng = random.Random(layers)
    turns = [gate("u3", q, params=[f"{rng.random():.4f}" for _ in "abc"]) for _ in range(layers) for q in range(count)]
    last = gate("x", count - 1, controls=list(range(count - 1)))
    spec = native([2] * count, ["mixed:1/4"] * count, [*turns, angles.turn(rng, 0), gate("ry", 0, params=["1"]), last])
    report = cc.check(circuits.load(spec))
    assert (report.verdict, report.gate) == ("discordant", len(spec["gates"]) - 1)
    evidence.recheck(spec, json.loads(json.dumps(report.to_json())))
    assert_the_text_proves_it(report.evidence["operators"])


@pytest.mark.parametrize("tiny", ["1e-25", "pi/2^300", "1e-700"])
def test_faint_discord_is_found(tiny):
    circuit = cc.Circuit(2, "mixed:1/4")
    for k in range(8):
        circuit.add("u3", k % 2, params=[f"0.{k + 1}13", f"1.{k}7", f"2.0{k}1"])
    report = cc.check(circuit.add("cp", 0, 1, params=[tiny]))
    assert (report.verdict, report.gate) == ("discordant", 8)
    assert_the_text_proves_it(report.evidence["operators"])


@pytest.mark.parametrize("bits", [12, 16, 24, 128])
def test_rounding_never_makes_a_clash(bits):
    for seed in range(12):
        spec = json.loads(cc.generate([2, 3], depth=1, blocks=[1] * 6, seed=seed))
        circuit, finding = circuits.load(spec), Finding(cc.Config(), BasisTable())
        ((action, sites, _, _),) = circuit.operations
        states = finding.basis_states([finding.table.intern(circuit.initial[q].basis)[0] for q in sites], action)
        assert rounded_clash([(states, ((0,), (1, 4), (2,), (3, 5)))], action.dims, bits) is None

"""Blocks with rounded angles, which close under a bound."""

import math

import numpy as np
import pytest
import qiskit.qasm2
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import UnitaryGate
from qiskit.synthesis import adder_ripple_c04

import concordant_core as cc
from concordant_core._carrying.rounded.states import Near
from tests.support import dense
from tests.support.circuits import gate, load, native, toffoli
from tests.support.deep_circuits import methods

THERMAL = "mixed:1/4"


def transpiled(circuit, pair, level):
    gates = [pair, "rz", "sx", "x"]
    return qiskit.qasm2.dumps(transpile(circuit, basis_gates=gates, optimization_level=level, seed_transpiler=1))


def toffoli_with(*angles):
    """Its first T gate is written as these rotations."""
    steps = toffoli(0, 1, 2)
    steps[4:5] = [gate("rz", 2, params=[angle]) for angle in angles]
    return native([2] * 3, [THERMAL] * 3, steps, measure=[0, 1, {"qudit": 2, "basis": "y"}])


def missing_by(miss):
    return toffoli_with(f"{0.3217505543966422:.16e}", f"{math.pi / 4 - 0.3217505543966422 + miss:.16e}")


@pytest.mark.parametrize(("pair", "level"), [("ecr", 1), ("ecr", 2), ("ecr", 3), ("cz", 3), ("cx", 3)])
def test_a_transpiled_adder_has_the_outcomes_of_the_adder(pair, level):
    adder = adder_ripple_c04(5, "half")
    plain = cc.loads(qiskit.qasm2.dumps(transpile(adder, basis_gates=["cx", "ccx"], optimization_level=0)), THERMAL)
    program = cc.compile(cc.loads(transpiled(adder, pair, level), THERMAL))
    dense.assert_close(program.probabilities(digits=15), cc.compile(plain).probabilities(), 1e-15)
    assert (pair, level) != ("ecr", 2) or "rounded" in methods(program)


def test_a_definition_is_worked_out_once(monkeypatch):
    block, table = QuantumCircuit(3), [3, 0, 6, 1, 7, 4, 2, 5]
    block.append(UnitaryGate(np.eye(8)[:, table]), [2, 1, 0])
    body = transpiled(block, "cz", 2).split("qreg q[3];")[1].replace("q[", "q").replace("]", "")
    applied, after = [], Near.after_gate
    monkeypatch.setattr(Near, "after_gate", lambda *args: applied.append(1) or after(*args))

    def compiled(count):
        calls = "".join(f"turn q[{k}], q[{k + 1}], q[{k + 2}];" for k in range(count))
        text = f'OPENQASM 2.0; include "qelib1.inc"; gate turn q0, q1, q2 {{ {body} }} qreg q[{count + 2}]; {calls}'
        applied.clear()
        return cc.compile(cc.loads(text, THERMAL)), len(applied)

    (few, work), (_, more_work) = compiled(4), compiled(40)
    assert 0 < work == more_work
    plain = cc.Circuit(6, THERMAL)
    for k in range(4):
        plain.add_permutation(table, k, k + 1, k + 2)
    dense.assert_close(few.probabilities(digits=15), cc.compile(plain).probabilities(), 1e-15)


def test_the_bound_is_stated_everywhere_and_is_no_smaller_than_the_error(tmp_path):
    spec = missing_by(1e-4)
    program = cc.compile(load(spec), cc.Config(tolerance=1e-3))
    bound, law, expected = (
        program.report.rounding["total_variation"],
        program.probabilities(digits=15),
        dense.distribution(spec),
    )
    assert 1e-5 < sum(abs(float(law[outcome]) - p) for outcome, p in expected.items()) / 2 <= bound < 1e-3
    assert all(law[outcome].low < p < law[outcome].high for outcome, p in expected.items())
    program.save(tmp_path / "p.json")
    saved = cc.load_program(tmp_path / "p.json")
    for text in (
        str(program.report),
        str(program.report.to_json()),
        program.report.to_html(),
        program.to_qasm(),
        str(saved.report),
    ):
        assert str(bound) in text
    assert saved.probabilities(digits=15) == law
    with pytest.raises(cc.UndecidedError, match="no value is exact"):
        saved.probabilities()


def test_the_verdict_and_exact_values_are_those_of_the_circuit_as_written():
    spec = missing_by(1e-4)
    program, report = cc.compile(load(spec), cc.Config(tolerance=1e-3)), cc.check(load(spec))
    assert (program.report.verdict, program.report.gate) == (report.verdict, report.gate)
    dense.assert_close(program.probabilities(), dense.distribution(spec), 1e-14)
    assert isinstance(program.event_probability("q[0]", digits=15), cc.Bounds)


@pytest.mark.parametrize(
    ("spec", "tolerance"),
    [
        pytest.param(missing_by(0), 0, id="no tolerance"),
        pytest.param(missing_by(1e-6), 1e-9, id="past the tolerance"),
        pytest.param(toffoli_with("0.78539816339744"), 1e-3, id="a short decimal"),
        pytest.param(toffoli_with("7853981633974483/10000000000000000"), 1e-3, id="a fraction"),
        pytest.param(toffoli_with("0.3217505543966422", "-0.3217505543966422", "pi/4"), 1e-3, id="it closes exactly"),
    ],
)
def test_what_is_not_rounded(spec, tolerance):
    program = cc.compile(load(spec), cc.Config(tolerance=tolerance))
    assert program.report.rounding is None
    law = program.probabilities(digits=15)
    assert not any(isinstance(value, cc.Bounds) for value in law.values())
    dense.assert_close(law, dense.distribution(spec), 1e-14)


@pytest.mark.parametrize("tolerance", [-1e-9, 1, float("nan"), "small", True])
def test_a_tolerance_is_a_small_number(tolerance):
    with pytest.raises(cc.InputError, match="from 0 to below 1"):
        cc.Config(tolerance=tolerance)

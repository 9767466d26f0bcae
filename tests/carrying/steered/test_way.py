"""Phases that depend on many labels."""

import cmath
import random
from fractions import Fraction

import pytest
import qiskit.qasm2

import concordant_core as cc
from tests.support import dense
from tests.support.circuits import gate, load, native, transpiled_phase


def controlled_phase(a, b, angle, spelling):
    if spelling == "plain":
        return [gate("cp", a, b, params=[angle])]
    a, b = (a, b) if spelling == "control first" else (b, a)
    return transpiled_phase(a, b, angle)


def fourier_adder(size, spelling):
    """Adds the second register to the first."""
    transform = [(j, k) for j in reversed(range(size)) for k in (j, *reversed(range(j)))]

    def piece(j, k, sign):
        return [gate("h", j)] if j == k else controlled_phase(k, j, f"{sign}pi/2^{j - k}", spelling)

    adding = [
        g for k in range(size) for j in range(k, size) for g in controlled_phase(size + k, j, f"pi/2^{j - k}", spelling)
    ]
    return [
        *(g for j, k in transform for g in piece(j, k, "")),
        *adding,
        *(g for j, k in transform[::-1] for g in piece(j, k, "-")),
    ]


@pytest.mark.parametrize("spelling", ["plain", "control first", "target first"])
def test_a_fourier_adder_adds_and_needs_no_counter_to_prove_it(spelling):
    size = 12
    # The last register keeps a copy of the first.
    gates = [*(gate("cx", k, 2 * size + k) for k in range(size)), *fourier_adder(size, spelling)]
    spec = native([2] * 3 * size, ["mixed:1/4"] * 2 * size + ["0"] * size, gates)
    program = cc.compile(load(spec), cc.Config(window=3, counters=[]))
    assert [entry["method"] for entry in program.report.carried_on] == ["steered"]
    total, added, old = (program.sample(500, 1).array().reshape(-1, 3, size) @ [2**k for k in range(size)]).T
    assert old.any()
    assert (total == (old + added) % 2**size).all()


def test_a_fourier_adder_with_a_gate_missing_is_not_taken_for_one():
    gates = fourier_adder(4, "plain")
    del gates[16]
    spec = native([2] * 8, ["mixed:1/4"] * 8, gates)
    dense.assert_sampled_from(cc.compile(load(spec), cc.Config(window=3)).counts(50_000, 1), dense.distribution(spec))


@pytest.mark.parametrize("angles", [["pi/8"], ["0.2"], ["pi/3", "-pi/5"], ["0.25", "-1.7", "pi/4"]])
def test_one_clean_qubit_gives_the_trace_of_a_diagonal_unitary(angles):
    rng, count = random.Random(0), 18
    chosen = [rng.choice(angles) for _ in range(count)]
    circuit = cc.Circuit(count + 1, ["+", *["mixed:1/3"] * count])
    for qubit, angle in enumerate(chosen, 1):
        circuit.add("cp", qubit, 0, params=[angle])
    circuit.measure(0, basis="x")
    program, trace = cc.compile(circuit, cc.Config(window=2)), 1
    for angle in chosen:
        trace *= (2 + cmath.exp(1j * dense.number(angle))) / 3
    assert "steered" in program.report.methods
    assert float(program.expectation("X0")) == pytest.approx(trace.real, abs=1e-12)
    assert float(program.expectation("Y0")) == pytest.approx(trace.imag, abs=1e-12)


def test_qiskits_many_controlled_x_steers_its_controls_about_x():
    circuit = qiskit.QuantumCircuit(11)
    circuit.mcx(list(range(10)), 10)
    program = cc.compile(cc.loads(qiskit.qasm2.dumps(circuit), {"0-9": "mixed:3/4"}))
    assert program.probability("1", bits=[10]) == Fraction(3, 4) ** 10

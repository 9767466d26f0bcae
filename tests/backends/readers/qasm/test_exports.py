"""What Qiskit, Cirq and Stim export, against those tools' own simulators."""

import random
from collections import Counter

import cirq
import numpy as np
import pytest
import stim
import sympy
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit.classical import expr
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator

from concordant_core import loads
from tests.backends.readers.qasm.support import outcomes, unitary

SHOTS = 1000
# Stim 1.16 defines these by a U with the wrong angles, as Qiskit's reader also finds.
MISEXPORTED = ("C_NXYZ", "C_XYNZ", "C_ZNYX", "C_ZYX", "H_NXY", "H_NXZ", "H_XY", "SQRT_Y_DAG")


def assert_sampled(shots, text):
    """Each outcome's count is within six standard deviations, so none that we call impossible occurs."""
    counts, exact = Counter(shots), outcomes(text)
    for outcome in {*counts, *exact}:
        p = float(exact.get(outcome, 0))
        assert abs(counts[outcome] - p * SHOTS) <= 6 * (SHOTS * p * (1 - p)) ** 0.5 + 2 * bool(p), (outcome, text)


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_every_standard_gate_of_qiskit(dumps):
    for name, gate in get_standard_gate_name_mapping().items():
        if name not in ("measure", "reset", "delay", "global_phase"):
            circuit = QuantumCircuit(gate.num_qubits)
            circuit.append(gate.base_class(*[0.3, np.pi / 3, -1.25, 2][: len(gate.params)]), circuit.qubits)
            assert unitary(loads(dumps(circuit))).equiv(Operator(circuit)), name


def add_dynamic(rng, circuit, depth):
    """Aer has no shifts, indices or switches on expressions, and fails on variables, so these are left out."""
    a, b = circuit.cregs
    tests = [
        (a, rng.randrange(4)),
        (b[0], rng.randrange(2)),
        expr.bit_xor(a[0], b[1]),
        expr.less(a, b),
        expr.equal(expr.bit_not(a), b),
        expr.logic_or(expr.logic_not(a), b[1]),
        expr.greater(b, expr.bit_and(a, 1)),
    ]
    for _ in range(rng.randrange(2, 5)):
        x, y, _ = rng.sample(range(3), 3)
        kind = rng.choice(["gate", "measure", "measure", "store", *(["if", "switch", "for"] if depth else [])])
        if kind == "gate":
            rng.choice([circuit.x, circuit.h, circuit.reset, circuit.sx])(x)
            circuit.cx(x, y)
        elif kind == "measure":
            circuit.h(x)
            circuit.measure(x, rng.randrange(4))
        elif kind == "store":
            circuit.store(*rng.choice([(b, expr.bit_xor(b, a)), (a[1], tests[3])]))
        elif kind == "if":
            with circuit.if_test(rng.choice(tests)) as otherwise:
                add_dynamic(rng, circuit, depth - 1)
            with otherwise:
                circuit.x(y)
        elif kind == "switch":
            with circuit.switch(rng.choice([a, b])) as case:
                with case(0, 3):
                    add_dynamic(rng, circuit, depth - 1)
                with case(case.DEFAULT):
                    circuit.x(x)
        else:
            with circuit.for_loop(range(2)):
                circuit.h(x)
                circuit.measure(x, a[0])
                with circuit.if_test(rng.choice(tests)):
                    rng.choice([circuit.break_loop, circuit.continue_loop])()
                circuit.x(y)


def run_aer(circuit, seed):
    memory = AerSimulator(max_parallel_threads=1).run(circuit, shots=SHOTS, memory=True, seed_simulator=seed)
    return [shot.replace(" ", "")[::-1] for shot in memory.result().get_memory()]


@pytest.mark.parametrize("seed", range(12))
def test_dynamic_circuits_of_qiskit(seed):
    circuit = QuantumCircuit(QuantumRegister(3, "q"), ClassicalRegister(2, "a"), ClassicalRegister(2, "b"))
    circuit.h([0, 1])
    circuit.measure([0, 1], [0, 2])
    add_dynamic(random.Random(seed), circuit, 2)
    circuit.measure(2, 3)
    assert_sampled(run_aer(circuit, seed), qasm3.dumps(circuit))


def test_version_2_of_qiskit_with_initialize_delay_and_feedback():
    circuit = QuantumCircuit(3, 3)
    circuit.h(0)
    circuit.initialize([0.6, 0.8j], 0)
    circuit.delay(16, 1)
    circuit.measure(0, 0)
    with circuit.if_test((circuit.cregs[0], 1)):
        circuit.h(1)
    circuit.x(2)
    circuit.ccz(0, 1, 2)
    circuit.measure([1, 2], [1, 2])
    assert_sampled(run_aer(transpile(circuit, AerSimulator()), 1), qasm2.dumps(circuit))


@pytest.mark.parametrize("version", ["2.0", "3.0"])
@pytest.mark.parametrize("seed", range(4))
def test_cirq(version, seed):
    rng, qubits = random.Random(seed), cirq.LineQubit.range(3)
    gates = [cirq.H, cirq.X**0.5, cirq.T, cirq.CZ**0.5, cirq.ISWAP, cirq.CCZ, cirq.ry(np.pi / 3), cirq.ResetChannel()]
    steps = [cirq.H(qubits[0])] + [gate(*rng.sample(qubits, gate.num_qubits())) for gate in rng.choices(gates, k=6)]
    test = rng.choice(["a", sympy.Eq(sympy.Symbol("a"), 0)])
    steps += [cirq.measure(qubits[0], key="a"), cirq.X(qubits[1]).with_classical_controls(test)]
    circuit = cirq.Circuit(
        *steps, cirq.measure(*qubits[1:], key="b", invert_mask=(True,)), strategy=cirq.InsertStrategy.NEW
    )
    simulator = cirq.DensityMatrixSimulator(seed=seed)
    expected, deferred = Counter(), cirq.dephase_measurements(cirq.defer_measurements(circuit))
    order = [*sorted(deferred.all_qubits() - set(qubits)), *qubits[1:], qubits[0]]
    for k, p in enumerate(simulator.simulate(deferred, qubit_order=order).final_density_matrix.diagonal().real):
        expected[f"{k >> 1 ^ 2:03b}"] += p
    found = {key: float(p) for key, p in outcomes(circuit.to_qasm(version=version)).items()}
    assert found == pytest.approx({key: p for key, p in expected.items() if p > 1e-6}, abs=1e-5)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("seed", range(8))
def test_stim(version, seed):
    rng, circuit = random.Random(seed), stim.Circuit("H 0\nM 0")
    gates = [gate for gate in stim.gate_data().values() if gate.is_unitary and not gate.takes_pauli_targets]
    gates = [gate for gate in gates if gate.name not in MISEXPORTED]
    others = ["MX A", "MY !A", "MR A", "MRX !A", "RY A", "MZZ A B", "MYY A B"]
    if version == 3:
        others += ["MPP X0*Y1*Z2", "CX rec[-1] A", "CZ rec[-1] A", "MPAD 1", "DETECTOR rec[-1]"]
    for _ in range(5):
        a, b = rng.sample("012", 2)
        gate = rng.choice(sorted(gates, key=lambda gate: gate.name))
        circuit += stim.Circuit(
            f"{gate.name} {a} {b}\n"
            + rng.choice(others).replace(" A", f" {a}").replace("!A", f"!{a}").replace(" B", f" {b}")
        )
    if version == 3:
        circuit += stim.Circuit("M 1\nDETECTOR rec[-1] rec[-2]")
    records = circuit.compile_sampler(seed=seed).sample(SHOTS)
    if version == 3:
        events = circuit.compile_m2d_converter().convert(measurements=records, append_observables=False)
        records = np.hstack([records, events])
    shots = ["".join(map(str, shot)) for shot in records.astype(int)]
    assert_sampled(shots, circuit.to_qasm(open_qasm_version=version))

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate, Parameter, library
from qiskit.primitives import BaseSamplerV2, StatevectorSampler
from qiskit.quantum_info import DensityMatrix, Operator, random_unitary
from qiskit_aer import AerSimulator

import concordant_core as cc
from concordant_qiskit import ConcordantSampler, from_qiskit

STANDARD = {
    name: gate
    for name, gate in library.get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate) and gate.num_qubits
}


def operator(circuit):
    """The unitary of a converted circuit, through Qiskit."""
    rebuilt = QuantumCircuit(len(circuit.dims))
    for gate, qubits, _, _ in circuit.operations:
        small = np.array(gate.rows(), complex) / complex(gate.scale())
        full = np.eye(len(small) << len(gate.control_values), dtype=complex)
        start = int("0" + "".join(map(str, gate.control_values)), 2) * len(small)
        full[start : start + len(small), start : start + len(small)] = small
        rebuilt.unitary(full, qubits[::-1])
    return Operator(rebuilt)


def assert_same_unitary(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, range(gate.num_qubits)[::-1])
    assert operator(from_qiskit(circuit)).equiv(Operator(circuit))


def standard(name, angles):
    return STANDARD[name].base_class(*angles[: len(STANDARD[name].params)])


@pytest.mark.parametrize("name", STANDARD)
def test_every_standard_gate_plain_and_under_an_open_control(name):
    gate = standard(name, [0.3, math.pi / 5, -1.1, 0.7])
    assert_same_unitary(gate)
    assert_same_unitary(gate.control(2, ctrl_state=1, annotated=True))


def test_other_kinds_of_gate():
    inner = QuantumCircuit(2, global_phase=0.4)
    inner.h(0)
    inner.cx(0, 1)
    impostor = inner.to_gate()
    impostor.name = "swap"
    for gate in (
        impostor,
        library.CXGate(ctrl_state=0),
        library.CUGate(0.1, 0.2, 0.3, 0.4, ctrl_state=0),
        library.MCXGate(4, ctrl_state="0110"),
        library.MCPhaseGate(0.3, 3, ctrl_state=2),
        library.PermutationGate([2, 0, 3, 1]),
        library.DiagonalGate([1, 1j, -1, np.exp(0.25j * np.pi)]),
        library.UnitaryGate(Operator(library.CHGate()).compose(library.TGate(), [1])),
        library.QFTGate(3),
        inner.to_gate(),
        inner.to_gate().control(1, ctrl_state=0, annotated=False),
        inner.to_gate().inverse(annotated=True).power(2, annotated=True).control(1, annotated=True),
    ):
        assert_same_unitary(gate)


def test_a_matrix_of_other_floats_is_refused_with_advice():
    circuit = QuantumCircuit(1)
    circuit.unitary(random_unitary(2, seed=1), 0)
    with pytest.raises(cc.InputError, match=r"not recognisably exact.*add_matrix"):
        from_qiskit(circuit)


def test_an_unbound_parameter_is_named():
    circuit = QuantumCircuit(1)
    circuit.rx(Parameter("theta"), 0)
    with pytest.raises(cc.InputError, match="theta"):
        from_qiskit(circuit)


def mixed(biases):
    return DensityMatrix(
        np.diag(np.prod([[b if x >> k & 1 else 1 - b for k, b in enumerate(biases)] for x in range(16)], axis=1))
    )


@pytest.mark.parametrize("seed", range(25))
def test_random_circuits_agree_with_the_density_matrix(seed):
    rng, circuit = random.Random(seed), QuantumCircuit(4)
    for name in rng.choices(sorted(STANDARD), k=7):
        gate = standard(name, [math.pi * rng.choice([0.5, 1, -0.5]) for _ in range(4)])
        circuit.append(gate, rng.sample(range(4), gate.num_qubits))
    biases = [Fraction(rng.choice([0, 1, 2, 3]), 6) for _ in range(4)]
    initial = [f"mixed:{bias}" for bias in biases]
    expected = mixed(list(map(float, biases))).evolve(circuit).probabilities()
    exact = cc.compile(from_qiskit(circuit, initial)).probabilities()
    assert np.allclose([float(exact.get(format(x, "04b")[::-1], 0)) for x in range(16)], expected, atol=1e-12)
    circuit.measure_all()
    counts = ConcordantSampler(initial, seed).run([circuit], shots=40_000).result()[0].data.meas.get_int_counts()
    assert np.allclose([counts.get(x, 0) / 40_000 for x in range(16)], expected, atol=0.015)


def test_a_dynamic_circuit_agrees_with_aer():
    body = QuantumCircuit(4, 3)
    body.h(0)
    body.cx(0, 1)
    body.measure([0, 2], [0, 1])
    with body.if_test((body.cregs[0], 1)) as otherwise:
        body.h(3)
    with otherwise:
        body.x(1)
    body.reset(0)
    with body.for_loop(range(3)):
        body.cx(3, 0)
    body.measure([0, 1], [1, 2])
    prepared = QuantumCircuit(4, 3)
    prepared.set_density_matrix(mixed([0.25] * 4))
    aer = AerSimulator(method="density_matrix", seed_simulator=1)
    expected = aer.run(prepared.compose(body), shots=20_000).result().get_counts()
    counts = ConcordantSampler("mixed:1/4", 1).run([body], shots=20_000).result()[0].data.c.get_counts()
    assert counts.keys() == expected.keys()
    assert all(abs(counts[key] - expected[key]) < 500 for key in counts)


def test_parameters_registers_and_bit_order_match_qiskits_sampler():
    a, b, first, second = Parameter("a"), Parameter("b"), ClassicalRegister(3, "first"), ClassicalRegister(2, "second")
    circuit = QuantumCircuit(QuantumRegister(2, "data"), QuantumRegister(3, "idle"), first, second)
    circuit.rx(a, 0)
    circuit.ry(2 * b, 4)
    circuit.cx(0, 1, ctrl_state=0)
    circuit.measure([0, 1, 4], [first[0], second[1], first[2]])
    pubs = [(circuit, np.pi * np.array([[[0, 0], [1, 0]], [[0, 0.5], [1, 0.5]]])), (circuit, [np.pi, 0], 3)]
    sampler = ConcordantSampler()
    assert isinstance(sampler, BaseSamplerV2)
    for ours, theirs in zip(sampler.run(pubs).result(), StatevectorSampler().run(pubs).result(), strict=True):
        assert (ours.data.first, ours.data.second) == (theirs.data.first, theirs.data.second)
        assert ours.metadata["shots"] == theirs.metadata["shots"]


def test_a_register_wider_than_64_bits():
    circuit = QuantumCircuit(QuantumRegister(1, "coin"), QuantumRegister(99, "rest"))
    circuit.x(1)
    circuit.cx(0, 99)
    circuit.measure_all()
    sampler = ConcordantSampler({"coin": "mixed"}, seed=4)
    first, again = (sampler.run([circuit, circuit]).result() for _ in range(2))
    assert first[0].data.meas.get_int_counts().keys() == {2, 2**99 + 3}
    assert first[0].data.meas == again[0].data.meas != first[1].data.meas
    assert first[0].metadata["verdicts"] == "concordant"

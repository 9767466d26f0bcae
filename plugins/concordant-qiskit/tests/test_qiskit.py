import math
import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier, Parameter, library
from qiskit.primitives import BaseSamplerV2, StatevectorSampler
from qiskit.quantum_info import (
    DensityMatrix,
    Operator,
    SparseObservable,
    SparsePauliOp,
    Statevector,
    random_clifford,
    random_unitary,
)
from qiskit.synthesis import QDrift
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


def assert_same_circuit(circuit):
    assert operator(from_qiskit(circuit)).equiv(Operator(circuit), rtol=0, atol=1e-12)


def assert_same_unitary(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, range(gate.num_qubits)[::-1])
    assert_same_circuit(circuit)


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


def evolution(terms, time, **options):
    return library.PauliEvolutionGate(SparsePauliOp(list(terms), list(terms.values())), time, **options)


class Roughly(Gate):
    """A user's gate, whose definition is only near to its matrix."""

    def __init__(self, theta):
        super().__init__("roughly", 1, [theta])

    def __array__(self, dtype=None, copy=None):
        return library.RYGate(self.params[0]).to_matrix()

    def _define(self):
        self.definition = QuantumCircuit(1)
        self.definition.ry(round(self.params[0], 2), 0)


EXACT = {
    "commuting terms": evolution({"XXI": 0.5, "YYI": -1.25, "IIZ": 2, "III": 0.7}, 0.3),
    "a wide term": evolution({"XYZIYX": math.pi / 4}, 0.5),
    "a random product formula": evolution({"ZI": 1, "ZZ": 0.1}, 0.4, synthesis=QDrift(seed=1)),
    "a list of sums": library.PauliEvolutionGate([SparsePauliOp(["X", "Z"]), -SparsePauliOp("Z")], 0.3),
    "projectors": library.PauliEvolutionGate(SparseObservable("1+Z"), 0.3),
    "an exact exponential": evolution({"X": 3, "Z": 4}, math.pi / 10),
    "a hamiltonian": library.HamiltonianGate(np.array([[0, 1], [1, 0]]), 0.25),
    "rv": library.RVGate(0.3, 0, 0),
    "ucry": library.UCRYGate([0.1, 1e-11, 0.3, math.pi]),
    "uc": library.UCGate([library.HGate().to_matrix(), library.SGate().to_matrix()]),
    "a state": library.StatePreparation([0.6, 0.8]),
    "a label": library.StatePreparation("+r1"),
    "a uniform state": library.UniformSuperpositionGate(3, 2),
    "mcmt": library.MCMTGate(library.RYGate(0.3), 2, 2, ctrl_state=1),
    "cu under a control": library.CUGate(0.1, 0.2, 0.3, 0.4, ctrl_state=0).control(1, annotated=False),
    "cu undone": library.CUGate(0.1, 0.2, 0.3, 0.4).control(2, annotated=False).inverse(annotated=True),
    "a small clifford": random_clifford(2, seed=1),
    "a wide clifford": random_clifford(5, seed=2),
    "a user's gate": Roughly(0.123),
    "pauli": library.PauliGate("XIY"),
    "linear": library.LinearFunction([[1, 1], [0, 1]]),
}


@pytest.mark.parametrize("name", EXACT)
def test_a_gate_is_its_matrix_and_not_an_approximate_definition(name):
    gate = EXACT[name]
    assert_same_unitary(gate)
    assert_same_unitary(AnnotatedOperation(gate, [InverseModifier(), ControlModifier(1, 0)]))


@pytest.mark.parametrize(
    ("gate", "message"),
    [
        (evolution({"X": 1, "Z": 1}, 0.3), r"do not commute.*decompose"),
        (evolution({"XIIIII": 1, "ZZZZZZ": 1}, 0.3), "do not commute"),
        (library.HamiltonianGate(np.array([[1, 1], [1, -1]]), 0.3), "not recognisably exact"),
        (library.StatePreparation(random_unitary(4, seed=1).data[0]), "not recognisably exact"),
        (library.Isometry(random_unitary(2, seed=1).data, 0, 0), "not recognisably exact"),
        (Gate("opaque", 1, []), "'opaque' is not supported"),
    ],
)
def test_what_has_only_an_approximate_definition_is_refused(gate, message):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    with pytest.raises(cc.InputError, match=message):
        from_qiskit(circuit)


@pytest.mark.parametrize("gate", [library.RVGate(0.1, 0.2, 0.3), library.UniformSuperpositionGate(11, 11)])
def test_a_gate_with_no_exact_matrix_in_reach_is_its_decomposition_with_a_note(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    converted = from_qiskit(circuit)
    assert any("is read as Qiskit's decomposition" in note for note in converted.notes)
    found = cc.compile(converted).probabilities(digits=15)
    for outcome, p in Statevector(circuit).probabilities_dict().items():
        assert float(found.get(outcome[::-1], 0)) == pytest.approx(p, abs=1e-12)


@pytest.mark.parametrize(
    "state",
    [
        [0.6, 0.8j],
        random_unitary(2, seed=3).data[0],
        np.sqrt([0, 1, 1, 0, 1, 0, 0, 0]) / 3**0.5,
        [0.5j, 0.5, 0, 0.5**0.5],
        "-l",
        2,
    ],
)
def test_initialize_resets_and_prepares(state):
    size = 2 if isinstance(state, str | int) else len(state).bit_length() - 1
    circuit = QuantumCircuit(size)
    circuit.initialize(state, circuit.qubits)
    circuit.sx(0)
    found = cc.compile(from_qiskit(circuit, "mixed")).probabilities()
    for outcome, p in Statevector(circuit).probabilities_dict().items():
        assert float(found.get(outcome[::-1], 0)) == pytest.approx(p, abs=1e-12)


@pytest.mark.parametrize("renamed", [False, True])
@pytest.mark.parametrize("annotated", [False, True])
def test_a_custom_gate_under_controls_gets_its_parameters(annotated, renamed):
    a, b, z = map(Parameter, "abz")
    inner, circuit = QuantumCircuit(1, global_phase=a), QuantumCircuit(3)
    inner.rx(b, 0)
    inner.rz(2 * a, 0)
    gate = inner.to_gate({a: z, b: a} if renamed else None)
    circuit.append(gate.control(2, ctrl_state=1, annotated=annotated), [2, 0, 1])
    assert_same_circuit(circuit.assign_parameters([0.1, 0.7]))
    with pytest.raises(cc.InputError, match="has no value"):
        from_qiskit(circuit)


def test_numpy_seeds():
    circuit = QuantumCircuit(1)
    circuit.measure_all()

    def two_runs(seed):
        sampler = ConcordantSampler("mixed", seed)
        return [sampler.run([circuit]).result()[0].data.meas for _ in range(2)]

    assert two_runs(np.int64(5)) == two_runs(5)
    first, second = two_runs(np.random.default_rng(5))
    assert first != second
    assert [first, second] == two_runs(np.random.default_rng(5))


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

import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import library
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Kraus, Pauli, random_quantum_channel
from qiskit_aer import AerSimulator, noise

import concordant_core as cc
from concordant_qiskit import ConcordantSampler, from_qiskit

ONE_QUBIT = {
    "depolarizing": noise.depolarizing_error(0.1, 1),
    "pauli": noise.pauli_error([("X", 0.1), ("Y", 0.2), ("I", 1 - 0.1 - 0.2)]),
    "damping": noise.amplitude_damping_error(0.19),
    "warm damping": noise.amplitude_damping_error(0.3, 0.25),
    "dephasing": noise.phase_damping_error(0.2),
    "both dampings": noise.phase_amplitude_damping_error(0.1, 0.15, 0.2),
    "short t2": noise.thermal_relaxation_error(50, 30, 7, 0.1),
    "long t2": noise.thermal_relaxation_error(50, 70, 7, 0.1),
    "longest t2": noise.thermal_relaxation_error(50, 100, 7),
    "reset": noise.reset_error(0.1, 0.05),
    "coherent": noise.coherent_unitary_error(library.RXGate(0.05).to_matrix()),
    "gates": noise.QuantumError([(library.IGate(), 0.9), (library.SXGate(), 0.1)]),
    "kraus": noise.kraus_error([0.8**0.5 * np.eye(2), 0.2**0.5 * library.HGate().to_matrix()]),
}
TWO_QUBITS = {
    "depolarizing on two": noise.depolarizing_error(0.07, 2),
    "paulis on two": noise.pauli_error([("XI", 0.1), ("ZY", 0.2), ("II", 0.7)]),
    "a pauli table": noise.PauliError(["II", "IX", "YZ"], [0.5, 0.3, 0.2]),
    "lindblad": noise.PauliLindbladError(["XI", "ZY"], [0.1, 0.02]),
    "composed": noise.depolarizing_error(0.07, 2).compose(ONE_QUBIT["short t2"].expand(ONE_QUBIT["long t2"])),
    "kraus on two": noise.kraus_error([0.75**0.5 * np.eye(4), 0.5 * library.CXGate().to_matrix()]),
}
ERRORS = ONE_QUBIT | TWO_QUBITS


def assert_same_state(circuit, model=None, observables=()):
    saving = circuit.copy()
    saving.save_density_matrix()
    rho = AerSimulator(method="density_matrix", noise_model=model).run(saving).result().data()["density_matrix"]
    program = cc.compile(from_qiskit(circuit, noise_model=model))
    found = program.probabilities()
    for outcome, p in rho.probabilities_dict().items():
        assert float(found.get(outcome[::-1], 0)) == pytest.approx(p, abs=1e-10)
    for letters in observables:
        mean = rho.expectation_value(Pauli(letters[::-1])).real
        assert float(program.expectation(letters)) == pytest.approx(mean, abs=1e-10)


@pytest.mark.parametrize("name", ERRORS)
@pytest.mark.parametrize("gates", [("id", "x"), ("h", "sx")])
def test_each_error_as_an_instruction(name, gates):
    circuit = QuantumCircuit(2)
    for qubit, gate in enumerate(gates):
        getattr(circuit, gate)(qubit)
    circuit.append(ERRORS[name], [1, 0][: ERRORS[name].num_qubits])
    assert_same_state(circuit, observables=[a + b for a in "IXYZ" for b in "IXYZ"])


@pytest.mark.parametrize("seed", range(4, 24))
def test_seeded_noise_models_agree_with_aers_density_matrix(seed):
    rng, model, circuit = random.Random(seed), noise.NoiseModel(), QuantumCircuit(3)
    for errors, names, qubits in ((ONE_QUBIT, ["x", "h", "reset", "tag"], [1]), (TWO_QUBITS, ["cx", "cz"], [1, 0])):
        model.add_all_qubit_quantum_error(rng.choice(list(errors.values())), rng.sample(names, 2))
        model.add_quantum_error(rng.choice(list(errors.values())), rng.choice(names), qubits, warnings=False)
    for name in rng.choices(["x", "h", "s", "reset", "tag", "cx", "cx", "cz", "open"], k=5):
        a, b = rng.choice([(0, 1), (1, 0), (1, 0), (1, 2), (2, 0)])
        if name == "tag":
            circuit.x(a, label="tag")
        elif name == "open":
            circuit.cx(a, b, ctrl_state=0)
        else:
            getattr(circuit, name)(*(a, b)[: len(name) % 5 or 1])
    assert_same_state(circuit, model)


@pytest.mark.parametrize("seed", range(3))
def test_a_model_from_a_backend_with_a_delay(seed):
    backend, circuit = GenericBackendV2(3, seed=seed), QuantumCircuit(3)
    circuit.x(0)
    circuit.cx(0, 1)
    circuit.delay(20, 1, "us")
    circuit.cx(1, 2)
    circuit.sx(0)
    assert_same_state(transpile(circuit, backend, optimization_level=0), noise.NoiseModel.from_backend(backend))


def test_errors_around_measurements_and_under_conditions_agree_with_aer():
    model, circuit = noise.NoiseModel(), QuantumCircuit(2, 4)
    model.add_all_qubit_readout_error([[0.9, 0.1], [0.25, 0.75]])
    model.add_readout_error([[0.6, 0.4], [0, 1]], [1], warnings=False)
    model.add_all_qubit_quantum_error(noise.reset_error(0.3), ["measure", "x"])
    circuit.x(0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
        circuit.measure(1, 0)
    circuit.measure([0, 1, 1], [1, 2, 3])
    expected = AerSimulator(noise_model=model, seed_simulator=1).run(circuit, shots=30_000).result().get_counts()
    counts = ConcordantSampler(seed=1, noise_model=model).run([circuit], shots=30_000).result()[0].data.c.get_counts()
    assert all(abs(counts.get(key, 0) - count) < 6 * count**0.5 for key, count in expected.items())


def test_a_readout_error_as_an_instruction_has_its_first_bit_lowest():
    circuit = QuantumCircuit(2, 2)
    circuit.x(1)
    circuit.measure([0, 1], [0, 1])
    circuit.append(noise.ReadoutError([[1, 0, 0, 0], [0.1, 0.2, 0.3, 0.4], [0, 0, 1, 0], [0, 0, 0, 1]]), [], [1, 0])
    found = cc.compile(from_qiskit(circuit)).probabilities()
    assert {outcome: 10 * p for outcome, p in found.items()} == {"00": 1, "01": 2, "10": 3, "11": 4}


def chance_of_one(error, prepared=False):
    circuit = QuantumCircuit(error.num_qubits)
    if prepared:
        circuit.x(0)
    circuit.append(error, circuit.qubits)
    program = cc.compile(from_qiskit(circuit))
    return program.probability("1", [0]), len(program.report.notes)


def test_the_intended_channel_is_exact_and_any_mending_is_noted():
    # Aer's parameter is the chance of a maximally mixed state, and not of an error.
    assert chance_of_one(noise.depolarizing_error(0.01, 1))[0] == Fraction(1, 200)
    assert chance_of_one(noise.depolarizing_error(0.003, 3))[0] == Fraction(3, 2000)
    assert chance_of_one(noise.pauli_error([("X", 0.1), ("I", 0.9)])) == (Fraction(1, 10), 0)
    assert chance_of_one(noise.pauli_error([("X", 1e-12), ("I", 1 - 1e-12)]))[0] == Fraction(1, 10**12)
    assert chance_of_one(noise.amplitude_damping_error(0.1), prepared=True) == (Fraction(9, 10), 1)


def test_independent_errors_stay_apart():
    circuit = QuantumCircuit(2)
    circuit.append(TWO_QUBITS["composed"], [0, 1])
    found = [(operation.action.name, operation.qudits) for operation in from_qiskit(circuit).operations]
    assert found == [("depolarize", (0, 1)), ("relax", (0,)), ("relax", (1,))]


def test_a_custom_gate_has_its_own_error_or_else_those_of_its_parts():
    inner, model, circuit = QuantumCircuit(1, name="twice"), noise.NoiseModel(), QuantumCircuit(1)
    inner.x([0, 0])
    circuit.append(inner.to_gate(), [0])
    circuit.t(0)
    model.add_all_qubit_quantum_error(noise.pauli_error([("X", 0.25), ("I", 0.75)]), "x")
    program = cc.compile(from_qiskit(circuit, noise_model=model))
    assert program.probability("1") == Fraction(3, 8)
    assert any("'t' got no noise" in note for note in program.report.notes)
    model.add_all_qubit_quantum_error(noise.pauli_error([("X", 0.1), ("I", 0.9)]), "twice")
    assert cc.compile(from_qiskit(circuit, noise_model=model)).probability("1") == Fraction(1, 10)


def test_noise_that_cannot_be_exact_is_refused():
    circuit = QuantumCircuit(1)
    circuit.append(Kraus(random_quantum_channel(2, seed=1)), [0])
    with pytest.raises(cc.InputError, match="not recognisably exact"):
        from_qiskit(circuit)
    with pytest.raises(cc.InputError, match="must be a NoiseModel"):
        from_qiskit(QuantumCircuit(1), noise_model=ONE_QUBIT["pauli"])

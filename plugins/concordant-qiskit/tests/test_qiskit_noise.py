import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Barrier, Delay, Instruction, Parameter, Reset, library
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
    # A copy's delays would lose their labels.
    saving = circuit.copy_empty_like()
    for instruction in circuit.data:
        saving.append(instruction.operation, instruction.qubits, instruction.clbits)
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


def labelled(instruction):
    copy = instruction.to_mutable()
    copy.label = "tag"
    return copy


INSTRUCTIONS = [
    library.Initialize("1"), library.Initialize("-l0"), library.Initialize("r+"), library.Initialize(2, 2), Delay(10),
    library.PauliGate("X"), library.PauliGate("XZ"), library.CXGate(ctrl_state=0), library.CCXGate(ctrl_state=1),
    library.CCXGate(ctrl_state=0), library.CPhaseGate(np.pi / 2, ctrl_state=0), library.CZGate(ctrl_state=0),
    library.DiagonalGate([1, 1j]), library.UnitaryGate([[0, 1j], [1, 0]]), library.IGate(), library.SwapGate(), Reset(),
    Barrier(2),
]  # fmt: skip


@pytest.mark.parametrize("instruction", [*INSTRUCTIONS, *map(labelled, INSTRUCTIONS)], ids=lambda each: each.name)
def test_each_instruction_gets_its_noise_where_aer_puts_it(instruction):
    """Every name that the instruction or a part of it could go by has an error of its own size."""
    model, size = noise.NoiseModel(), instruction.num_qubits
    tags = ["tag", "x", "h", "s", "sdg", "reset", "X", "XZ", "ZX", instruction.name, instruction.name.split("_o")[0]]
    for k, tag in enumerate(dict.fromkeys(tags), 1):
        others = {"cx": 1, "cz": 1, "cp": 1, "swap": 1, "ccx": 2}.get(tag, 0)
        error = noise.pauli_error([("I" * others + "Y", k / 32), ("I" * others + "I", 1 - k / 32)])
        model.add_all_qubit_quantum_error(error, tag)
    circuit = QuantumCircuit(size)
    circuit.ry(np.pi / 3, circuit.qubits)
    circuit.append(instruction, circuit.qubits[::-1])
    assert_same_state(circuit, model, map("".join, product("XYZ", repeat=size)))


@pytest.mark.parametrize("tag", ["initialize", "reset", "multiplexer", "tag"])
def test_instructions_that_only_aers_state_vector_runs(tag):
    model, circuit = noise.NoiseModel(), QuantumCircuit(2)
    model.add_all_qubit_quantum_error(noise.coherent_unitary_error(library.RYGate(np.pi / 3).to_matrix()), tag)
    circuit.append(labelled(library.Initialize([0.6, 0.8])), [1])
    circuit.append(labelled(library.UCGate([np.eye(2), np.eye(2)[::-1]])), [0, 1])
    found = cc.compile(from_qiskit(circuit, noise_model=model)).probabilities()
    circuit.save_probabilities_dict()
    expected = AerSimulator(method="statevector", noise_model=model).run(circuit, shots=1).result().data()
    for outcome, p in expected["probabilities"].items():
        assert float(found.get(f"{outcome:02b}"[::-1], 0)) == pytest.approx(p, abs=1e-10)


@pytest.mark.parametrize("instruction", [library.PauliGate("Z"), library.Initialize("0"), library.CZGate(ctrl_state=0)])
def test_an_error_that_aer_never_finds_is_noted(instruction):
    model, circuit = noise.NoiseModel(), QuantumCircuit(instruction.num_qubits)
    model.add_all_qubit_quantum_error(noise.pauli_error([("X", 1)]), instruction.name)
    circuit.append(instruction, circuit.qubits)
    program = cc.compile(from_qiskit(circuit, noise_model=model))
    assert program.probability("0" * circuit.num_qubits) == 1
    assert any(f"the error for {instruction.name!r} does not act" in note for note in program.report.notes)


def test_a_wide_error_on_the_label_of_an_open_control_follows_the_gate_alone():
    # Aer fails on this model, since it gives the error to the X gates too.
    model, circuit = noise.NoiseModel(), QuantumCircuit(2)
    model.add_all_qubit_quantum_error(noise.pauli_error([("XX", 0.25), ("II", 0.75)]), "tag")
    circuit.cx(0, 1, ctrl_state=0, label="tag")
    program = cc.compile(from_qiskit(circuit, noise_model=model))
    assert program.probabilities() == {"01": Fraction(3, 4), "10": Fraction(1, 4)}
    assert any("too wide for the X gates" in note for note in program.report.notes)


def test_the_parts_of_an_instruction_class_of_the_users_are_noisy():
    class Flip(Instruction):
        def _define(self):
            self.definition = QuantumCircuit(1)
            self.definition.x(0)

    model, circuit = noise.NoiseModel(), QuantumCircuit(1)
    model.add_all_qubit_quantum_error(noise.pauli_error([("X", 0.25), ("I", 0.75)]), "x")
    circuit.append(Flip("flip", 1, 0, []), [0])
    assert cc.compile(from_qiskit(circuit, noise_model=model)).probability("1") == Fraction(3, 4)


def test_the_sampler_keeps_the_label_of_a_delay():
    model, circuit = noise.NoiseModel(), QuantumCircuit(1)
    model.add_all_qubit_quantum_error(noise.pauli_error([("X", 1)]), "tag")
    circuit.rz(Parameter("t"), 0)
    circuit.append(labelled(Delay(10)), [0])
    circuit.measure_all()
    result = ConcordantSampler(noise_model=model).run([(circuit, [0])], shots=4).result()
    assert result[0].data.meas.get_counts() == {"1": 4}

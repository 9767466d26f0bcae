import io
import random
from fractions import Fraction

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qpy, transpile
from qiskit.circuit import Parameter, Qubit
from qiskit.quantum_info import Operator, Pauli, Statevector
from qiskit.transpiler import CouplingMap, PassManager, passes
from qiskit_aer import AerSimulator, noise

import concordant_core as cc
from concordant_qiskit import ConcordantSampler, from_qiskit

A, B = QuantumRegister(2, "a"), QuantumRegister(2, "b")
LINE = CouplingMap.from_line(6)
DEVICES = {
    "no map": {},
    "a line": {"coupling_map": CouplingMap.from_line(4)},
    "a wider ring": {"coupling_map": CouplingMap.from_ring(6)},
    "no swap gate": {"coupling_map": LINE, "basis_gates": ["cx", "x", "h", "s", "sdg", "t", "tdg"]},
    "a chosen layout": {"coupling_map": LINE, "initial_layout": [5, 0, 3, 1]},
}
CLAIM = "b == (old(a) + old(b)) % 4 and a[0] == old(a)[1] and a[1] == old(a)[0]"


def adder():
    """Adds a into b, and then exchanges the bits of a."""
    circuit = QuantumCircuit(A, B)
    circuit.ccx(A[0], B[0], B[1])
    circuit.cx(A, B)
    circuit.swap(*A)
    return circuit


def routed(circuit):
    return transpile(circuit, optimization_level=0, seed_transpiler=1, **DEVICES["a chosen layout"])


def marginal(circuit, count=4):
    return cc.compile(circuit).probabilities(range(count))


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("device", DEVICES)
def test_seeded_circuits_agree_with_qiskits_operator(device, level):
    rng, circuit = random.Random(f"{device}{level}"), QuantumCircuit(A, B)
    for name in rng.choices(["h", "s", "cx", "cx", "swap"], k=12):
        getattr(circuit, name)(*rng.sample(range(4), min(len(name), 2)))
    transpiled = transpile(circuit, optimization_level=level, seed_transpiler=level, **DEVICES[device])
    spare = transpiled.num_qubits - 4
    state = Statevector.from_label("0" * spare + "0+01").evolve(Operator.from_circuit(transpiled))
    assert state.equiv(Statevector.from_label("0" * spare + "0+01").evolve(circuit, range(4)))
    for initial in ({"a[0]": 1, "b[0]": "+"}, {0: 1, "2": "+"}, [1, 0, "+", 0]):
        program = cc.compile(from_qiskit(transpiled, initial))
        found = {outcome[::-1]: float(p) for outcome, p in program.probabilities().items() if float(p) > 1e-12}
        assert found == pytest.approx({k: p for k, p in state.probabilities_dict().items() if p > 1e-12})
    for qubit in range(4):
        for letter in "XY":
            mean = state.expectation_value(Pauli(letter), [qubit]).real
            assert float(program.expectation({qubit: letter})) == pytest.approx(mean, abs=1e-10)


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("device", DEVICES)
def test_claims_events_and_clean_wires_mean_what_they_did(device, level):
    transpiled = transpile(adder(), optimization_level=level, seed_transpiler=7, **DEVICES[device])
    converted = from_qiskit(transpiled, {"a,b": "mixed"})
    assert cc.verify(converted, CLAIM, clean=range(4, transpiled.num_qubits), phase="any").verified is True
    assert cc.verify(converted, "a == old(a)", phase="any").verified is False
    assert cc.verify(converted, clean="a", phase="any").verified is False
    converted.set_initial({"a": 0, "a[0]": "mixed:1/4", "b": 0})
    assert cc.compile(converted).event_probability("a == 2 and b == 1") == Fraction(1, 4)


def test_closing_measurements_stay_closing():
    circuit = QuantumCircuit(A, B, ClassicalRegister(2, "c"))
    circuit.cx(A, B)
    circuit.measure(B, [0, 1])
    found = cc.verify(from_qiskit(routed(circuit), {"a,b": "mixed"}), "c == old(a) ^ old(b)", clean="a,ancilla")
    assert found.verified is True


@pytest.mark.parametrize("device", DEVICES)
def test_the_sampler_follows_the_layout_and_logs_its_notes_once(device, caplog):
    circuit = adder()
    circuit.rz(Parameter("t"), 0)
    circuit.measure_all()
    options = {key: value for key, value in DEVICES[device].items() if key != "basis_gates"}
    transpiled = transpile(circuit, optimization_level=2, seed_transpiler=3, **options)
    for result in ConcordantSampler({"a[0]": 1, "b[0]": 1}).run([(transpiled, [0])] * 2, shots=5).result():
        assert result.data.meas.get_counts() == {"1010": 5}
    assert result.metadata["notes"]
    assert caplog.messages == [f"note: {note}" for note in result.metadata["notes"]]


def test_a_noise_model_acts_on_the_devices_qubits_and_on_no_swap_of_ours():
    model, transpiled = noise.NoiseModel(), routed(adder())
    model.add_all_qubit_quantum_error(noise.pauli_error([("XI", 0.125), ("II", 0.875)]), "swap")
    for pair in LINE.get_edges():
        model.add_quantum_error(noise.pauli_error([("IX", pair[0] / 16), ("II", 1 - pair[0] / 16)]), "cx", pair)
    prepared = QuantumCircuit(6)
    prepared.x(5)
    prepared.compose(transpiled, inplace=True)
    prepared.save_probabilities_dict(transpiled.layout.final_index_layout())
    expected = AerSimulator(method="density_matrix", noise_model=model).run(prepared).result().data()["probabilities"]
    found = marginal(from_qiskit(transpiled, {"a[0]": 1}, noise_model=model))
    assert {int(outcome[::-1], 2): float(p) for outcome, p in found.items()} == pytest.approx(expected)


def test_added_noise_follows_only_the_circuits_own_gates():
    circuit = QuantumCircuit(3)
    circuit.x(0)
    circuit.swap(0, 2)
    transpiled = transpile(circuit, optimization_level=2)
    assert "swap" not in transpiled.count_ops()
    noisy = from_qiskit(transpiled).add_noise("gates,swap", "bit_flip", ["1/4"])
    assert marginal(noisy, 3) == {"001": Fraction(3, 4), "000": Fraction(1, 4)}


def test_a_state_for_all_qubits_leaves_the_ancillas_clean_and_one_for_an_ancilla_is_noted():
    circuit = QuantumCircuit(A, B)
    circuit.cx(A, B)
    transpiled = routed(circuit)
    for initial in (1, {"all": 1}, {"probs": [0, 1]}, [1] * 4):
        assert marginal(from_qiskit(transpiled, initial), 6) == {"110000": 1}
    assert not any("ancilla" in note for note in from_qiskit(transpiled, {"a,b": 1}).notes)
    for converted in (from_qiskit(transpiled, {"ancilla[0]": 1}), from_qiskit(transpiled).set_initial(1)):
        assert any("'ancilla[0]'" in note and "clean ancilla" in note for note in converted.notes)


def test_what_can_only_be_meant_for_the_device_still_is():
    transpiled = routed(adder())
    for initial in ({"q[5]": 1}, [0, 0, 0, 0, 0, 1]):
        assert marginal(from_qiskit(transpiled, initial)) == {"0110": 1}
    bare = QuantumCircuit(*transpiled.qregs, *transpiled.cregs).compose(transpiled)
    assert cc.compile(from_qiskit(bare, {5: 1})).probabilities(transpiled.layout.final_index_layout()) == {"0110": 1}


def test_a_state_for_a_qubit_that_may_be_borrowed_is_noted():
    circuit = QuantumCircuit(QuantumRegister(4, "a"), QuantumRegister(1, "idle"))
    circuit.mcx([0, 1, 2], 3)
    options = {"coupling_map": CouplingMap.from_line(5), "optimization_level": 0, "seed_transpiler": 1}
    converted = from_qiskit(transpile(circuit, **options), {"idle": 1}).set_initial({"a[2]": 1})
    assert marginal(converted, 5) == {"00111": 1}
    assert any("'idle[0]'" in note and "qubits_initially_zero=False" in note for note in converted.notes)
    careful = transpile(circuit, qubits_initially_zero=False, **options)
    assert marginal(from_qiskit(careful, {"idle,a[2]": 1}), 5) == {"00101": 1}


def test_a_leading_reset_is_noted_for_the_qubit_that_it_clears():
    circuit = QuantumCircuit(A, B)
    circuit.reset(A[1])
    converted = from_qiskit(routed(circuit.compose(adder())), {"a": 1})
    assert marginal(converted) == {"0110": 1}
    assert "a reset undoes the initial state that was given for 'a[1]'" in converted.notes


def test_registers_survive_qpy_aliases_and_a_name_like_the_ancillas():
    file = io.BytesIO()
    qpy.dump(routed(adder()), file)
    file.seek(0)
    assert marginal(from_qiskit(qpy.load(file)[0], {"a[0]": 1})) == {"0110": 1}
    aliased = adder()
    aliased.add_register(QuantumRegister(name="ancilla", bits=[B[1], A[0]]))
    converted = from_qiskit(routed(aliased), {"ancilla[1]": 1})
    assert (marginal(converted), list(converted.registers["ancilla1"])) == ({"0110": 1}, [4, 5])
    loose = QuantumCircuit([Qubit() for _ in range(4)]).compose(adder())
    assert marginal(from_qiskit(routed(loose), {"q[0]": 1})) == {"0110": 1}


def test_qubits_added_after_transpiling_come_before_the_ancillas():
    transpiled = routed(adder())
    with pytest.warns(UserWarning, match="having a layout"):
        transpiled.add_register(QuantumRegister(1, "copy"))
    transpiled.cx(transpiled.layout.final_index_layout()[2], 6)
    assert cc.compile(from_qiskit(transpiled, {"a[0]": 1})).event_probability("copy == 1 and b == 1 and a == 2") == 1


@pytest.mark.parametrize("places", [[3, 2, 0, 1], [5, 2, 0, 1]])
def test_a_layout_that_was_never_applied_moves_nothing(places):
    chosen = PassManager([passes.SetLayout(places)]).run(adder())
    assert chosen.layout is not None
    assert marginal(from_qiskit(chosen, {"a[0]": 1})) == {"0110": 1}


def test_control_flow_on_a_device_agrees_with_aer():
    circuit = QuantumCircuit(A, B, ClassicalRegister(4, "c"))
    circuit.cx(A[0], B[1])
    circuit.measure(B[1], 0)
    with circuit.if_test((0, 1)):
        circuit.cx(A[0], A[1])
    circuit.measure(range(4), range(4))
    prepared = circuit.copy_empty_like()
    prepared.x(0)
    expected = AerSimulator().run(prepared.compose(circuit), shots=3).result().get_counts()
    found = ConcordantSampler([1, 0, 0, 0]).run([routed(circuit)], shots=3).result()[0]
    assert found.data.c.get_counts() == expected

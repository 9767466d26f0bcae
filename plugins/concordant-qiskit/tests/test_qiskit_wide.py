"""Gates and errors whose matrices would not fit in memory."""

from fractions import Fraction

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Reset, library
from qiskit.quantum_info import SparseObservable
from qiskit_aer import noise

import concordant_core as cc
from concordant_qiskit import from_qiskit

PAULIS = noise.pauli_error([("X" * 30, 0.25), ("I" * 30, 0.75)])


def alone(operation):
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits)
    return circuit


def on_all(instruction, size):
    layers = ([(each, [qubit]) for qubit in range(size)] for each in (library.IGate(), instruction))
    return noise.QuantumError(list(zip(layers, (0.9, 0.1), strict=True)))


def test_pauli_noise_has_any_width():
    assert cc.compile(from_qiskit(alone(PAULIS))).probability("1" * 30) == Fraction(1, 4)


@pytest.mark.parametrize(
    "operation",
    [on_all(library.HGate(), 30), on_all(Reset(), 10), library.PauliEvolutionGate(SparseObservable("1" * 40), 0.5)],
    ids=["gates", "resets", "projectors"],
)
def test_what_needs_a_wide_matrix_is_refused(operation):
    with pytest.raises(cc.LimitError, match="past the limit"):
        from_qiskit(alone(operation))


def test_an_error_inside_a_gate_is_refused_without_its_kraus_operators():
    class Leaky(Gate):
        def _define(self):
            self.definition = alone(PAULIS)

    with pytest.raises(cc.InputError, match="'quantum_channel' is not supported"):
        from_qiskit(alone(Leaky("leaky", 30, [])))

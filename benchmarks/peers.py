"""The other simulators, each given the same circuit and the same mixed inputs."""

import os
from pathlib import Path

import numpy as np
import qiskit.qasm2
import stim
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator
from qiskit_aer.noise import pauli_error

from benchmarks.measuring import seconds


def stim_shots(sampler, shots: int, batch: int) -> None:
    with open(os.devnull, "wb") as stream:
        for _ in range(max(shots // batch, 1)):
            stream.write(sampler.sample(batch, bit_packed=True))


def best_stim(path: Path):
    """Stim's sampler, and the batch size at which it is fastest."""
    sampler = stim.Circuit.from_file(path).compile_sampler(seed=1)
    return sampler, min(
        (2**k for k in range(8, 17)), key=lambda batch: seconds(lambda: stim_shots(sampler, 2**16, batch))
    )


def _measured(path: Path) -> QuantumCircuit:
    circuit = qiskit.qasm2.load(path)
    if "measure" not in circuit.count_ops():
        bare = QuantumCircuit(circuit.num_qubits).compose(
            QuantumCircuit.from_instructions(circuit.data, qubits=circuit.qubits)
        )
        return bare.measure_all(inplace=False)
    return circuit


def _flipped(circuit: QuantumCircuit) -> QuantumCircuit:
    noisy = circuit.copy_empty_like()
    for qubit in noisy.qubits:
        noisy.append(pauli_error([("X", 0.25), ("I", 0.75)]), [qubit])
    return noisy.compose(circuit)


def _bits(counts: dict[str, int]) -> np.ndarray:
    return np.array([list(map(int, key.replace(" ", "")[::-1])) for key, count in counts.items() for _ in range(count)])


def aer_mps(path: Path):
    circuit, simulator = _flipped(_measured(path)), AerSimulator(method="matrix_product_state", seed_simulator=1)
    return lambda shots: _bits(simulator.run(circuit, shots=shots).result().get_counts())


def ddsim(path: Path):
    """DDSIM has no mixed inputs, so each shot draws its own basis state."""
    from mqt.core import load
    from mqt.ddsim import CircuitSimulator

    circuit, rng = _measured(path), np.random.default_rng(1)
    body = load(circuit)

    def shot() -> np.ndarray:
        start = load(circuit.copy_empty_like())
        for qubit in np.flatnonzero(rng.random(circuit.num_qubits) < 0.25).tolist():
            start.x(qubit)
        for operation in body:
            start.append(operation)
        return _bits(CircuitSimulator(start, seed=int(rng.integers(2**31))).simulate(1))[0]

    return lambda shots: np.array([shot() for _ in range(shots)])


def aer_density_matrix(path: Path):
    """The exact distribution, indexed with the first qubit lowest."""
    circuit = _flipped(qiskit.qasm2.load(path).remove_final_measurements(inplace=False))
    circuit.save_probabilities()
    return lambda: AerSimulator(method="density_matrix").run(circuit, shots=1).result().data()["probabilities"]

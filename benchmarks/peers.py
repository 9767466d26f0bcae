"""The other simulators, each given the same circuit and the same mixed inputs."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import qiskit.qasm2
import stim
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error, pauli_error

from benchmarks.measuring import seconds

# A whole process with the arguments FILE OUT BATCH SHOTS.
STIM_SCRIPT = [
    sys.executable,
    "-c",
    """import stim, sys
sampler, batch = stim.Circuit.from_file(sys.argv[1]).compile_sampler(), int(sys.argv[3])
with open(sys.argv[2], "wb") as out:
    for _ in range(int(sys.argv[4]) // batch):
        out.write(sampler.sample(batch, bit_packed=True))
""",
]
# A whole process with the arguments FILE OUT SHOTS. Stim writes shots itself faster than it hands them to Python.
STIM_WRITING_SCRIPT = [
    sys.executable,
    "-c",
    """import stim, sys
stim.Circuit.from_file(sys.argv[1]).compile_sampler().sample_write(int(sys.argv[3]), filepath=sys.argv[2], format="b8")
""",
]
_CLIFFT_SCRIPT = """import clifft, numpy, sys, time
program, shots = clifft.compile(sys.stdin.read()), 1
while True:
    start = time.perf_counter()
    found = clifft.sample(program, shots, seed=1).measurements
    taken = time.perf_counter() - start
    if taken > 0.5:
        break
    shots *= 4
numpy.save(sys.argv[1], found[:10_000])
print(clifft.version(), shots / taken)
"""


def stim_shots(sampler, shots: int, batch: int) -> None:
    with open(os.devnull, "wb") as stream:
        for _ in range(max(shots // batch, 1)):
            stream.write(sampler.sample(batch, bit_packed=True))


def stim_writing(sampler, shots: int) -> None:
    sampler.sample_write(shots, filepath=os.devnull, format="b8")


def best_stim(path: Path):
    """Stim's sampler, and the batch size at which it is fastest."""
    sampler = stim.Circuit.from_file(path).compile_sampler(seed=1)
    return sampler, min(
        (2**k for k in range(8, 16, 2)), key=lambda batch: seconds(lambda: stim_shots(sampler, 2**14, batch))
    )


def _measured(path: Path) -> QuantumCircuit:
    circuit = qiskit.qasm2.load(path, custom_instructions=qiskit.qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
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


def _depolarizing(circuit: QuantumCircuit, noise: float) -> NoiseModel:
    """Aer's parameter counts the identity among the errors, and ours does not."""
    model = NoiseModel()
    for name, size in {(gate.name, len(gate.qubits)) for gate in circuit.data if gate.is_standard_gate()}:
        model.add_all_qubit_quantum_error(depolarizing_error(noise * 4**size / (4**size - 1), size), [name])
    return model


def aer_mps(path: Path, noise: float = 0):
    """`noise` is the chance of a depolarizing error after each gate."""
    circuit = _measured(path)
    model = _depolarizing(circuit, noise) if noise else None
    circuit = _flipped(circuit)
    simulator = AerSimulator(method="matrix_product_state", seed_simulator=1, noise_model=model)
    return lambda shots: _bits(simulator.run(circuit, shots=shots).result().get_counts())


def ddsim(path: Path, noise: float = 0):
    """DDSIM has no mixed inputs, so each shot draws its own basis state, and its own errors."""
    from mqt.core import load
    from mqt.ddsim import CircuitSimulator

    circuit, rng = _measured(path), np.random.default_rng(1)
    body = load(circuit)

    def shot() -> np.ndarray:
        start = load(circuit.copy_empty_like())
        for qubit in np.flatnonzero(rng.random(circuit.num_qubits) < 0.25).tolist():
            start.x(qubit)
        for operation, hit in zip(body, rng.random(len(body)) < noise, strict=True):
            start.append(operation)
            if hit and operation.name not in ("measure", "barrier"):
                qubits = sorted(operation.get_used_qubits())
                error = int(rng.integers(1, 4 ** len(qubits)))
                for place, qubit in enumerate(qubits):
                    getattr(start, "ixyz"[error >> 2 * place & 3])(qubit)
        return _bits(CircuitSimulator(start, seed=int(rng.integers(2**31))).simulate(1))[0]

    return lambda shots: np.array([shot() for _ in range(shots)])


def clifft(python: Path, path: Path, noise: float, out: Path) -> tuple[str, np.ndarray, float]:
    """Clifft's version, some of its shots, and its shots a second. It runs in a Python of its own."""
    circuit = _measured(path)
    lines, sources = [f"X_ERROR(0.25) {qubit}" for qubit in range(circuit.num_qubits)], {}
    for gate in circuit.data:
        qubits = " ".join(str(circuit.find_bit(qubit).index) for qubit in gate.qubits)
        if gate.name == "measure":
            sources[circuit.find_bit(gate.clbits[0]).index] = qubits
        elif gate.is_standard_gate():
            lines += [f"{gate.name.upper()} {qubits}", f"DEPOLARIZE{len(gate.qubits)}({noise}) {qubits}"]
    lines += [f"M {sources[bit]}" if bit in sources else "MPAD 0" for bit in range(circuit.num_clbits)]
    words = [python, "-I", "-c", _CLIFFT_SCRIPT, out]
    version, rate = subprocess.check_output(words, input="\n".join(lines), text=True, timeout=60).split()
    return version, np.load(out), float(rate)


def aer_density_matrix(path: Path):
    """The exact distribution, indexed with the first qubit lowest."""
    circuit = _flipped(qiskit.qasm2.load(path).remove_final_measurements(inplace=False))
    circuit.save_probabilities()
    return lambda: AerSimulator(method="density_matrix").run(circuit, shots=1).result().data()["probabilities"]

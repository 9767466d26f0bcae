"""Reversible circuits as a synthesiser writes them, from the file to the shots."""

from functools import partial
from pathlib import Path

import qiskit.qasm2
from qiskit import QuantumCircuit, transpile
from qiskit.synthesis import adder_ripple_c04

import concordant_core as cc
from benchmarks import peers
from benchmarks.measuring import Setting, assert_same_bits, share


def _measuring(circuit: QuantumCircuit, qubit: int) -> str:
    whole = QuantumCircuit(circuit.num_qubits, 1).compose(circuit)
    whole.measure(qubit, 0)
    return qiskit.qasm2.dumps(whole)


def adder_for_ecr(bits: int = 8) -> str:
    """At this level Qiskit synthesises pairs of gates anew, with angles that are roundings."""
    gates = ["ecr", "rz", "sx", "x"]
    adder = transpile(adder_ripple_c04(bits, "half"), basis_gates=gates, optimization_level=2, seed_transpiler=1)
    return _measuring(adder, 2 * bits)


def mcx(controls: int = 8) -> str:
    circuit = QuantumCircuit(controls + 1)
    circuit.mcx(list(range(controls)), controls)
    return _measuring(circuit, controls)


def _plain(setting: Setting, path: Path) -> Path:
    """The same gates with no definitions, which not every peer reads."""
    circuit = qiskit.qasm2.load(path, custom_instructions=qiskit.qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    flat = transpile(circuit, basis_gates=["cx", "u3"], optimization_level=0)
    return setting.write(f"plain_{path.name}", qiskit.qasm2.dumps(flat))


def _ours(path: Path, shots: int):
    return cc.compile(cc.load(path, "mixed:1/4")).sample(shots, 1).array()


def run(setting: Setting, shots: int = 500) -> None:
    for path in (setting.public("adder_for_ecr.qasm", adder_for_ecr), setting.public("mcx_8.qasm", mcx)):
        plain = _plain(setting, path)
        for name, peer in (("Aer MPS", peers.aer_mps(plain)), ("DDSIM", peers.ddsim(plain))):
            assert_same_bits(_ours(path, 10_000), peer(shots))
            ours, theirs = setting.medians(partial(_ours, path, shots), partial(peer, shots))
            share(f"{path.name}, read, compile and draw {shots:,} shots", ours, name, theirs)

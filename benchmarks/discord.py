"""Wide discord that does no harm: superposed arithmetic, and arithmetic in the Fourier basis."""

from functools import partial
from pathlib import Path

import numpy as np
import qiskit.qasm2
from qiskit import QuantumCircuit, transpile
from qiskit.synthesis import adder_qft_d00

import concordant_core as cc
from benchmarks import peers
from benchmarks.measuring import CONCORDANT, Setting, figure, row, share, timed, write_shots, writing

ADDER = Path(__file__).parents[1] / "examples" / "adder.qasm"
BITS, SHOTS = 32, 2**20


def superposed_adder(setting: Setting) -> None:
    """The carries start at 0. With every qubit in `+` there would be nothing to do: no Toffoli changes that state."""
    out = setting.folder / "shots.b8"
    runs = [
        writing(out, *CONCORDANT, "sample", ADDER, "--initial", f"a,b={state}", "--shots", 10**6, "--out", out)
        for state in ("+", "mixed")
    ]
    superposed, mixed = setting.medians(*runs)
    share("The 434-qubit adder on `+` inputs, whole process, 10^6 shots", superposed, "on mixed inputs", mixed)


def _fourier_adder(gates: list[str]) -> str:
    circuit = QuantumCircuit(2 * BITS).compose(adder_qft_d00(BITS, "fixed"))
    return qiskit.qasm2.dumps(transpile(circuit, basis_gates=gates, optimization_level=1, seed_transpiler=1))


def fourier_adder(setting: Setting) -> None:
    for name, gates in (("plain", ["h", "cp", "swap"]), ("transpiled", ["rz", "sx", "x", "cx"])):
        path = setting.write(f"fourier_{name}.qasm", _fourier_adder(gates))
        program, compiling = timed(lambda path=path: cc.compile(cc.load(path, "mixed:1/4")))
        row(f"A {BITS}-bit Fourier adder on thermal inputs, {name}, read and compiled", f"{figure(compiling)} s")
        write_shots(program, SHOTS)
        (ours,) = setting.medians(partial(write_shots, program, SHOTS))
        # The lowest bit of the sum is 1 with probability 3/8, and the highest all but fair.
        assert abs(program.sample(100_000, 1).array()[:, BITS].mean() - 3 / 8) < 0.01
        for peer, make in (("Aer MPS", peers.aer_mps), ("DDSIM", peers.ddsim)):
            _beside(f"The same, {name}, sampling", SHOTS / ours, peer, make(path))


def _beside(work: str, ours: float, name: str, peer) -> None:
    shots = 20
    found, taken = timed(partial(peer, shots))
    assert np.shape(found) == (shots, 2 * BITS)
    row(
        work,
        f"{figure(ours)} shots/s",
        f"{name}, {figure(shots / taken)} shots/s",
        f"{figure(ours * taken / shots)}× faster",
    )


def run(setting: Setting) -> None:
    superposed_adder(setting)
    fourier_adder(setting)

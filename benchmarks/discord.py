"""Wide discord that does no harm: superposed arithmetic, and arithmetic in the Fourier basis."""

from functools import partial
from pathlib import Path

import qiskit.qasm2
from qiskit import QuantumCircuit, transpile
from qiskit.synthesis import adder_qft_d00

import concordant_core as cc
from benchmarks import peers
from benchmarks.measuring import (
    SAMPLE,
    Setting,
    assert_same_bits,
    figure,
    rate,
    row,
    share,
    timed,
    write_shots,
    writing,
)

ADDER = Path(__file__).parents[1] / "examples" / "adder.qasm"
BITS, SHOTS, PEER_SHOTS = 32, 2**20, 40


def superposed_adder(setting: Setting) -> None:
    """The carries start at 0. With every qubit in `+` there would be nothing to do: no Toffoli changes that state."""
    out = setting.folder / "shots.b8"
    runs = [
        writing(out, *SAMPLE, ADDER, "--initial", f"a,b={state}", "--shots", 10**6, "--out", out)
        for state in ("+", "mixed")
    ]
    superposed, mixed = setting.medians(*runs)
    share("The 434-qubit adder on `+` inputs, whole process, 10^6 shots", superposed, "on mixed inputs", mixed)


def _fourier_adder(gates: list[str]) -> str:
    circuit = QuantumCircuit(2 * BITS).compose(adder_qft_d00(BITS, "fixed"))
    return qiskit.qasm2.dumps(transpile(circuit, basis_gates=gates, optimization_level=1, seed_transpiler=1))


def fourier_adder(setting: Setting) -> None:
    aer, ddsim = ("Aer MPS", peers.aer_mps), ("DDSIM", peers.ddsim)
    # DDSIM takes over 10 s for one shot of the transpiled file.
    kinds = {"plain": (["h", "cp", "swap"], [aer, ddsim]), "transpiled": (["rz", "sx", "x", "cx"], [aer])}
    for name, (gates, others) in kinds.items():
        path = setting.write(f"fourier_{name}.qasm", _fourier_adder(gates))
        program, compiling = timed(lambda path=path: cc.compile(cc.load(path, "mixed:1/4")))
        row(f"A {BITS}-bit Fourier adder on thermal inputs, {name}, read and compiled", f"{figure(compiling)} s")
        write_shots(program, SHOTS)
        (ours,) = setting.medians(partial(write_shots, program, SHOTS))
        for peer, make in others:
            found, theirs = timed(partial(make(path), PEER_SHOTS))
            assert_same_bits(program.sample(10_000, 1).array(), found)
            rate("The same, sampling", SHOTS / ours, peer, PEER_SHOTS / theirs)


def run(setting: Setting) -> None:
    superposed_adder(setting)
    fourier_adder(setting)

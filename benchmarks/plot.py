"""Time against qubits, beside the peers."""

from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import stim

import concordant_core as cc
from benchmarks import circuits, peers
from benchmarks.measuring import Setting, seconds, timed, write_shots

SHOTS = 2**20


def _ours(path: Path, initial: str | None) -> None:
    write_shots(cc.compile(cc.load(path, initial), cc.Config(sampler="numba")), SHOTS)


def _stim(path: Path) -> float:
    """Seconds, with those for sampling scaled up from fewer shots."""
    sampler, reading = timed(lambda: stim.Circuit.from_file(path).compile_sampler())
    return reading + seconds(partial(peers.stim_shots, sampler, 2**14, 1024)) * SHOTS / 2**14


def draw(setting: Setting, out: Path) -> None:
    _ours(setting.write("adder.qasm", circuits.adder_text(4)), None)
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
    series: dict[tuple[object, str], list[tuple[int, float]]] = {}
    for qubits in (4, 8, 10, 32, 128, 512, 2048):
        path = setting.write("adder.qasm", circuits.adder_text(qubits))
        series.setdefault((left, "Concordant"), []).append(
            (qubits, setting.medians(partial(_ours, path, "mixed:1/4"))[0])
        )
        if qubits <= 10:
            series.setdefault((left, "Aer density matrix"), []).append(
                (qubits, seconds(peers.aer_density_matrix(path)))
            )
        for name, peer in (
            (("Aer MPS (scaled)", peers.aer_mps), ("DDSIM (scaled)", peers.ddsim)) if qubits <= 512 else ()
        ):
            shots = 4000 // qubits
            series.setdefault((left, name), []).append((qubits, seconds(partial(peer(path), shots)) * SHOTS / shots))
    for qubits in (4, 16, 64, 256, 1024, 2048):
        path = setting.write("clifford.stim", circuits.stim_text(*circuits.clifford(qubits, 100 * qubits)))
        for name, time in (
            ("Concordant", setting.medians(partial(_ours, path, None))[0]),
            ("Stim (scaled)", _stim(path)),
        ):
            series.setdefault((right, name), []).append((qubits, time))
    colours = dict(
        zip(
            dict.fromkeys(name for _, name in series),
            ("#0072b2", "#d55e00", "#e69f00", "#cc79a7", "#009e73"),
            strict=True,
        )
    )
    for (axes, name), points in series.items():
        axes.loglog(*zip(*points, strict=True), "o-", label=name, color=colours[name])
    for axes, title in ((left, "Ripple-carry adder"), (right, "Clifford workload, 100 gates a qubit")):
        axes.set(title=title, xlabel="qubits")
        axes.grid(alpha=0.3)
        axes.legend()
    left.set_ylabel("seconds for 2^20 shots")
    figure.savefig(out, dpi=100)

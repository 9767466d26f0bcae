"""Large Stim files at the default number of shots, where reading and compiling are nearly all of the work."""

from itertools import groupby

from benchmarks import circuits, peers
from benchmarks.measuring import SAMPLE, Setting, figure, process, row, seconds, share, writing

QUBITS, SHOTS = 1000, 1024


def _in_layers(gates: list[tuple], in_x: list[bool]) -> str:
    """Each run of one gate on one line, as Stim writes it."""
    runs = groupby(gates, lambda gate: gate[0])
    return circuits.stim_text([(name, *(qubit for gate in run for qubit in gate[1:])) for name, run in runs], in_x)


def run(setting: Setting, gates: int = 1_000_000) -> None:
    out, (many, in_x) = setting.folder / "shots.b8", circuits.clifford(QUBITS, gates)

    def ours(path: object) -> list[object]:
        return [*SAMPLE, path, "--shots", SHOTS, "--out", out, "--limit", f"gates={20 * gates}"]

    def against_stim(work: str, text: str) -> float:
        path = setting.write("large.stim", text)
        times = setting.medians(writing(out, *ours(path)), writing(out, *peers.STIM_SCRIPT, path, out, SHOTS, SHOTS))
        share(f"{work}, {SHOTS:,} shots, whole process", times[0], "Stim", times[1])
        return times[0]

    against_stim(f"{gates // 10:,} Clifford gates", circuits.stim_text(*circuits.clifford(QUBITS, gates // 10)))
    once = against_stim(f"{gates:,} Clifford gates", circuits.stim_text(many, in_x))
    against_stim("The same in layers", _in_layers(*circuits.clifford(QUBITS, gates, layered=True)))
    # Each gate is its own inverse, so going there and back keeps the state concordant.
    there, back = (circuits.stim_text(part, []) for part in (many, many[::-1]))
    lines = circuits.stim_text([], [False] * QUBITS).splitlines(keepends=True)
    path, peaks = setting.write("huge.stim", "".join([*lines[:QUBITS], (there + back) * 5, *lines[QUBITS:]])), []
    share(f"{10 * gates:,} Clifford gates", seconds(lambda: peaks.append(process(ours(path)))), "a tenth", once)
    row("The same, peak memory", f"{figure(peaks[0])} MB")

"""Reading large files of OpenQASM, and the time to start."""

import subprocess
import sys

import qiskit.qasm2

import concordant_core as cc
from benchmarks import circuits
from benchmarks.measuring import CONCORDANT, Setting, command, faster, figure, process, row, seconds, share

MIXED = "mixed:1/4"
# Proving loads NumPy in any case, so that is not counted as reading.
_LOAD = """import sys, time, numpy, concordant_core as cc
start = time.perf_counter()
size = len(cc.load(sys.argv[1]).operations)
print(size, time.perf_counter() - start)"""


def clifford_text(gates: int, qubits: int = 1000) -> str:
    """A stretch of up to 100,000 gates, undone and done again for as long as it takes."""
    stretch = circuits.clifford(qubits, min(gates, 100_000))[0]
    head = circuits.qasm_text(qubits, [], measured=False)
    forth, back = (circuits.qasm_text(qubits, each, measured=False)[len(head) :] for each in (stretch, stretch[::-1]))
    return head + "".join(back if k % 2 else forth for k in range(gates // len(stretch)))


def measured_adders(bits: int, additions: int) -> str:
    """Additions of a into b whose carries t are uncomputed by measurement, laid out as Qiskit exports them."""
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";', f"bit[{additions * (bits - 1)}] c;"]
    lines += [f"qubit[{bits}] {name};" for name in "abt"]
    for first in range(0, additions * (bits - 1), bits - 1):
        for k in range(bits - 1):
            lines += [f"cx t[{k}], a[{k}];", f"cx t[{k}], b[{k}];", f"ccx a[{k}], b[{k}], t[{k + 1}];"]
            lines += [f"cx t[{k}], t[{k + 1}];"]
        lines += [f"cx {name}[{bits - 1}], b[{bits - 1}];" for name in "at"]
        for k in reversed(range(bits - 1)):
            bit, carry = f"c[{first + k}]", f"t[{k + 1}]"
            lines += [f"cx t[{k}], {carry};", f"h {carry};", f"{bit} = measure {carry};"]
            lines += [f"if ({bit}) {{", f"  cz a[{k}], b[{k}];", "}", f"reset {carry};"]
            lines += [f"cx t[{k}], a[{k}];", f"cx a[{k}], b[{k}];"]
    return "\n".join(lines) + "\n"


def _load_seconds(python: list[object], path: object) -> tuple[int, float]:
    size, taken = subprocess.check_output([*map(str, python), "-c", _LOAD, str(path)]).split()
    return int(size), float(taken)


def run(setting: Setting, gates: int = 1_000_000, bits: int = 256, additions: int = 100) -> None:
    path = setting.write("clifford.qasm", clifford_text(gates))
    report = cc.check(cc.load(path, MIXED))
    assert (report.verdict, report.size["gates"]) == ("concordant", gates)
    ours, theirs = setting.medians(lambda: cc.check(cc.load(path, MIXED)), lambda: qiskit.qasm2.load(path))
    share(f"{gates:,} gates of OpenQASM 2, read and proved", ours, "qiskit.qasm2.load", theirs)

    longer = setting.write("longer.qasm", clifford_text(10 * gates))
    peaks: list[float] = []
    small, large = (
        seconds(lambda file=file: peaks.append(process([*CONCORDANT, "check", file, "--initial", f"all={MIXED}"])))
        for file in (path, longer)
    )
    work = f"{10 * gates:,} gates of OpenQASM 2, whole check"
    row(work, f"{figure(large)} s, {figure(peaks[1])} MB", f"a tenth, {figure(small)} s", f"{figure(large / small)}×")
    longer.unlink()

    # The release takes so long that it runs once.
    path = setting.write("adders.qasm", measured_adders(bits, additions))
    runs = sorted(_load_seconds([sys.executable], path) for _ in range(setting.repeats))
    (size, ours), (same, theirs) = runs[len(runs) // 2], _load_seconds(setting.released_python(), path)
    assert size == same
    faster(f"{additions} additions of {bits} bits by measurement, OpenQASM 3, read", ours, "the release", theirs)
    words = ["check", path, "--initial", "a,b=mixed"]
    (ours,), theirs = setting.medians(command(*CONCORDANT, *words)), seconds(command(*setting.released(), *words))
    faster("The same, whole check", ours, "the release", theirs)

    small_file = setting.write("small.qasm", circuits.adder_text(10))
    works = command(*CONCORDANT, "check", small_file), command(sys.executable, "-c", "import qiskit")
    ours, theirs = setting.medians(*works)
    share("check on a small file, whole process", ours, "import qiskit", theirs)

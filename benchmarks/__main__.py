"""Run Concordant and its peers on the same files, check that they agree, and print ratios of medians."""

import argparse
import os
import sys
import tempfile
import time
import traceback
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from benchmarks import (
    against_kickmix,
    against_qcec,
    against_qiskit,
    against_stim,
    backends,
    calls,
    discord,
    events,
    growth,
    large_files,
    noise,
    reading,
    refusals,
    synthesised,
)
from benchmarks.measuring import Setting

PARTS = {
    "stim": against_stim.run,
    "calls": calls.run,
    "noisy-code": noise.repetition_code,
    "noisy-adder": noise.adder,
    "large": large_files.run,
    "sampling": against_qiskit.sampling,
    "exact": against_qiskit.exact,
    "discord": discord.run,
    "synthesised": synthesised.run,
    "events": events.run,
    "kickmix": against_kickmix.run,
    "pairs": against_qcec.run,
    "feynman": against_qcec.feynman,
    "reading": reading.run,
    "growth": growth.run,
    "backends": backends.fields_and_finders,
    "generated": backends.generated_gates,
    "adders": backends.adders,
    "refusals": refusals.run,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--corpus", type=Path, help="a folder with public circuits; stand-ins are generated for the rest")
parser.add_argument("--only", nargs="*", choices=PARTS, default=list(PARTS))
parser.add_argument("--repeats", type=int, default=3)
parser.add_argument("--patience", type=float, default=4, help="seconds after which a work is not repeated")
parser.add_argument(
    "--clifft",
    type=Path,
    default=find_spec("clifft") and sys.executable,
    help="a Python, 3.12 or later, that has Clifft",
)
parser.add_argument("--plot", type=Path, help="also draw time against qubits to this image")
args = parser.parse_args()
# pip compiled the peers to bytecode. With this set, an editable Concordant would compile itself in every process.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
peers = ", ".join(
    f"{name} {version(name)}" for name in ("stim", "qiskit", "qiskit-aer", "mqt.ddsim", "mqt.qcec", "numba")
)
print(f"{os.cpu_count()} cores; {peers}\n\n| Work | Concordant | Against | Ratio |\n| --- | --- | --- | --- |")


def draw_plot(setting: Setting) -> None:
    from benchmarks.plot import draw

    draw(setting, args.plot)


failed = []
with tempfile.TemporaryDirectory() as folder:
    setting = Setting(Path(folder), args.corpus, args.repeats, args.patience, args.clifft)
    for name, part in [(name, PARTS[name]) for name in args.only] + [("plot", draw_plot)] * bool(args.plot):
        start = time.perf_counter()
        sys.stdout.flush()
        try:
            part(setting)
        except Exception:
            traceback.print_exc()
            failed.append(name)
        print(f"{name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)
if failed:
    sys.exit(f"failed: {', '.join(failed)}")

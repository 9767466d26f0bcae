"""Run Concordant and its peers on the same files, check that they agree, and print ratios of medians."""

import argparse
import os
import tempfile
from importlib.metadata import version
from pathlib import Path

from benchmarks import against_qiskit, against_stim, backends, growth, large_files, refusals
from benchmarks.measuring import Setting

PARTS = {
    "stim": against_stim.run,
    "large": large_files.run,
    "sampling": against_qiskit.sampling,
    "exact": against_qiskit.exact,
    "reading": against_qiskit.reading,
    "growth": growth.run,
    "backends": backends.fields_and_finders,
    "adders": backends.adders,
    "refusals": refusals.run,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--corpus", type=Path, help="a folder with public circuits; stand-ins are generated for the rest")
parser.add_argument("--only", nargs="*", choices=PARTS, default=list(PARTS))
parser.add_argument("--repeats", type=int, default=3)
parser.add_argument("--plot", type=Path, help="also draw time against qubits to this image")
args = parser.parse_args()
# pip compiled the peers to bytecode. With this set, an editable Concordant would compile itself in every process.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
peers = ", ".join(f"{name} {version(name)}" for name in ("stim", "qiskit", "qiskit-aer", "mqt.ddsim", "numba"))
print(f"{os.cpu_count()} cores; {peers}\n\n| Work | Concordant | Against | Ratio |\n| --- | --- | --- | --- |")
with tempfile.TemporaryDirectory() as folder:
    setting = Setting(Path(folder), args.corpus, args.repeats)
    for part in args.only:
        PARTS[part](setting)
    if args.plot:
        from benchmarks.plot import draw

        draw(setting, args.plot)

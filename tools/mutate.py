"""Break the compiler in one way at a time, in a copy, and see that the differential run catches each."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# What is broken: the file under concordant_core/_compiler, the code, and what replaces it.
MUTANTS = {
    "a control's label is ignored": ("moves.py", "(site, basis.axes[value])", "(site, 0)"),
    "every label is taken for constant": ("moves.py", "if len(s) == 1 else b.free", "if s else b.free"),
    "an entangled state is taken for a product": (
        "columns.py",
        "if not all(same_line(rest, other) for other in others):",
        "if False:",
    ),
    "a new basis need not be orthogonal": (
        "columns.py",
        "if any(inner(line, vector) for line in self.vectors):",
        "if False:",
    ),
    "labels that differ are called the same": ("diagnosis.py", "return answer.same", "return True"),
    "the active and idle branches are exchanged": (
        "diagnosis.py",
        "self.selector[1] ^ 1 ^ branch",
        "self.selector[1] ^ branch",
    ),
    "a witness is not run backwards": ("witnesses.py", "lanes.backward(self.steps)", "pass"),
    "discarded labels can prove discord": ("register.py", "if not self.hidden:", "if True:"),
    "scratch bits are not cleared": ("register.py", "self.history.steps += reversed(flags.steps)", "pass"),
    "a window closes without its permutation": ("windows.py", "register.emit(found.steps, block.wires)", "pass"),
    "gates are reordered past a measurement": ("schedule.py", "*(~bit for bit in bits)", "*()"),
    "postponed gates are carried out in reverse": ("backlog.py", "in group.gates:\n", "in group.gates[::-1]:\n"),
    "a control's old label is used again": ("register.py", "copy is None or self.written(wire, since)", "copy is None"),
    "a measurement leaves the basis as it was": (
        "dynamics.py",
        "aligned = local.basis is basis and site",
        "aligned = site",
    ),
}


# The families of circuits that reach a file's code soonest.
FAMILIES = {
    "backlog.py": "rotations",
    "dynamics.py": "dynamic",
    "schedule.py": "dynamic",
    "register.py": "dynamic,wide,steered",
    "windows.py": "transpiled",
}


def first_wrong_trial(file: str, old: str, new: str) -> str | None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("concordant_core", "tests", "tools"):
            shutil.copytree(ROOT / name, Path(folder, name))
        path = Path(folder, "concordant_core", "_compiler", file)
        source = path.read_text(encoding="utf-8")
        if source.count(old) != 1:
            raise SystemExit(f"{file} no longer has exactly one {old!r}")
        path.write_text(source.replace(old, new), encoding="utf-8")
        words = [
            sys.executable,
            "-m",
            "tools.differential",
            "--stop",
            "--families",
            FAMILIES.get(file, "clifford,reversible"),
        ]
        done = subprocess.run(
            words, cwd=folder, env=os.environ | {"PYTHONPATH": folder}, capture_output=True, text=True
        )
    return next((line.partition(":")[0] for line in done.stdout.splitlines() if "Traceback" in line), None)


def main() -> int:
    missed = 0
    for name, mutant in MUTANTS.items():
        trial = first_wrong_trial(*mutant)
        print(f"{name}: {f'caught by {trial}' if trial else 'MISSED'}", flush=True)
        missed += trial is None
    print(f"{len(MUTANTS) - missed} of {len(MUTANTS)} caught")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())

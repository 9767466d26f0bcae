"""Break the compiler in one way at a time, in a copy, and see that the differential run catches each.

Words on the command line pick the faults whose names have them.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_CIRCUITS = 3000
PLAIN = "clifford,reversible"
# What is broken: the file under concordant_core, the code, what replaces it, and the families that reach it soonest.
MUTANTS = {
    "a control's label is ignored": ("_proof/moves.py", "(site, basis.axes[value])", "(site, 0)", PLAIN),
    "every label is taken for constant": ("_proof/moves.py", "if len(labels) == 1 else", "if labels else", PLAIN),
    "an entangled state is taken for a product": (
        "_states/columns.py",
        "if not all(same_line(rest, other) for other in others):",
        "if False:",
        PLAIN,
    ),
    "a new basis need not be orthogonal": (
        "_states/columns.py",
        "if any(inner(line, vector) for line in self.vectors):",
        "if False:",
        PLAIN,
    ),
    "labels that differ are called the same": ("_proof/diagnosis.py", "return answer.same", "return True", PLAIN),
    "the active and idle branches are exchanged": (
        "_proof/diagnosis.py",
        "self.selector[1] ^ 1 ^ branch",
        "self.selector[1] ^ branch",
        PLAIN,
    ),
    "a witness is not run backwards": ("_proof/witnesses.py", "lanes.backward(self.steps)", "pass", PLAIN),
    "discarded labels can prove discord": (
        "_proof/marginals.py",
        "if not self.register.hidden:",
        "if True:",
        "dynamic,noisy_clifford",
    ),
    "scratch bits are not cleared": (
        "_proof/register.py",
        "self.history.steps += reversed(flags.steps)",
        "pass",
        "dynamic,wide,steered",
    ),
    "a measurement leaves the basis as it was": (
        "_proof/product.py",
        "register.collapse(site, basis, outcome)",
        "pass",
        "dynamic",
    ),
    "two errors of one channel can both happen": (
        "_proof/coins.py",
        "[*fell, *missed]",
        "[*fell, *guards]",
        "noisy_clifford,noisy_qudits",
    ),
    "a channel's basis is chosen for one event alone": (
        "_proof/noise.py",
        "[independent(each) for each",
        "[independent(each)[:1] for each",
        "noisy_clifford",
    ),
    "a window closes without its permutation": (
        "_carrying/blocks.py",
        "register.emit(found.steps, block.wires)",
        "pass",
        "transpiled",
    ),
    "gates are reordered past a measurement": ("_carrying/schedule.py", "*(~bit for bit in bits)", "*()", "dynamic"),
    "postponed gates are carried out in reverse": (
        "_carrying/postponed.py",
        "in group.gates:\n",
        "in group.gates[::-1]:\n",
        "rotations",
    ),
    "a control's old label is used again": (
        "_proof/register.py",
        "copy is None or self.written(wire, since)",
        "copy is None",
        "steered",
    ),
    "gates are pulled back without being inverted": (
        "_carrying/backwards.py",
        "self._way.gate(inverse(gate)",
        "self._way.gate((gate)",
        "unseen",
    ),
    "a control goes on past its cut in any basis": (
        "_carrying/backwards.py",
        "controls.get(site) not in self._basis(site).axes",
        "site not in controls",
        "unseen,fourier",
    ),
    "noise keeps every basis on the way back": (
        "_carrying/backwards.py",
        "not _keeps(action, self._basis(site))",
        "False",
        "noisy_unseen",
    ),
    "an observable is taken from a cut program": (
        "_api/program.py",
        "if question.state.cut:",
        "if False:",
        "unseen",
    ),
    "a counter's low bits are taken for constant": ("_carrying/counters.py", "if odd <= ONE:", "if True:", "fourier"),
    "X does not negate a steered qubit's own phase": (
        "_carrying/paths.py",
        "{frozenset([variable]): -2}",
        "{frozenset([variable]): 0}",
        "fourier,steered",
    ),
    "a superposed control steers as if it were classical": (
        "_carrying/paths.py",
        'or self._register.locals[site].basis.name != "Z"',
        "",
        "fourier",
    ),
    "a tail drops a gate's guards": (
        "_carrying/tail_writer.py",
        "(*guards, *register.guards_on(problem.classical))",
        "tuple(guards)",
        "tailed",
    ),
    "a tail leaves out a gate that a later one depends on": (
        "_program/tails.py",
        "any(site in acted_on or site in leaving for site in sites)",
        "any(site in leaving for site in sites)",
        "tailed",
    ),
    "a tail's density matrices lose their adjoint": (
        "_enclosing/batches.py",
        "self.data[:, 1] *= -1",
        "pass",
        "tailed",
    ),
    "a tail's shots use one number for every choice": (
        "_sampling/choices.py",
        "_FIRST_COIN + choice",
        "_FIRST_COIN",
        "tailed",
    ),
    "a tail's exact branches lose their scale": (
        "_counting/branches.py",
        "(1 if line is state else _square(state[0][1]))",
        "1",
        "noisy_clifford,dynamic",
    ),
    "a tail measures in the conjugate basis": (
        "_enclosing/matrices.py",
        "(outcome, a, -b)",
        "(outcome, a, b)",
        "tailed",
    ),
    "a rounded block's distance is not counted": ("_carrying/rounding.py", "self.error += distance", "pass", "rounded"),
    "a rounded block's bound is for its nearest state": (
        "_carrying/rounding.py",
        "max(map(near.distance, old, new))",
        "min(map(near.distance, old, new)) / 2",
        "rounded",
    ),
    "rounded blocks go past the tolerance": (
        "_carrying/rounding.py",
        "Fraction(resolver.config.tolerance)",
        "3 * Fraction(resolver.config.tolerance)",
        "rounded",
    ),
    "a rounded block's values are called exact": (
        "_counting/values.py",
        "    if not state.error:\n",
        "    if True:\n",
        "rounded",
    ),
    "a rounded block's bounds are not widened": (
        "_counting/values.py",
        "answers.error + state.error * (wanted.most - wanted.least)",
        "answers.error",
        "rounded",
    ),
}


def first_wrong_trial(file: str, old: str, new: str, families: str) -> str | None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("concordant_core", "tests", "tools"):
            shutil.copytree(ROOT / name, Path(folder, name))
        path = Path(folder, "concordant_core", file)
        source = path.read_text(encoding="utf-8")
        if source.count(old) != 1:
            raise SystemExit(f"{file} no longer has exactly one {old!r}")
        path.write_text(source.replace(old, new), encoding="utf-8")
        words = [
            sys.executable,
            "-m",
            "tools.differential",
            "--stop",
            "--circuits",
            str(MOST_CIRCUITS),
            "--families",
            families,
        ]
        done = subprocess.run(
            words,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": os.pathsep.join([folder, str(ROOT / "backends")])},
            capture_output=True,
            text=True,
        )
    return next((line.partition(":")[0] for line in done.stdout.splitlines() if "Traceback" in line), None)


def main() -> int:
    missed = 0
    chosen = {name: mutant for name, mutant in MUTANTS.items() if all(word in name for word in sys.argv[1:])}
    for name, mutant in chosen.items():
        trial = first_wrong_trial(*mutant)
        print(f"{name}: {f'caught by {trial}' if trial else 'MISSED'}", flush=True)
        missed += trial is None
    print(f"{len(chosen) - missed} of {len(chosen)} caught")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())

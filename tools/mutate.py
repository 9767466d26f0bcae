"""Break the core in one way at a time, in a copy, and see that each fault is caught.

The differential run must catch those of the compiler. Those of `verify` must be caught by its own self-check, which
users have too. Those of following and comparing circuits must be caught by dense operators. Words on the command line
pick the faults whose names or files have them.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_CIRCUITS, QUESTIONS = 3000, 1500
PLAIN = "clifford,reversible"
# What is broken: the file under concordant_core, the code, what replaces it, and the families that reach it soonest.
MUTANTS = {
    "a control's label is ignored": ("_proof/direct/moves.py", "(site, basis.axes[value])", "(site, 0)", PLAIN),
    "every label is taken for constant": (
        "_proof/direct/moves.py",
        "if len(labels) == 1 else",
        "if labels else",
        PLAIN,
    ),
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
    "labels that differ are called the same": (
        "_proof/symmetries/diagnosis.py",
        "return answer.same",
        "return True",
        PLAIN,
    ),
    "the active and idle branches are exchanged": (
        "_proof/symmetries/diagnosis.py",
        "self.selector[1] ^ 1 ^ branch",
        "self.selector[1] ^ branch",
        PLAIN,
    ),
    "a witness is not run backwards": ("_proof/symmetries/witnesses.py", "lanes.backward(self.steps)", "pass", PLAIN),
    "discarded labels can prove discord": (
        "_proof/hidden/marginals.py",
        "if not self.register.hidden:",
        "if True:",
        "dynamic,noisy_clifford",
    ),
    "scratch bits are not cleared": (
        "_proof/state/register.py",
        "self.history.steps += reversed(flags.steps)",
        "pass",
        "dynamic,wide,steered",
    ),
    "a measurement leaves the basis as it was": (
        "_proof/steps/measurements.py",
        "register.collapse(site, basis, outcome)",
        "pass",
        "dynamic",
    ),
    "two errors of one channel can both happen": (
        "_proof/state/coins.py",
        "[*fell, *missed]",
        "[*fell, *guards]",
        "noisy_clifford,noisy_qudits",
    ),
    "a channel's basis is chosen for one event alone": (
        "_proof/steps/channels.py",
        "events = span.independent()",
        "events = [each[:1] for each in span.independent()]",
        "noisy_clifford",
    ),
    "a window closes without its permutation": (
        "_carrying/windows/blocks.py",
        "register.emit(found.steps, block.wires)",
        "pass",
        "transpiled",
    ),
    "gates are reordered past a measurement": (
        "_carrying/windows/schedule.py",
        "*(~bit for bit in bits)",
        "*()",
        "dynamic",
    ),
    "postponed gates are carried out in reverse": (
        "_carrying/windows/postponed.py",
        "in group.gates:\n",
        "in group.gates[::-1]:\n",
        "rotations",
    ),
    "a control's old label is used again": (
        "_proof/state/register.py",
        "copy is None or self.written(wire, since)",
        "copy is None",
        "steered",
    ),
    "gates are pulled back without being inverted": (
        "_carrying/pulled_back/backwards.py",
        "self._way.gate(inverse(gate)",
        "self._way.gate((gate)",
        "unseen",
    ),
    "a control goes on past its cut in any basis": (
        "_carrying/pulled_back/backwards.py",
        "controls.get(site) not in self._basis(site).axes",
        "site not in controls",
        "unseen,fourier",
    ),
    "noise keeps every basis on the way back": (
        "_carrying/pulled_back/backwards.py",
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
    "a counter's low bits are taken for constant": (
        "_carrying/steered/accumulators.py",
        "if odd <= ONE:",
        "if True:",
        "fourier",
    ),
    "X does not negate a steered qubit's own phase": (
        "_carrying/steered/paths.py",
        "{frozenset([variable]): -2}",
        "{frozenset([variable]): 0}",
        "fourier,steered",
    ),
    "a superposed control steers as if it were classical": (
        "_carrying/steered/paths.py",
        'or self._register.locals[site].basis.name != "Z"',
        "",
        "fourier",
    ),
    "a tail drops a gate's guards": (
        "_carrying/tail/writer.py",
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
        "_simulator/fixed_point/stores.py",
        "self.data[:, 1] *= -1",
        "pass",
        "tailed",
    ),
    "a tail's shots use one number for every choice": (
        "_simulator/choices.py",
        "_FIRST_COIN + choice",
        "_FIRST_COIN",
        "tailed",
    ),
    "a tail's exact branches lose their scale": (
        "_simulator/exact.py",
        "(1 if line is state else simplest(squared_norm(state[:1])))",
        "1",
        "noisy_clifford,dynamic",
    ),
    "a tail measures in the conjugate basis": (
        "_simulator/fixed_point/matrices.py",
        "-imag.T",
        "imag.T",
        "tailed",
    ),
    "a rounded block's distance is not counted": ("_carrying/rounded/way.py", "self.error += moved", "pass", "rounded"),
    "a rounded block's bound is for its nearest state": (
        "_carrying/rounded/way.py",
        "max(map(distance, near.vectors, new))",
        "min(map(distance, near.vectors, new)) / 2",
        "rounded",
    ),
    "rounded blocks go past the tolerance": (
        "_carrying/rounded/way.py",
        "Fraction(carrier.config.tolerance)",
        "3 * Fraction(carrier.config.tolerance)",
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


# Faults between the circuit and the provers, in the same form. The self-check must notice their false proofs.
FALSE_PROOFS = {
    "claims are keyed by their shortened text": (
        "_verifying/questions/checks.py",
        "in enumerate(wanted.claims)",
        "in {quoted(each.text): (k, each) for k, each in enumerate(wanted.claims)}.values()",
        "measurements,compiled",
    ),
    "the phase counter overflows": ("_networks/phases.py", "if needed <= width or", "if True or", "strays"),
    "the last clean wire has no check": (
        "_verifying/questions/translation.py",
        "clean_checks(wanted.clean,",
        "clean_checks(wanted.clean[:-1],",
        "measurements",
    ),
    "the first claim has no check": (
        "_verifying/questions/translation.py",
        "claim_checks(wanted, self.holders)",
        "claim_checks(wanted, self.holders)[1:]",
        "compiled",
    ),
    "results are taken never to reach a qubit": (
        "_verifying/machines/lowering.py",
        "if self._coins_reach_qubits()",
        "if False",
        "measurements",
    ),
    "what a measurement reads is not kept": (
        "_verifying/machines/lowering.py",
        "if index in self.peeks and after == before:",
        "if False:",
        "measurements",
    ),
    "radians cancel half turns": (
        "_networks/phase_counter.py",
        "2 * turns * most * per_turn + 1",
        "1",
        "phases",
    ),
    "a phase is applied whatever its guard": (
        "_networks/phases.py",
        "both(2 * node or TRUE, condition)",
        "both(2 * node or TRUE, TRUE)",
        "phases",
    ),
    "flips under a long guard are forgotten": (
        "_verifying/proving/unfolding.py",
        "if change != FALSE:",
        "if change != FALSE and len(self._blocks) < 20:",
        "measurements",
    ),
    "a rare term of the phase is dropped": (
        "_verifying/proving/unfolding.py",
        "self.phase.turn(rows[first],",
        "self.phase.turn(network.sample(rows[first]) and rows[first],",
        "phases",
    ),
    "a coin's share of the sign is taken to vanish": (
        "_verifying/proving/proof.py",
        "if trajectory := self._cancel_coins(check):",
        "if sign := self.unfolding.phase.sign:\n"
        "                self.unfolding.phase.sign = {NO_COINS: sign.get(NO_COINS, FALSE)}\n"
        "            if trajectory := None:",
        "measurements,kickmix",
    ),
    "the reference keeps the input": (
        "_verifying/proving/proof.py",
        "{node: int(node in ones) for node in self._inputs.keys() - classical}",
        "{}",
        "phases",
    ),
}

# Faults in following and comparing circuits, in the same form. Some are too rare or too small for the self-check.
WRONG_ANSWERS = {
    "a table's turn is dropped": (
        "_following/blocks.py",
        "add_turns(step.turns,",
        "add_turns(step.turns[:-1],",
        "decomposed",
    ),
    "a variable is released without the referee": (
        "_following/steering.py",
        "if not self._referee.never([*gaps, *others]):",
        "if False:",
        "rare",
    ),
    "a table is narrowed to the rows that samples show": (
        "_following/gates.py",
        "self._referee.never([unseen])",
        "True",
        "rare",
    ),
    "a variable is released though other qubits hold it": (
        "_following/steering.py",
        "if blocks.marks(each.wires) & mark]",
        "if False]",
        "fourier,gadgets",
    ),
    "a measured variable is still summed over": (
        "_verifying/machines/follower.py",
        "blocks.fixed |= blocks.marks(result)",
        "pass",
        "gadgets",
    ),
    "phases are kept after an uneven measurement": (
        "_following/tables.py",
        "step.keeps_phases and is_fair",
        "True",
        "gadgets",
    ),
    "a table's slip is not counted": (
        "_following/blocks.py",
        "self.numbers.slip += step.slip",
        "pass",
        "nudged",
    ),
    "the reference need not meet the assumptions": (
        "_verifying/driver.py",
        "reference=reference_for(self._wanted, self._panel)",
        "reference=frozenset()",
        "assumptions",
    ),
    "the second circuit is not conjugated": (
        "_verifying/comparing/copies.py",
        "(row, entry.conjugate())",
        "(row, entry)",
        "pairs",
    ),
    "the second circuit's ancillas need not be clean": (
        "_verifying/comparing/pairs.py",
        "*sorted(alone), *of_second]",
        "*sorted(alone)]",
        "pairs",
    ),
}


@contextmanager
def broken_copy(file: str, old: str, new: str) -> Iterator[Callable[..., str]]:
    """Gives a function that runs a tool on the copy, and returns what it prints."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("concordant_core", "tests", "tools"):
            shutil.copytree(ROOT / name, Path(folder, name))
        path = Path(folder, "concordant_core", file)
        source = path.read_text(encoding="utf-8")
        if source.count(old) != 1:
            raise SystemExit(f"{file} no longer has exactly one {old!r}")
        path.write_text(source.replace(old, new), encoding="utf-8")
        env = os.environ | {"PYTHONPATH": os.pathsep.join([folder, str(ROOT / "backends")])}

        def run(*words: object) -> str:
            command = [sys.executable, "-m", *map(str, words)]
            return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True).stdout

        yield run


def by_the_differential_run(file: str, old: str, new: str, families: str) -> tuple[bool, str]:
    with broken_copy(file, old, new) as run:
        printed = run("tools.differential", "--stop", "--circuits", MOST_CIRCUITS, "--families", families)
    trial = next((line.partition(":")[0] for line in printed.splitlines() if "Traceback" in line), None)
    return trial is not None, f"first by {trial}"


def by_the_self_check(file: str, old: str, new: str, families: str) -> tuple[bool, str]:
    with broken_copy(file, old, new) as run:
        printed = run("tools.differential_verify", "--questions", QUESTIONS, "--families", families)
    stopped, passed = printed.count(": STOPPED BY THE SELF-CHECK"), printed.count(": FALSE PROOF")
    return stopped > 0, f"the self-check stopped {stopped} of {stopped + passed} false proofs"


def by_dense_operators(file: str, old: str, new: str, families: str) -> tuple[bool, str]:
    with broken_copy(file, old, new) as run:
        printed = run(
            "tools.differential_verify", "--stop", "--jobs", 1, "--questions", QUESTIONS, "--families", families
        )
    trial = next((line for line in printed.splitlines() if line.startswith("trial(")), None)
    return trial is not None, f"first by {trial}"


def main() -> int:
    results = []
    ways = (MUTANTS, by_the_differential_run), (FALSE_PROOFS, by_the_self_check), (WRONG_ANSWERS, by_dense_operators)
    for mutants, attempt in ways:
        for name, mutant in mutants.items():
            if all(word in f"{name} {mutant[0]}" for word in sys.argv[1:]):
                caught, how = attempt(*mutant)
                print(f"{name}: {'caught' if caught else 'MISSED'}, {how}", flush=True)
                results.append(caught)
    print(f"{sum(results)} of {len(results)} caught")
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())

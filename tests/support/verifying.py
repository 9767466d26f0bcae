"""One random question, put to `verify` and to brute force."""

import random

import concordant_core as cc

from . import amplitudes, following, kickmix, questions
from .following import FalseProof, StoppedFalseProof

FAMILIES = [*questions.BLOCKS, "strays", "kickmix", *following.FAMILIES]
PROVERS = [["random", "polynomial", "bdd", "sat"], ["random"], ["polynomial"], ["bdd"], ["sat"]]
# Alone, this prover spends its whole budget on many a sum of angles.
_OPTIONS = {"prover.polynomial": {"terms": 50_000}}
_PHASES = ["R", "HMR", "NEG", "X", "X", "Z", "CZ", "Z_POW", "Z_POW", "CX", "BIT_INVERT", "BIT_STORE0", "BIT_STORE1"]


def trial(family, seed):
    """Returns `verified`, the check that fails, or why it is undecided. Raises if the answer is wrong."""
    if family in following.FAMILIES:
        return following.trial(family, seed)
    rng = random.Random(f"{family} {seed}")
    provers = PROVERS[seed % len(PROVERS)]
    text, initial, asked, faults, runs = _kickmix(rng) if family == "kickmix" else _openqasm(family, rng)
    config = cc.Config(provers=provers, options=_OPTIONS if len(provers) == 1 else {})
    result = cc.verify(cc.loads(text, initial), **asked, config=config)
    story = f"{result}\nbut brute force finds {faults or 'no fault'}, with {provers} and {asked} on\n{text}"
    if result.verified:
        if faults:
            raise FalseProof(story)
        return "verified"
    if found := result.counterexample:
        assert found.fails in faults, story
        if found.fails == "claim" and runs:
            assert any(_shows(found, *run) for run in runs if not _all_hold(asked["claims"], *run)), story
        return f"fails {found.fails}"
    if faults and result.reason.startswith("internal error"):
        raise StoppedFalseProof(story)
    if "used up their budgets" in result.reason:
        return f"undecided by {', '.join(provers)}"
    assert result.reason.startswith(("phases cannot be followed", "the outcomes that can occur are not")), story
    return f"undecided: {result.reason.partition(':')[0]}"


def _all_hold(claims, old, new):
    return all(amplitudes.holds(claim, old, new) for claim in claims)


def _shows(found, old, new):
    """Of the wide registers, brute force has only a few values."""
    pairs = ((found.old, old), (found.new, new))
    return all(shown.get(name, true[name]) == true[name] for shown, true in pairs for name in "atw")


def _openqasm(family, rng):
    design = (
        questions.stray_phase(rng) if family == "strays" else questions.Designer(rng).design(questions.BLOCKS[family])
    )
    brute_force = amplitudes.BruteForce(design)
    claims = (
        questions.claims_about(runs := brute_force.runs(), design, rng) if family not in ("strays", "phases") else []
    )
    wires = [questions.W0, questions.W1, questions.A0]
    # A superposed ancilla has no value to keep where the circuit is compiled.
    clean = rng.sample([w for w in wires if w != questions.W1 or design.ancillas[1] != "-"], rng.randrange(3))
    phase = "any" if family == "compiled" and rng.random() < 0.8 else design.phase
    asked = {"claims": claims, "clean": ",".join(clean), "phase": phase}
    return design.qasm(), design.initial(), asked, brute_force.faults(claims, clean, phase), claims and runs


def _kickmix(rng):
    """Phases under a stack of conditions, mostly followed by their inverses."""
    lines = kickmix.random_lines(rng, 3, 3, rng.randint(1, 7), _PHASES)
    if rng.random() < 0.7:
        lines += [
            line if "Z_POW" not in line else _negated(line) for line in reversed(lines) if "CONDITION" not in line
        ]
    text = "\n".join([*kickmix.registers(a="q0 q1", K="b0"), "R q2", *lines])
    faults = kickmix.BruteForce(text).faults(lambda old, new: new["a"] == old["a"], lambda old, new: 0)
    return text, None, {"claims": ["a == old(a)"]}, faults, None


def _negated(line):
    name, qubit, exponent, *condition = line.split()
    return " ".join([name, qubit, str(-float(exponent)), *condition])

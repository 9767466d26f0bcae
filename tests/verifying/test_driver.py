"""`verify` against brute force on amplitudes, on correct circuits that are broken one instruction at a time."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support.kickmix import BruteForce, built, random_instruction, random_lines, registers

pytest.importorskip("kickmix")
# With no random screening first, the provers must find each fault themselves.
CONFIGS = [cc.Config(), *(cc.Config(provers=[name]) for name in ("polynomial", "bdd", "sat"))]


def gradient(builder, a, b):
    def turn(sign):
        for place, qubit in enumerate(b):
            builder.z_pow(qubit, Fraction(sign << place, 2))

    turn(-1)
    builder.iadd(a, target=b)
    turn(1)


BY_HAND = [
    *registers(a="q0 q1", t="q2", K="b0"),
    *("CCX q0 q1 q3", "CX q3 q2 if b0", "HMR q3 b1", "PUSH_CONDITION if b1", "CCX q0 q1 q3", "Z q3", "HMR q3 b1"),
    *("BIT_STORE0 b2", "BIT_INVERT b2 if b1", "CZ q0 q1 if b2", "POP_CONDITION", "X q3", "HMR q3 b1", "NEG if b1"),
]
# The text, and the claim and the phase, each as `verify` takes it and as a function of the old and new registers.
CORRECT = {
    "adder": (
        lambda: built(lambda builder, a, b: builder.iadd(a, target=b), a=3, b=3),
        ("b == (old(b) + old(a)) % 8", lambda old, new: new["b"] == (old["b"] + old["a"]) % 8),
        ("0", lambda old, new: 0),
    ),
    "classical adder": (
        lambda: built(lambda builder, a, b: builder.iadd(a, target=b), A=3, b=3),
        ("b == (old(b) + A) % 8", lambda old, new: new["b"] == (old["b"] + new["A"]) % 8),
        ("0", lambda old, new: 0),
    ),
    "comparison": (
        lambda: built(lambda builder, a, b, t: builder.flip_if_less_than(a, b, target=t[0]), a=2, b=2, t=1),
        ("t == old(t) ^ (a < b)", lambda old, new: new["t"] == old["t"] ^ (new["a"] < new["b"])),
        ("0", lambda old, new: 0),
    ),
    "gradient": (
        lambda: built(gradient, a=2, b=2),
        ("a == old(a)", lambda old, new: new["a"] == old["a"]),
        ("old(a) / 2", lambda old, new: old["a"] / 2),
    ),
    "conditions": (
        lambda: "\n".join(BY_HAND),
        ("t == old(t) ^ (a == 3 and K)", lambda old, new: new["t"] == old["t"] ^ (new["a"] == 3 and new["K"])),
        ("0", lambda old, new: 0),
    ),
}


def compare(text, claim, phase, config):
    """Returns the check that fails, once `verify` and brute force agree."""
    faults = BruteForce(text).faults(claim[1], phase[1])
    result = cc.verify(cc.loads(text), claim[0], phase=phase[0], config=config)
    first = next((fault for fault in ("claim", "clean", "phase") if fault in faults), None)
    assert (result.verified, result.counterexample and result.counterexample.fails) == (not faults, first), text
    if first == "claim":
        assert not claim[1](result.counterexample.old, result.counterexample.new)
    return first


@pytest.mark.parametrize("name", CORRECT)
def test_a_circuit_with_one_instruction_broken(name):
    make, claim, phase = CORRECT[name]
    lines, rng, seen = make().splitlines(), random.Random(name), Counter()
    assert [compare("\n".join(lines), claim, phase, config) for config in CONFIGS] == [None] * len(CONFIGS)
    qubits = BruteForce("\n".join(lines)).size
    for place, line in enumerate(lines):
        if "REGISTER" not in line and "INFO_TAG" not in line:
            other = random_instruction(rng, qubits, 3)
            for change in ([], [other], [line, other], [line, line]):
                seen[
                    compare("\n".join(lines[:place] + change + lines[place + 1 :]), claim, phase, rng.choice(CONFIGS))
                ] += 1
    assert seen.keys() >= {None, "claim", "phase"}


def test_random_circuits():
    """Few instructions change a qubit, so that many of the circuits are right."""
    names = ["R", "HMR", "HMR", "NEG", "Z", "CZ", "Z_POW", "CX", "CCX", "BIT_INVERT", "BIT_STORE0", "BIT_STORE1"]
    seen = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        text = "\n".join([*registers(a="q0 b0"), "R q3", *random_lines(rng, 4, 3, rng.randint(1, 9), names)])
        seen[compare(text, ("1", lambda old, new: True), ("0", lambda old, new: 0), rng.choice(CONFIGS))] += 1
    assert min(seen[None], seen["clean"], seen["phase"]) > 5

"""The contracts of samplers and executors."""

from __future__ import annotations

import pickle
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np

from concordant_core._config.config import Config
from concordant_core._config.hooks import Backend
from concordant_core._labels.columns import NOT_A, NOT_B, XOR
from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step
from concordant_core._numbers.exact import Real
from concordant_core._numbers.sums.phases import square_root
from concordant_core._program.batches import spelt_out
from concordant_core._program.jobs import make_job
from concordant_core._program.plans import ASSIGN, COIN, Plan, extra_of
from concordant_core._program.randomness import random_words
from concordant_core._sampling.assembling import make_plan
from concordant_core.testing._contract import Subject


def _plan(rng: random.Random, wires: int) -> Plan:
    biases: list[Real] = [
        Fraction(0),
        Fraction(1),
        Fraction(1, 2),
        Fraction(3, 8),
        Fraction(1, 3),
        square_root(Fraction(1, 2)),
    ]
    history = History((1 - bias, bias) for bias in [biases[-1], *rng.choices(biases, k=wires - 1)])
    for _ in range(3 * wires):
        target, *controls = rng.sample(range(wires), rng.randint(1, min(wires, 5)))
        history.steps.append(Step((target,), NOT, tuple(controls), tuple(rng.randrange(2) for _ in controls)))
    return make_plan(history, range(wires))


def _noisy_plan() -> Plan:
    """Rare coins, in batches of several sizes."""
    history = History([(Fraction(127, 128), Fraction(1, 128))] * 12 + [(Fraction(1023, 1024), Fraction(1, 1024))] * 112)
    history.noisy = True
    return make_plan(history, range(len(history.dims)))


def _one_word(plan: Plan, key: int, word: int) -> list[bytes]:
    """64 shots, straight from the description of a plan."""
    rows, full, (table, lengths, _) = [0] * plan.rows, 2**64 - 1, plan.digits
    for code, target, a, b in plan.instructions.tolist():
        if code == XOR:
            rows[target] ^= rows[a]
        elif code == COIN:
            rows[target], undecided = 0, full
            for round_, digit in enumerate(table[a, : lengths[a]].tolist()):
                drawn = int(random_words(key, b, round_, np.array([word], np.uint64))[0])
                rows[target] |= undecided & ~drawn * digit
                undecided &= drawn if digit else ~drawn
        else:
            both = (rows[a] ^ full * bool(code & NOT_A)) & (rows[b] ^ full * bool(code & NOT_B))
            rows[target] = both if code & ASSIGN else rows[target] ^ both
    outputs = [
        rows[row] ^ full * negated for row, negated in zip(plan.outputs.tolist(), plan.negated.tolist(), strict=True)
    ]
    shots = (sum((row >> lane & 1) << k for k, row in enumerate(outputs)) for lane in range(64))
    return [shot.to_bytes(plan.shot_bytes, "little") for shot in shots]


def check_sampler(backend: str | Backend, config: Config | None = None) -> None:
    """Check the sampler's bits against a word-by-word reading of the plan, and that it never rounds a bias.

    Batches and `count_values` are checked too, if the sampler has them.
    """
    subject, rng = Subject("sampler", backend, config), random.Random(0)
    sampler = pickle.loads(pickle.dumps(subject.create()))
    for wires, first, words in ((1, 0, 1), (5, 3, 9), (8, 2**40, 2), (64, 0, 3), (70, 5, 300), (131, 1, 17)):
        plan, key = _plan(rng, wires), rng.getrandbits(64)
        shots = sampler.run(plan, key, first, words)
        shape = (64 * words, plan.shot_bytes)
        subject.require(
            shots is not None and shots.shape == shape and shots.dtype == np.uint8,
            f"run must give bytes of shape {shape}",
        )
        for word in {0, words // 2, words - 1}:
            found = [shot.tobytes() for shot in shots[64 * word : 64 * word + 64]]
            subject.require(
                found == _one_word(plan, key, first + word),
                f"its bits differ from the plan's in word {first + word}, on {wires} wires",
            )
    shallow = replace(_plan(rng, 1), depth=2)
    subject.require(
        sampler.run(shallow, 1, 0, 4) is None, "run must give None when a coin runs out of digits, not round it"
    )
    if extra_of(sampler, "draws_batches"):
        plan = _noisy_plan()
        subject.require(
            np.array_equal(sampler.run(plan, 1, 3, 2000), sampler.run(spelt_out(plan), 1, 3, 2000)),
            "its batches must give the same bits as their plain instructions",
        )
    for wires in (1, 6) if extra_of(sampler, "count_values") else ():
        plan = _plan(rng, wires)
        counts = np.bincount(sampler.run(plan, 1, 3, 21)[:, 0], minlength=1 << wires)
        subject.require(
            np.array_equal(sampler.count_values(plan, 1, 3, 21), counts), "count_values must count the shots of run"
        )


def check_executor(backend: str | Backend, config: Config | None = None) -> None:
    """Check that the executor's shots and counts equal the local ones."""
    subject, rng = Subject("executor", backend, config), random.Random(0)
    executor = subject.create()
    for wires, shots in ((3, 0), (5, 300_001), (70, 1000)):
        job = make_job(_plan(rng, wires), subject.config.replace(sampler="numpy"), shots, 7, 1)
        found, wanted = (
            b"".join(chunk.tobytes() for chunk in chunks)
            for chunks in (executor.chunks(job, shots), job.chunks(0, shots))
        )
        subject.require(found == wanted, f"chunks must give the job's {shots} shots in order")
        subject.require(
            dict(executor.count(job, shots)) == dict(job.count(0, shots)),
            f"count must equal the job's for {shots} shots",
        )

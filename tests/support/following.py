"""One random question about a circuit with superpositions, put to `verify` and to dense operators."""

import random
import re
from unittest import mock

import concordant_core as cc
from concordant_core._following.habits import QUICK_HABITS, SLOW_HABITS, Habit
from concordant_core._verifying import driver

from . import asking, decomposed, pairing, superposed
from .distances import Distances, Question
from .kraus import NOISE
from .sketches import KEY

_FOURIER = [superposed.fourier_adder, superposed.steered, superposed.dense_block]
_ANY = [decomposed.reversible, decomposed.reversible, *_FOURIER, superposed.measured, superposed.qudits]


def _single(*makers):
    return lambda rng: asking.half_spoilt(rng, asking.about(rng, rng.choice(makers)(rng)))


def _nudged(rng):
    if rng.random() < 0.3:
        first, second = pairing.superposing(rng)
        return asking.nearly(rng, Question(first, against=second))
    return asking.nearly(rng, asking.about(rng, rng.choice(_ANY[:-1])(rng)))


FAMILIES = {
    "decomposed": _single(decomposed.reversible),
    "fourier": _single(*_FOURIER, *_FOURIER[:2], superposed.cancelling),
    "qudits": _single(superposed.qudits),
    "gadgets": _single(superposed.measured),
    "assumptions": lambda rng: asking.assuming(rng, rng.choice(_ANY)(rng)),
    "nudged": _nudged,
    "rare": lambda rng: asking.keyed(rng, rng.choice([*_ANY, *_FOURIER[:2]])(rng)),
    "pairs": pairing.pair,
}


class FalseProof(AssertionError):
    pass


class StoppedFalseProof(AssertionError):
    """Every check was proved of a faulty circuit, and the self-check noticed."""


def case(family, seed):
    """The arguments of `answer`. Two in three go without the self-check, which could hide a wrong translation."""
    rng = random.Random(f"{family} {seed}")
    question = FAMILIES[family](rng)
    # A narrow window leaves some circuits to the search and to the compiler.
    config = {
        "tolerance": rng.choice([1e-9, 1e-4, 1e-4 if family == "nudged" else 1e-9]),
        "window": 1 if rng.random() < 0.08 else 6,
    }
    # The first habit settles most small circuits, so the others are reached only if they are tried alone.
    return (
        question,
        config,
        rng.choice([*QUICK_HABITS[1:], *SLOW_HABITS]) if rng.random() < 0.5 else None,
        seed % 3 == 0,
    )


def trial(family, seed):
    return answer(*case(family, seed))


def _following_by(habit):
    def follower(*arguments, real=driver.Follower):
        return real(*(habit if habit and isinstance(each, Habit) else each for each in arguments))

    return mock.patch.object(driver, "Follower", follower)


def answer(question, config, habit, self_check):
    """Returns `verified`, the check that fails, or why it is undecided. Raises, with a script, if that is wrong."""
    asked = {key: vars(question)[key] for key in ("claims", "assume", "clean", "phase")} | {"self_check": self_check}
    other, truth = question.against, Distances(question)
    script = [other.source(), "other = circuit"] if other else ["other = None"]
    script += [question.sketch.widened().source(), f"config = cc.Config(**{config})"]
    script = "\n".join([*script, f"result = cc.verify(circuit, against=other, config=config, **{asked})"])
    how = f"with {habit or 'all habits'} on\n{script}"
    try:
        with _following_by(habit):
            exec(script, names := {"cc": cc})
    except Exception as error:
        if not truth.olds and isinstance(error, cc.InputError) and "no input meets" in str(error):
            return "no input"
        raise AssertionError(f"{error!r}, {how}") from error
    assert truth.olds, f"no input meets the assumptions of\n{script}"
    result, gaps = names["result"], {check: float(each.max()) for check, each in truth.gaps.items()}
    return _judged(result, truth, f"{result}\nbut the dense distances are {gaps}, {how}")


def _judged(result, truth, story):
    worst = max(each.max() for each in truth.gaps.values())
    if result.verified and worst > (result.rounding or 0) + NOISE:
        raise FalseProof(story)
    count = sum(2**KEY - 1 if old.get("key") == 0 else 1 for old in truth.olds)
    assert result.verified is None or result.inputs == count, f"{result.inputs} inputs, not {count}: {story}"
    if result.verified:
        return "verified" + ", rounded" * bool(result.rounding)
    if found := result.counterexample:
        shown = {name: x == 2**KEY - 1 if name == "key" else x for name, x in found.old.items()}
        places = [k for k, old in enumerate(truth.olds) if all(shown.get(name, x) == x for name, x in old.items())]
        assert found.fails in truth.gaps, story
        assert any(truth.gap_at(found.fails, place) > NOISE for place in places), f"false counter-example: {story}"
        return f"fails {found.fails}"
    if "internal error" in result.reason:
        raise (StoppedFalseProof if worst > NOISE else AssertionError)(story)
    # Only where a superposition is left may a prover find a run that is none of the circuit's.
    is_exact = "phase" in truth.gaps and "cannot be followed" not in result.reason
    assert not (is_exact and "did not confirm" in result.reason), story
    reason = re.sub(r"((line|gate) [\d,]+|\w+\[\d+\]|\d+)( of the other circuit)?", "_", result.reason)
    return f"undecided though {'wrong' if worst > NOISE else 'right'}: {reason[:110]}"

"""One random circuit under one config, held against the dense reference."""

import random
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import concordant_core as cc
from concordant_core._carrying import driver, routes
from concordant_core._carrying.chain import Link
from concordant_core._sampling import tails
from tests.support import circuits, deep_circuits, dense, evidence

DECLINES = cc.DiscordError, cc.UndecidedError, cc.LimitError
FAMILIES = circuits.FAMILIES | deep_circuits.FAMILIES
# What floating point may be off by in the reference.
SLACK = 1e-11


class Decline(NamedTuple):
    """It is `forced` if the default settings do answer, so that the random config's small limits were the cause."""

    cause: str
    forced: bool


def random_config(rng):
    diagnosers = ["eastin", "affine", "exhaustive", "sat"]
    counters = ["enumerate", "affine", "walsh", "contract", "sweep", "bdd"]
    return cc.Config(
        field=rng.choice(["flint", "flint", "sympy"]),
        algebraic=rng.choice(["interval", "companion"]),
        finder=rng.choice(["slices", "lbf"]),
        diagnosers=rng.choice([diagnosers, diagnosers, rng.sample(diagnosers, rng.randint(1, 2)), ["sat"]]),
        counters=rng.sample(counters, len(counters)),
        sampler=rng.choice(["numpy", "numba"]),
        window=rng.choice([cc.Config().window] * 3 + [3, 2, 1]),
        trust_promise=rng.random() < 0.08,
        # With little work allowed, even these small windows postpone their gates.
        limits=cc.Limits(
            promise_dimension=4,
            finder_dimension=rng.choice([128, 128, 128, 8]),
            field_degree=32,
            terms=512,
            window_work=rng.choice([10**6, 2000, 200]),
            exact_work=rng.choice([10**6, 10**5, 10**5]),
        ),
    )


def trial(family, seed, config=None, forcing=True):
    """Raises `AssertionError` on a wrong answer. Returns the verdict, and a `Decline` if no outcomes were given.

    With `forcing`, the outcomes are checked three more times, by routes that a small circuit would not take.
    """
    rng = random.Random(f"{family} {seed}")
    spec = FAMILIES[family](rng)
    config = config or random_config(rng)
    if family == "rounded":
        config = config.replace(tolerance=deep_circuits.TOLERANCE)
    reference = dense.Dense(spec)
    first = reference.run()
    if first is not None and config.trust_promise:
        config = config.replace(trust_promise=False)
    circuit = circuits.load(spec)
    report = cc.check(circuit, config)
    # An angle of pi/2^40 makes discord too faint for floating point to see, or to recheck.
    faint = "2^40" in str(spec["gates"]) or family == "rounded"
    if report.verdict == "undecided":
        assert first is None or first >= report.gate, f"discord at gate {first} was passed over"
    elif not faint or report.gate is None or (first is not None and first < report.gate):
        assert report.gate == first, f"the verdict is {report.verdict} at {report.gate}, and the reference says {first}"
    if report.verdict == "discordant" and "bits" not in spec and not faint:
        evidence.recheck(spec, report.to_json())
    try:
        program = cc.compile(circuit, config)
        assert (program.report.verdict, program.report.gate) == (report.verdict, report.gate)
        _check_outcomes(rng, program, reference, config)
    except DECLINES as error:
        return report.verdict, _with_defaults(rng, circuit, reference, error)
    # The first route reaches the end of most small circuits, so the later ones are made to try.
    if forcing and report.gate is not None:
        with suppress(*DECLINES), only_route(rng.choice(routes.LATER_ROUTES + routes.LAST_ROUTES)):
            _check_outcomes(rng, cc.compile(circuit, config), reference, config)
        with suppress(*DECLINES), only_tail(listed=rng.random() < 0.5):
            _check_outcomes(rng, cc.compile(circuit, config), reference, config)
        with suppress(*DECLINES), only_steered_tail(rng.choice(routes.STEERED_TAILS), listed=rng.random() < 0.5):
            _check_outcomes(rng, cc.compile(circuit, config), reference, config)
    return report.verdict, None


def _with_defaults(rng, circuit, reference, error):
    try:
        _check_outcomes(rng, cc.compile(circuit, cc.Config()), reference, cc.Config())
    except DECLINES as again:
        return Decline(_cause(again), forced=False)
    return Decline(_cause(error), forced=True)


def _cause(error):
    declined = getattr(getattr(error, "report", None), "declined", None)
    return declined["reason"] if declined else str(error)


def only_tail(listed=True):
    """Unless its outcomes are `listed`, each shot follows its own branch."""
    stack = ExitStack()
    stack.enter_context(mock.patch.object(driver, "WINDOWS", [Link]))
    stack.enter_context(mock.patch.multiple(routes, LATER_ROUTES=(), STEERED_TAILS=(), LAST_ROUTES=()))
    stack.enter_context(mock.patch.object(tails, "_TABLE_WORK", tails._TABLE_WORK if listed else -1))
    return stack


def only_steered_tail(rewrite, listed=True):
    stack = only_tail(listed)
    stack.enter_context(mock.patch.object(routes, "STEERED_TAILS", (rewrite,)))
    stack.enter_context(mock.patch.object(routes.Routes, "_tail", None))
    return stack


def only_route(route):
    stack = ExitStack()
    stack.enter_context(mock.patch.object(driver, "WINDOWS", [Link]))
    stack.enter_context(mock.patch.object(routes, "LATER_ROUTES", (route,)))
    return stack


def _check_outcomes(rng, program, reference, config):
    expected, law = reference.distribution(), program.probabilities(digits=15)
    rounding = program.report.rounding["total_variation"] if program.report.rounding else 0
    assert rounding <= config.tolerance * 1.01
    distance = sum(abs(float(law.get(o, 0)) - expected.get(o, 0)) for o in law.keys() | expected.keys()) / 2
    assert distance <= rounding + SLACK, (law, expected)
    for outcome, value in law.items():
        _check_value(value, expected.get(outcome, 0), rounding)
    counts = program.counts(3000, seed=1)
    dense.assert_sampled_from(counts, law if rounding else expected)
    if rng.random() < 0.2:
        with tempfile.TemporaryDirectory() as folder:
            program.save(Path(folder, "program.json"))
            again = cc.load_program(Path(folder, "program.json"), config)
        assert again.counts(3000, seed=1) == counts
        assert again.report.rounding == program.report.rounding
        dense.assert_close(again.probabilities(digits=15), {o: float(value) for o, value in law.items()}, 1e-14)
    outcome = rng.choice(sorted(expected))
    _check_value(one := program.probability(outcome, digits=15), expected[outcome], rounding)
    if not any(isinstance(value, cc.Bounds) for value in (one, *law.values())):
        assert one == law.get(outcome, 0)
        with suppress(cc.LimitError):
            assert sum(law.values()) == 1
    paulis = {q: rng.choice("XYZZ") for q, d in enumerate(reference.dims) if d == 2 and rng.random() < 0.7}
    # An observable may be compiled anew, with a rounding of its own.
    _check_value(program.expectation(paulis, digits=15), reference.expectation(paulis), None)


def _check_value(value, expected, rounding):
    if isinstance(value, cc.Bounds):
        assert value.low - SLACK <= expected <= value.high + SLACK, (value, expected)
        assert rounding is None or value.high - value.low <= 1e-15 + 2 * rounding
    else:
        assert not rounding, "a value that rests on a rounded block is called exact"
        assert abs(float(value) - expected) < SLACK, (value, expected)

"""One random circuit under one config, held against the dense reference."""

import random
import tempfile
from contextlib import suppress
from pathlib import Path
from unittest import mock

import concordant_core as cc
from concordant_core._carrying import routes
from concordant_core._carrying.links import Link
from tests.support import circuits, dense, evidence

DECLINES = cc.DiscordError, cc.UndecidedError, cc.LimitError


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
        window=rng.choice([6, 6, 6, 3, 2, 1]),
        trust_promise=rng.random() < 0.08,
        # With little work allowed, even these small windows postpone their gates.
        limits=cc.Limits(
            promise_dimension=4,
            finder_dimension=rng.choice([128, 128, 128, 8]),
            field_degree=32,
            terms=512,
            window_work=rng.choice([10**6, 2000, 200]),
        ),
    )


def trial(family, seed, config=None):
    """Raises `AssertionError` on a wrong answer. Returns the verdict, and whether the outcomes were given."""
    rng = random.Random(f"{family} {seed}")
    spec = circuits.FAMILIES[family](rng)
    config = config or random_config(rng)
    reference = dense.Dense(spec)
    first = reference.run()
    if first is not None and config.trust_promise:
        config = config.replace(trust_promise=False)
    circuit = circuits.load(spec)
    report = cc.check(circuit, config)
    # An angle of pi/2^40 makes discord too faint for floating point to see, or to recheck.
    faint = "2^40" in str(spec["gates"])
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
    except DECLINES:
        return report.verdict, False
    # The first route reaches the end of most small circuits, so the later ones are made to try.
    if report.gate is not None:
        with suppress(*DECLINES), only_route(rng.choice(routes.LATER_ROUTES)):
            _check_outcomes(rng, cc.compile(circuit, config), reference, config)
    return report.verdict, True


def only_route(route):
    return mock.patch.multiple(routes, WINDOWS=(Link,), LATER_ROUTES=(route,))


def _check_outcomes(rng, program, reference, config):
    # Samples come first, because they are given also where exact values are too long.
    expected = reference.distribution()
    counts = program.counts(3000, seed=1)
    dense.assert_sampled_from(counts, expected)
    again = None
    if rng.random() < 0.2:
        with tempfile.TemporaryDirectory() as folder:
            program.save(Path(folder, "program.json"))
            again = cc.load_program(Path(folder, "program.json"), config)
        assert again.counts(3000, seed=1) == counts
    exact = program.probabilities()
    dense.assert_close(exact, expected)
    assert sum(exact.values()) == 1
    outcome = rng.choice(sorted(expected))
    assert program.probability(outcome) == exact.get(outcome, 0)
    paulis = {q: rng.choice("XYZZ") for q, d in enumerate(reference.dims) if d == 2 and rng.random() < 0.7}
    assert abs(float(program.expectation(paulis)) - reference.expectation(paulis)) < 1e-10
    assert again is None or again.probabilities() == exact

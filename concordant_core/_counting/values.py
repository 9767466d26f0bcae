"""Exact values, or else proved digits of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple, TypeAlias

from concordant_core._base.errors import InputError, LimitError, LongNumberError, UndecidedError
from concordant_core._circuit.quantum.states import whole
from concordant_core._config.config import Config
from concordant_core._counting.answers import Answers
from concordant_core._labels.digits import Labels
from concordant_core._numbers.bounds import Bounds
from concordant_core._numbers.effort import metered
from concordant_core._numbers.exact import Real, simplest
from concordant_core._program.state import FinalState
from concordant_core._program.tail_state import TailState

Value: TypeAlias = Real | Bounds
# Some values, and the probability of their condition if they have one.
Asked: TypeAlias = tuple[Mapping[Labels, Real], Real | None]
# Errors take up some bits, and a rare condition takes more. The bounds are rounded outwards to a few more digits.
_SPARE_BITS, _ATTEMPTS, _SPARE_DIGITS, _MOST_DIGITS = 48, 4, 2, 1000
# Those who ask for exact values only will wait this much longer for them.
_PATIENT = 16


class Wanted(NamedTuple):
    """The values lie from `least` to `most`, and a change of the state moves them by that span times its distance."""

    ask: Callable[[Answers], Asked]
    least: int = 0
    most: int = 1


class NeverError(Exception):
    """The condition has probability 0."""


def values_of(state: FinalState, config: Config, wanted: Wanted, digits: int | None) -> Mapping[Labels, Value]:
    """With no `digits`, a value whose exact form is too long is a `LongNumberError`."""
    if digits is not None and not 1 <= whole(digits, "the number of digits") <= _MOST_DIGITS:
        raise InputError(f"the number of digits must be from 1 to {_MOST_DIGITS}")
    if digits is None:
        if state.error:
            raise UndecidedError("ask for proved digits with digits=15: the angles are rounded, so no value is exact")
        # A tail has no other limit on the number of its branches.
        with metered(_PATIENT * config.limits.exact_work) if isinstance(state, TailState) else nullcontext():
            return _exact(state, config, wanted)
    if not state.error:
        # Counters get further with the rational coins that stand in for irrational ones.
        rational = all(isinstance(p, Fraction) for each in state.history.inputs for p in each)
        setbacks = (LongNumberError,) if rational else (LimitError, UndecidedError)
        with suppress(*setbacks), metered(config.limits.exact_work):
            return _exact(state, config, wanted)
    return _bounded(state, config, wanted, digits)


def _exact(state: FinalState, config: Config, wanted: Wanted) -> Mapping[Labels, Real]:
    found, total = wanted.ask(_exact_answers(state, config))
    if total is None:
        return found
    if not total:
        raise NeverError
    return {key: simplest(value / total) for key, value in found.items()}


def _bounded(state: FinalState, config: Config, wanted: Wanted, digits: int) -> dict[Labels, Bounds]:
    for attempt in range(_ATTEMPTS):
        answers = _near_answers(state, config, (digits * 10 // 3 + _SPARE_BITS) << attempt)
        found, total = wanted.ask(answers)
        # A ratio of probabilities has the errors of both.
        spread = Fraction(1) if total is None else total and 2 / total
        assert isinstance(spread, Fraction)
        if spread and 4 * spread * answers.error * 10**digits <= 1:
            error = spread * (answers.error + state.error * (wanted.most - wanted.least))
            scale = 10 ** (digits + _SPARE_DIGITS)
            return {key: _around(value / (total or 1), error, wanted, scale) for key, value in found.items()}
    raise UndecidedError("the condition cannot be told from one that never holds, since its probability is not exact")


def _exact_answers(state: FinalState, config: Config) -> Answers:
    if not isinstance(state, TailState):
        return Answers(state, config)
    from concordant_core._counting.tails import TailAnswers

    return TailAnswers(state, config)


def _near_answers(state: FinalState, config: Config, bits: int) -> Answers:
    """They work to about this many bits."""
    from concordant_core._counting.near import NearAnswers
    from concordant_core._counting.tails import NearTailAnswers

    return NearTailAnswers(state, config, bits) if isinstance(state, TailState) else NearAnswers(state, config, bits)


def _around(value: Real, error: Fraction, wanted: Wanted, scale: int) -> Bounds:
    assert isinstance(value, Fraction)
    centre, reach = floor(value * scale), ceil(error * scale)
    low, high = max(centre - reach, wanted.least * scale), min(centre + reach + 1, wanted.most * scale)
    return Bounds(Fraction(low, scale), Fraction(high, scale), min(max(float(value), low / scale), high / scale))

"""`concordant probs`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Mapping
from dataclasses import asdict, replace
from fractions import Fraction
from math import inf, nextafter
from typing import Any

from concordant_core._api.program import Program, mean_of
from concordant_core._api.questions import Question
from concordant_core._cli import terminal
from concordant_core._cli.asking import (
    CONFIDENCE,
    Labelling,
    about,
    asked,
    event_json,
    event_line,
    interval,
    refuse_with,
)
from concordant_core._cli.inputs import get_program, make_config
from concordant_core._cli.telling import remark
from concordant_core._display.numbers import exact_decimal, shortened, with_decimal_angles
from concordant_core._display.words import answered
from concordant_core._numbers.bounds import Bounds
from concordant_core._numbers.exact import Real, text
from concordant_core._program.outcomes import parse_outcome

_CHART_ROWS, _CHART_TEXT = 64, 30
_FLOAT_DIGITS = 15


def _entry(value: Real | Bounds, digits: int) -> dict[str, Any]:
    if not isinstance(value, Bounds):
        return {"exact": text(value), "value": float(value)}
    if digits > _FLOAT_DIGITS:
        # As text, because readers of JSON round long numbers.
        return {"exact": None, "value": value.value, "low": exact_decimal(value.low), "high": exact_decimal(value.high)}
    return {"exact": None, "value": value.value, "low": _float(value.low, -inf), "high": _float(value.high, inf)}


def _float(end: Fraction, outwards: float) -> float:
    """One step further out, so that both the float and the decimal that it prints as are still bounds."""
    return float(end) if end.denominator == 1 else nextafter(float(end), outwards)


def _written(entry: Mapping[str, Any]) -> str:
    return str(entry["exact"] or "from {low} to {high}".format(**entry))


def run(args: Namespace) -> int:
    refuse_with(args, "observable", "names its own qudits and is exact", "bits", "estimate", "event", "given", "values")
    refuse_with(args, "event", "names its own digits", "bits", "outcome", "values")
    program = get_program(args, config := make_config(args))
    report = program.report
    with about(program):
        if args.observable is not None:
            mean, notes = mean_of(program, args.observable, args.digits)
            report = replace(report, notes=(*report.notes, *notes))
            found: dict[str, Any] = {"expectation": _entry(mean, args.digits)}
        elif args.event is not None:
            found = _event(asked(program, args), args)
        else:
            found = _outcomes(program, asked(program, args), args)
    values = _values_in(found)
    answers = "the values are" if args.estimate is None else "the estimates come from shots that are"
    bounded = any(entry["exact"] is None for entry in values)
    remark(report, answered(report, answers, config.trust_promise, bounded), args.verbose)
    cut_short = not args.json and _make_readable(values)
    if report.sampled:
        _mark_assumed(values, args.json)
    if args.json:
        terminal.say_json({**report.to_json(), **found})
    else:
        _show(found)
    if cut_short:
        terminal.warn("Long exact values are shortened here. A pipe, a file or --json has them whole.")
    return 0


def _values_in(found: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The entries that are exact or have proved bounds, which leaves out estimates."""
    entries = [found.get("expectation", {}), found.get("event", {}), *found.get("probabilities", {}).values()]
    return [entry for entry in entries if "exact" in entry]


def _make_readable(values: list[dict[str, Any]]) -> bool:
    """Angles become decimals, and a terminal gets long values shortened. Returns whether any was."""
    cut_short, at_terminal = False, sys.stdout.isatty()
    for entry in values:
        if entry["exact"]:
            whole = with_decimal_angles(entry["exact"])
            entry["exact"] = shortened(whole) if at_terminal else whole
            cut_short |= entry["exact"] != whole
    return cut_short


def _mark_assumed(values: list[dict[str, Any]], for_json: bool) -> None:
    """A value that rests on a sampled symmetry is the program's, and need not be the circuit's."""
    for entry in values:
        written = _written(entry)
        for bound in ("low", "high"):
            entry.pop(bound, None)
        entry.update({"exact": None, "assumed": written} if for_json else {"exact": f"{written} (assumed)"})


def _event(question: Question, args: Namespace) -> dict[str, Any]:
    if args.estimate is None:
        return {"event": _entry(question.event_probability(args.digits), args.digits)}
    job = question.job(args.estimate, args.seed, 1)
    return event_json(
        question.event_estimate(question.counts(job, args.estimate, None), job, args.estimate, CONFIDENCE)
    )


def _outcomes(program: Program, question: Question, args: Namespace) -> dict[str, Any]:
    labelling, outcome = Labelling(program, question, args), None
    if args.outcome is not None:
        order, joiner = -1 if args.bit_order == "qiskit" else 1, question.joiner
        outcome = joiner.join(map(str, parse_outcome(args.outcome, question.dims[::order], joiner)[::order]))
    if args.estimate is None:
        digits = args.digits
        law = question.probabilities(digits) if outcome is None else {outcome: question.probability(outcome, digits)}
        return {"probabilities": labelling.table({o: _entry(p, digits) for o, p in law.items()})}
    job = question.job(args.estimate, args.seed, 1)
    counts = question.counts(job, args.estimate, None)
    kept = sum(counts.values())
    found = question.estimates(counts, args.estimate, CONFIDENCE, counts if outcome is None else [outcome])
    named = labelling.table({o: asdict(estimate) for o, estimate in found.items()})
    return {"estimates": named, "confidence": CONFIDENCE, "shots": args.estimate, "kept": kept, "seed": job.seed}


def _show(found: Mapping[str, Any]) -> None:
    if "seed" in found:
        shots = f"{found['shots']:,} shots"
        if found.get("kept", found["shots"]) != found["shots"]:
            shots = f"{found['kept']:,} of {shots}"
        terminal.warn(f"These are estimates from {shots} (seed {found['seed']}), with 95% intervals.")
    if one := found.get("expectation") or found.get("event"):
        terminal.say(event_line(one) if "hits" in one else f"{one['value']!r} {_written(one)}")
    elif "estimates" in found:
        for outcome, estimate in found["estimates"].items():
            terminal.say(f"{outcome} {interval(estimate)}")
    else:
        rows = [(outcome, _written(p), p["value"]) for outcome, p in found["probabilities"].items()]
        if (
            sys.stdout.isatty()
            and len(rows) <= _CHART_ROWS
            and all(len(o + exact) <= _CHART_TEXT for o, exact, _ in rows)
        ):
            terminal.say(terminal.bar_chart(rows))
        else:
            terminal.say("\n".join(f"{outcome} {value!r} {exact}" for outcome, exact, value in rows))

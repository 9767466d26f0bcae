"""`concordant probs`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from concordant_core._api.program import Program
from concordant_core._circuit.selections import select
from concordant_core._cli import terminal
from concordant_core._cli.check import remarks
from concordant_core._cli.inputs import get_program, make_config
from concordant_core._cli.sample import renamer
from concordant_core._counting.estimates import estimates, wilson
from concordant_core._errors import InputError, UndecidedError
from concordant_core._numbers.exact import Real, text
from concordant_core._program.jobs import new_seed
from concordant_core._program.outcomes import parse_outcome, separator

_CONFIDENCE, _CHART_ROWS, _CHART_TEXT = 0.95, 64, 30


def _positions(spec: str, names: Sequence[str]) -> list[int]:
    known: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        known.setdefault(name.partition("[")[0], []).append(position)
    return select(spec, len(names), known | {name: [k] for k, name in enumerate(names)}, "position")


def _entry(value: Real) -> dict[str, Any]:
    return {"exact": text(value), "value": float(value)}


def run(args: Namespace) -> int:
    program = get_program(args, make_config(args))
    bits = None if args.bits is None else _positions(args.bits, program.names)
    rename = renamer(program, args.bit_order, None if bits is None else [len(bits)])
    outcome, joiner = None, separator(program.dims)
    if args.outcome is not None:
        dims = [program.dims[k] for k in program._positions(bits)]
        order = -1 if args.bit_order == "qiskit" else 1
        outcome = joiner.join(map(str, parse_outcome(args.outcome, dims[::order], joiner)[::order]))
    if args.observable is not None and (bits is not None or args.estimate is not None):
        raise InputError("--observable names its own qudits and is exact, so it takes neither --bits nor --estimate")
    try:
        if args.observable is not None:
            found: dict[str, Any] = {"expectation": _entry(program.expectation(args.observable))}
        elif args.estimate is not None:
            found = _estimates(program, args, bits, outcome, rename)
        else:
            exact = program.probabilities(bits) if outcome is None else {outcome: program.probability(outcome, bits)}
            found = {"probabilities": dict(sorted((rename(o), _entry(p)) for o, p in exact.items()))}
    except InputError as error:
        raise error.at(program.report.source) from None
    except UndecidedError as error:
        raise UndecidedError(str(error), program.report) from None
    remarks(program.report)
    if args.json:
        terminal.say_json({**program.report.to_json(), **found})
    else:
        _show(found)
    return 0


def _estimates(
    program: Program,
    args: Namespace,
    bits: list[int] | None,
    outcome: str | None,
    rename: Callable[[str], str],
) -> dict[str, Any]:
    seed = new_seed() if args.seed is None else args.seed
    counts = program._marginal_counts(args.estimate, seed, bits)
    found = (
        estimates(counts, _CONFIDENCE)
        if outcome is None
        else {outcome: wilson(counts.get(outcome, 0), args.estimate, _CONFIDENCE)}
    )
    named = dict(sorted((rename(o), asdict(estimate)) for o, estimate in found.items()))
    return {"estimates": named, "confidence": _CONFIDENCE, "shots": args.estimate, "seed": seed}


def _show(found: Mapping[str, Any]) -> None:
    if "expectation" in found:
        terminal.say("{value!r} {exact}".format(**found["expectation"]))
    elif "estimates" in found:
        terminal.warn(f"These are estimates from {found['shots']:,} shots (seed {found['seed']}), with 95% intervals.")
        for outcome, estimate in found["estimates"].items():
            terminal.say("{} estimate {value:.6g} from {low:.6g} to {high:.6g}".format(outcome, **estimate))
    else:
        rows = [(outcome, p["exact"], p["value"]) for outcome, p in found["probabilities"].items()]
        if (
            sys.stdout.isatty()
            and len(rows) <= _CHART_ROWS
            and all(len(o + exact) <= _CHART_TEXT for o, exact, _ in rows)
        ):
            terminal.say(terminal.bar_chart(rows))
        else:
            terminal.say("\n".join(f"{outcome} {value!r} {exact}" for outcome, exact, value in rows))

"""The order in which the ways of carrying on are tried."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from concordant_core._carrying.apart import ControlsApart
from concordant_core._carrying.attempts import Attempt
from concordant_core._carrying.fused import Fused
from concordant_core._carrying.links import Link
from concordant_core._carrying.obstacles import obstacle
from concordant_core._carrying.postponed import Postponed
from concordant_core._carrying.pulling_back import pulled_back
from concordant_core._carrying.records import Record, methods_in, windows_in
from concordant_core._carrying.rewritings import Rewriting
from concordant_core._carrying.steered import Steered
from concordant_core._carrying.windows import Windows
from concordant_core._circuit.circuit import Circuit
from concordant_core._config import Config
from concordant_core._findings.findings import Findings
from concordant_core._program.state import FinalState
from concordant_core._proof.passes import Pass, Progress
from concordant_core._proof.reporting import findings_of


class Route(NamedTuple):
    """How to rewrite the circuit, if that can be done, and the ways that are then offered each gate in turn."""

    rewrite: Callable[[Circuit, Config, int], Rewriting | None]
    ways: Sequence[type[Link]]


def as_written(circuit: Circuit, config: Config, window: int) -> Rewriting:
    return Rewriting(circuit, range(len(circuit.operations) + 1), ())


WINDOWS = (Fused, Postponed, Windows)
# These follow where `WINDOWS` fails on the circuit as written. The cheaper come first.
LATER_ROUTES = (
    Route(pulled_back, WINDOWS),
    Route(as_written, (Steered, *WINDOWS)),
    Route(pulled_back, (Steered, *WINDOWS)),
    Route(as_written, (ControlsApart, *WINDOWS)),
    Route(pulled_back, (ControlsApart, *WINDOWS)),
)


def carry_through(circuit: Circuit, config: Config, progress: Progress | None) -> tuple[FinalState | None, Findings]:
    """The final state by the first route that reaches it. The verdict is always that of the circuit as written."""
    window = config.window
    first = Attempt(Pass(circuit, config, progress), WINDOWS, window)
    findings = _with_records(findings_of(first.done), first.records)
    if first.state:
        return first.state, findings
    rewritten = cache(lambda rewrite: rewrite(circuit, config, window))
    for rewrite, ways in LATER_ROUTES if window and first.done.failure else ():
        if rewriting := rewritten(rewrite):
            attempt = Attempt(_new_pass(first.done, rewriting, progress), ways, window)
            if attempt.state:
                attempt.state.cut |= bool(rewriting.records)
                return attempt.state, _later_findings(findings, attempt, rewriting)
    return None, replace(findings, declined=obstacle(first.done, window))


def _new_pass(first: Pass, rewriting: Rewriting, progress: Progress | None) -> Pass:
    """A pass that spends nothing on a verdict, which the first has given."""
    assert first.failure is not None
    (index, failure), config = first.failure, first.config
    if rewriting.records:
        # Neither the proof nor a promise is about this circuit.
        index, config = 0, config.replace(trust_promise=False) if config.trust_promise else config
    again = Pass(rewriting.circuit, config, progress)
    again.fails_at(index, failure)
    return again


def _later_findings(first: Findings, attempt: Attempt, rewriting: Rewriting) -> Findings:
    origins, done = rewriting.origins, attempt.done
    records = [
        replace(r, opened=origins[r.opened], closed=None if r.closed is None else origins[r.closed])
        for r in attempt.records
    ]
    methods = done.methods.copy()
    if rewriting.records:
        # The rewriting's own measurements are no part of the circuit.
        methods["measure"] -= sum(a == b for a, b in pairwise(origins[: done.end]))
    else:
        first = replace(first, _trace=done.trace())
    return _with_records(replace(first, methods=dict(+methods)), [*rewriting.records, *records])


def _with_records(findings: Findings, records: Sequence[Record]) -> Findings:
    qudits = findings.size["qudits"]
    return replace(findings, windows=windows_in(records, qudits), carried_on=methods_in(records, qudits))

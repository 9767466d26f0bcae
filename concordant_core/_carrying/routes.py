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
from concordant_core._carrying.postponing import in_tail
from concordant_core._carrying.pulling_back import pulled_back
from concordant_core._carrying.records import Record, methods_in, windows_in
from concordant_core._carrying.rewritings import Rewriting
from concordant_core._carrying.rounding import RoundingWindows
from concordant_core._carrying.steered import Steered
from concordant_core._carrying.windows import Windows
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.gates import Gate
from concordant_core._circuit.operations import Action
from concordant_core._config import Config
from concordant_core._findings.findings import Findings
from concordant_core._program.state import FinalState, rounding_of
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


Carried = tuple[FinalState, Findings]


def carry_through(circuit: Circuit, config: Config, progress: Progress | None) -> tuple[FinalState | None, Findings]:
    """The final state by the first route that reaches it. The verdict is always that of the circuit as written."""
    rounded = _with_rounding(circuit, config, progress)
    # With no block that misses closing by a rounding, the exact routes should get as far.
    if rounded and (rounded[1].rounding is None or any(way["method"] == "rounded" for way in rounded[1].carried_on)):
        return rounded
    first = Attempt(Pass(circuit, config, progress), WINDOWS, config.window)
    findings = _with_records(findings_of(first.done), first.records)
    if first.state:
        return first.state, findings
    tailed = None
    if config.window and first.done.failure:
        if carried := _by_routes(first.done, findings, LATER_ROUTES, progress):
            return carried
        tailed = in_tail(first.done, lambda early: _early_part(early, first.done))
    if tailed and tailed.fits(config):
        return tailed.state, _with_records(replace(findings, methods=dict(+tailed.methods)), tailed.records)
    return rounded or (None, replace(findings, declined=obstacle(first.done, config.window, tailed)))


def _with_rounding(circuit: Circuit, config: Config, progress: Progress | None) -> Carried | None:
    """The same routes, with windows that close within the tolerance. The verdict comes from a pass with no window."""
    if not (config.tolerance and config.window and any(map(_is_rounded, circuit.operations.actions.items))):
        return None
    proof = Attempt(Pass(circuit, config, progress), (Link,), config.window)
    findings = findings_of(proof.done)
    if proof.state or not proof.done.failure:
        return (proof.state, findings) if proof.state else None
    routes = [Route(rewrite, _rounding(ways)) for rewrite, ways in (Route(as_written, WINDOWS), *LATER_ROUTES)]
    return _by_routes(proof.done, findings, routes, progress)


def _is_rounded(action: Action) -> bool:
    return isinstance(action, Gate) and action.rounded


def _rounding(ways: Sequence[type[Link]]) -> list[type[Link]]:
    return [RoundingWindows if way is Windows else way for way in ways]


def _by_routes(first: Pass, findings: Findings, routes: Sequence[Route], progress: Progress | None) -> Carried | None:
    circuit, config = first.circuit, first.config
    rewritten = cache(lambda rewrite: rewrite(circuit, config, config.window))
    for rewrite, ways in routes:
        if rewriting := rewritten(rewrite):
            attempt = Attempt(_new_pass(first, rewriting, RoundingWindows in ways, progress), ways, config.window)
            if state := attempt.state:
                state.cut |= bool(rewriting.records)
                return state, _later_findings(replace(findings, rounding=rounding_of(state)), attempt, rewriting)
    return None


def _early_part(early: Circuit, first: Pass) -> Attempt:
    """A promise is about the whole circuit, and not about a part of it."""
    return Attempt(
        Pass(early, first.config.replace(trust_promise=False, sample_symmetries=0)), WINDOWS, first.config.window
    )


def _new_pass(first: Pass, rewriting: Rewriting, rounding: bool, progress: Progress | None) -> Pass:
    """A pass that spends nothing on a verdict, which the first has given."""
    assert first.failure is not None
    (index, failure), config = first.failure, first.config
    if rewriting.records:
        # Neither the proof nor a promise is about this circuit.
        index, config = 0, config.replace(trust_promise=False) if config.trust_promise else config
    elif rounding:
        index = next((k for k in range(index) if _is_rounded(rewriting.circuit.operations[k].action)), index)
    again = Pass(rewriting.circuit, config, progress)
    again.fails_at(index, failure)
    return again


def _later_findings(first: Findings, attempt: Attempt, rewriting: Rewriting) -> Findings:
    origins, done = rewriting.origins, attempt.done
    records = [record.moved(origins) for record in attempt.records]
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

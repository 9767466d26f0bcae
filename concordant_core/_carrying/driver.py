"""From a circuit to its final state, by the first route that gets there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from concordant_core._carrying.chain import Attempt, Budget, Link, attempt
from concordant_core._carrying.records import Record, methods_in, windows_in
from concordant_core._carrying.windows.fused import Fused
from concordant_core._carrying.windows.postponed import Postponed
from concordant_core._carrying.windows.way import Windows
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.quantum.gates import has_rounded, superposes
from concordant_core._config.config import Config
from concordant_core._findings.findings import Findings
from concordant_core._program.state import FinalState, rounding_of
from concordant_core._proof.passes import Pass, Progress
from concordant_core._proof.reporting import findings_of

if TYPE_CHECKING:
    from concordant_core._carrying.rewritings import Rewriting
    from concordant_core._carrying.routes import Rewrite, Routes
    from concordant_core._carrying.tail.start import Tailed

# The chain of the first pass, which also gives the verdict.
WINDOWS: Sequence[type[Link]] = (Fused, Postponed, Windows)


def carry_through(circuit: Circuit, config: Config, progress: Progress | None) -> tuple[FinalState | None, Findings]:
    """The final state, if any route gets there. The verdict is always that of the circuit as written."""
    return _by_definitions(circuit, config, progress) or _by_routes(circuit, config, progress)


def _by_definitions(circuit: Circuit, config: Config, progress: Progress | None) -> tuple[FinalState, Findings] | None:
    if not circuit.expanded or not config.window or config.trust_promise:
        return None
    if not any(map(superposes, circuit.operations.actions.items)):
        return None
    from concordant_core._carrying.definitions.way import Called

    if not (called := Called.of(circuit, config)):
        return None
    found = attempt(first := Pass(circuit, config, progress), [Link], Budget())
    if found.state:
        return found.state, findings_of(first)
    state, route = _by_routes(called.circuit, config, progress)
    return (state, called.findings(findings_of(first), route)) if state else None


def _by_routes(circuit: Circuit, config: Config, progress: Progress | None) -> tuple[FinalState | None, Findings]:
    rewritten: dict[Rewrite, Rewriting | None] = {}

    @cache
    def whole_tail() -> Tailed | None:
        from concordant_core._carrying.tail.start import from_the_start

        return from_the_start(circuit, config) if config.window else None

    def first_attempt(done: Pass, ways: Sequence[type[Link]]) -> Attempt:
        budget = Budget(config.limits.exact_work, lambda: (tailed := whole_tail()) is not None and tailed.fits(config))
        return attempt(done, ways, budget)

    def routes_after(first: Pass, ways: Sequence[type[Link]]) -> Routes:
        from concordant_core._carrying.routes import Routes

        return Routes(first, ways, progress, whole_tail, rewritten)

    # Taken exactly, a rounded block never closes and is slow to say so. So then the verdict comes with no window.
    may_round = config.tolerance and config.window and has_rounded(circuit.operations.actions.items)
    found = first_attempt(first := Pass(circuit, config, progress), [Link] if may_round else WINDOWS)
    findings, rounded = _with_records(findings_of(first), found.records), None
    if may_round and not found.state:
        rounded = routes_after(first, [Link]).rounded()
        # If no block missed closing by a rounding, the exact routes should get as far.
        if rounded and any(record.method == "rounded" for record in rounded.records):
            return rounded.state, _with_attempt(findings, rounded)
        failure, first = first.failure, Pass(circuit, config, progress)
        if failure:
            first.fails_at(*failure)
        findings = _with_attempt(findings, found := first_attempt(first, WINDOWS))
    if found.state:
        return found.state, findings
    routes = routes_after(first, WINDOWS)
    if later := routes.exact() or rounded:
        return later.state, _with_attempt(findings, later)
    return None, replace(findings, declined=routes.obstacle())


def _with_attempt(verdict: Findings, found: Attempt) -> Findings:
    """The first pass's verdict, with the route of a later attempt."""
    rounding = rounding_of(found.state) if found.state else None
    findings = replace(verdict, methods=dict(+found.methods), rounding=rounding, _trace=found.trace)
    return _with_records(findings, found.records)


def _with_records(findings: Findings, records: Sequence[Record]) -> Findings:
    qudits = findings.size["qudits"]
    return replace(findings, windows=windows_in(records, qudits), carried_on=methods_in(records, qudits))

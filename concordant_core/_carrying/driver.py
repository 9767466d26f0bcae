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
from concordant_core._circuit.quantum.gates import Gate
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
    rewritten: dict[Rewrite, Rewriting | None] = {}

    @cache
    def whole_tail() -> Tailed | None:
        from concordant_core._carrying.tail.start import from_the_start

        return from_the_start(circuit, config) if config.window else None

    def prove(ways: Sequence[type[Link]]) -> tuple[Pass, FinalState | None, Findings]:
        budget = Budget(config.limits.exact_work, lambda: (tailed := whole_tail()) is not None and tailed.fits(config))
        found = attempt(done := Pass(circuit, config, progress), ways, budget)
        return done, found.state, _with_records(findings_of(done), found.records)

    def routes_after(first: Pass, ways: Sequence[type[Link]]) -> Routes:
        from concordant_core._carrying.routes import Routes

        return Routes(first, ways, progress, whole_tail, rewritten)

    last_resort = None
    if config.tolerance and config.window and _has_rounded_gate(circuit):
        # Taken exactly, a rounded block never closes and is slow to say so. The verdict needs no window.
        first, state, findings = prove([Link])
        if state:
            return state, findings
        if found := routes_after(first, [Link]).rounded():
            last_resort = found.state, _with_attempt(findings, found)
            # If no block missed closing by a rounding, the exact routes should get as far.
            if any(record.method == "rounded" for record in found.records):
                return last_resort
    first, state, findings = prove(WINDOWS)
    if state:
        return state, findings
    routes = routes_after(first, WINDOWS)
    if found := routes.exact():
        return found.state, _with_attempt(findings, found)
    return last_resort or (None, replace(findings, declined=routes.obstacle()))


def _has_rounded_gate(circuit: Circuit) -> bool:
    return any(isinstance(action, Gate) and action.rounded for action in circuit.operations.actions.items)


def _with_attempt(verdict: Findings, found: Attempt) -> Findings:
    """The first pass's verdict, with the route of a later attempt."""
    assert found.state is not None
    findings = replace(verdict, methods=dict(+found.methods), rounding=rounding_of(found.state), _trace=found.trace)
    return _with_records(findings, found.records)


def _with_records(findings: Findings, records: Sequence[Record]) -> Findings:
    qudits = findings.size["qudits"]
    return replace(findings, windows=windows_in(records, qudits), carried_on=methods_in(records, qudits))

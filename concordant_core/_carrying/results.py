"""The report of a pass."""

from __future__ import annotations

from typing import Any

from concordant_core._carrying.driver import Run
from concordant_core._config import backend_names
from concordant_core._findings.findings import Findings
from concordant_core._findings.trace import Trace
from concordant_core._wording import counted, some


def findings_of(run: Run) -> Findings:
    circuit, config, executor = run.circuit, run.config, run.executor
    found: dict[str, Any] = {"verdict": "assumed" if config.trust_promise else "concordant"}
    if executor.failure is not None:
        index, failure = executor.failure
        operation = circuit.operations[index]
        found = {"verdict": failure.verdict, "gate": index, "line": operation.line or None}
        found |= {"qudits": operation.qudits, "reason": failure.reason, **failure.details}
    windows: list[dict[str, Any]] = [
        {
            "qudits": sorted(q for q in r.qudits if q < len(circuit.dims)),
            "size": r.size,
            "opened": r.opened,
            "closed": r.closed,
        }
        for r in executor.backlog.records()
    ]
    return Findings(
        **found,
        windows=tuple(sorted(windows, key=lambda window: window["opened"])),
        declined=_declined(run),
        size={"qudits": len(circuit.dims), "gates": run.end},
        methods=dict(+run.methods),
        backends=backend_names(config),
        calls=dict(+executor.resolver.finding.calls),
        notes=tuple(circuit.notes),
        source=circuit.source,
        _trace=Trace(circuit.names, circuit.operations, run.first_locals, run.after, run.released, run.leaned),
    )


def _declined(run: Run) -> dict[str, Any] | None:
    if run.stop is None or not run.executor.carry_on:
        return None
    index, block = run.executor.windows.now, [s for s in run.stop.overflow if s < len(run.circuit.dims)]
    line = run.circuit.operations[index].line if index < run.end else 0
    where = f"gate {index}" + (f" (line {line})" if line else "") if index < run.end else "the final measurement"
    needed = len(run.stop.overflow)
    cause = run.stop.why or (
        f"it needs a block of {counted(needed, 'qudit')} ({some([run.circuit.names[s] for s in block])}), and the "
        f"window is {run.config.window}; try --window {needed} or more"
    )
    reason = f"No window can carry on at {where}: {cause}."
    return {"gate": index, "line": line or None, "qudits": block, "size": needed or None, "reason": reason}

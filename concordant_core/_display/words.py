"""A report as plain text."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from concordant_core._base.wording import counted, some
from concordant_core._findings.findings import Findings, trace_of

_METHODS = {
    "window": "windows",
    "postponed": "postponed gates",
    "tail": "a tail in fixed point",
    "rounded": "rounded blocks",
    "steered": "steered qubits",
    "pulled back": "the pulled-back measurement",
}


def qudit_names(report: Findings, qudits: Sequence[int]) -> str:
    trace = trace_of(report)
    return some([trace.names[q] for q in qudits] if trace else qudits)


def headline(report: Findings) -> str:
    if report.gate is None:
        size = f"{counted(report.size.get('gates', 0), 'gate')} on {counted(report.size.get('qudits', 0), 'qudit')}"
        proof = "proved at each of" if report.verdict == "concordant" else "taken on trust, not proved, for"
        if report.sampled:
            proof = f"sampled, not proved, at {len(report.sampled['gates']):,} of"
        return f"{report.verdict}: {proof} {size}"
    trace = trace_of(report)
    name = f"{trace.operations[report.gate].action.name} on " if trace else "qudits "
    line = f", line {report.line}" if report.line else ""
    return f"{report.verdict} at gate {report.gate} ({name}{qudit_names(report, report.qudits)}{line})"


def carried_on(entry: Mapping[str, Any]) -> str:
    until = "the end" if entry["last"] is None else f"gate {entry['last']}"
    qudits = counted(len(entry["qudits"]), "qudit")
    return f"carried on by {_METHODS.get(entry['method'], entry['method'])}: {qudits}, gate {entry['first']} to {until}"


def sampled_bound(report: Findings) -> str:
    """What the symmetries that were only sampled can cost, or nothing if there are none."""
    if not (sampled := report.sampled):
        return ""
    return (
        f"The symmetry at gate {some(sampled['gates'])} held on {sampled['trials']:,} random trajectories (seed "
        f"{sampled['seed']}), which is no proof. With confidence {sampled['confidence']}, the state and its outcomes "
        f"are within {sampled['total_variation']} of the circuit's in total variation."
    )


def rounding_bound(report: Findings) -> str:
    """What the blocks that closed only nearly can cost, or nothing if there are none."""
    if not (rounding := report.rounding):
        return ""
    return (
        "Rounded angles: blocks that nearly close were closed, so the outcomes are within "
        f"{rounding['total_variation']} of the circuit's in total variation, and no value is exact. "
        "--tolerance 0 turns this off."
    )


def describe(report: Findings) -> str:
    lines = [headline(report)]
    if report.reason:
        lines.append(report.reason)
    if report.sampled:
        lines.append(sampled_bound(report))
    if report.windows:
        still_open = sum(window["closed"] is None for window in report.windows)
        largest = max(window["size"] for window in report.windows)
        lines.append(
            f"windows: {len(report.windows):,} of up to {counted(largest, 'qudit')}, {still_open:,} open at the end"
        )
    lines += map(carried_on, report.carried_on)
    if report.rounding:
        lines.append(rounding_bound(report))
    if report.declined:
        lines.append(report.declined["reason"])
    if report.methods:
        lines.append("decided by: " + ", ".join(f"{name} {count:,}" for name, count in report.methods.items()))
    return "\n".join([*lines, *(f"note: {note}" for note in report.notes)])

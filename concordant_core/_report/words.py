"""A report as plain text."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._report.report import Report

_SHOWN = 8


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(items: Sequence[object]) -> str:
    more = f" and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return ", ".join(map(str, items[:_SHOWN])) + more


def qudit_names(report: Report, qudits: Sequence[int]) -> str:
    return some([report._trace.names[q] for q in qudits] if report._trace else qudits)


def headline(report: Report) -> str:
    if report.gate is None:
        size = f"{counted(report.size.get('gates', 0), 'gate')} on {counted(report.size.get('qudits', 0), 'qudit')}"
        proof = "proved at each of" if report.verdict == "concordant" else "taken on trust, not proved, for"
        return f"{report.verdict}: {proof} {size}"
    name = f"{report._trace.operations[report.gate].action.name} on " if report._trace else "qudits "
    line = f", line {report.line}" if report.line else ""
    return f"{report.verdict} at gate {report.gate} ({name}{qudit_names(report, report.qudits)}{line})"


def describe(report: Report) -> str:
    lines = [headline(report)]
    if report.reason:
        lines.append(report.reason)
    if report.windows:
        still_open = sum(window["closed"] is None for window in report.windows)
        largest = max(window["size"] for window in report.windows)
        lines.append(
            f"windows: {len(report.windows):,} of up to {counted(largest, 'qudit')}, {still_open:,} open at the end"
        )
    if report.declined:
        lines.append(report.declined["reason"])
    if report.methods:
        lines.append("decided by: " + ", ".join(f"{name} {count:,}" for name, count in report.methods.items()))
    return "\n".join([*lines, *(f"note: {note}" for note in report.notes)])

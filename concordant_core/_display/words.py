"""A report as plain text: in a line or two for someone who wants the answer, and in full for `check`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from concordant_core._base.wording import counted, some
from concordant_core._display.numbers import with_decimal_angles
from concordant_core._findings.findings import Findings, trace_of

_HOW = {
    "window": "in windows, each the state of a few qudits",
    "postponed": "in windows whose gates are multiplied out only when needed",
    "rounded": "in windows that close but for rounded angles",
    "tail": "in full, with a proved bound on the arithmetic",
    "definition": "by working out each gate definition once",
    "steered": "by a phase that other qubits set",
    "pulled back": "by measuring early, where that changes no outcome",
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


def answered(report: Findings, answers: str, promised: bool = False, bounded: bool = False) -> str:
    """The headline of a run that reached the end, and past discord how far its answers can be trusted.

    `answers` is such as "the shots are", and they are `bounded` if they come as intervals. `promised` says that
    --trust-promise was on, which not every report shows.
    """
    if report.gate is None:
        return headline(report)
    quality = "within the bounds shown" if bounded else "exact"
    if report.rounding:
        bound = report.rounding["total_variation"]
        quality = f"{quality}, which allow {bound}" if bounded else f"exact to within {bound} in total variation,"
        quality += " for rounded angles (--tolerance 0 turns this off)"
    if promised or "promise" in report.methods:
        quality += ", if the gates that --trust-promise took on trust are concordant"
    elif report.sampled:
        quality += ", if the sampled symmetries are real"
    return f"{headline(report)}; {answers} {quality}"


def refusal(report: Findings) -> str:
    """Of a run that was declined: what to do comes first. If the verdict is open, its reason may have advice too."""
    assert report.declined is not None
    reason = f" {report.reason}" if report.verdict == "undecided" else ""
    lines = f"cannot be simulated. {report.declined['reason']}\nThe circuit is {headline(report)}.{reason}"
    return with_decimal_angles(lines)


def caveats(report: Findings) -> Iterator[str]:
    """What could change how an answer is read, and so is said however short the rest is."""
    if sampled := report.sampled:
        yield (
            f"The symmetry at gate {some(sampled['gates'])} held on {sampled['trials']:,} random trajectories (seed "
            f"{sampled['seed']}), which is no proof. With confidence {sampled['confidence']}, the state and its "
            f"outcomes are within {sampled['total_variation']} of the circuit's in total variation."
        )
    yield from (f"note: {note}" for note in report.notes)


def details(report: Findings) -> Iterator[str]:
    """Why the proof ends, and what happened after it."""
    if report.reason:
        yield with_decimal_angles(report.reason)
    if report.declined:
        yield f"It cannot be simulated. {report.declined['reason']}"
        return
    yield from map(_carried_on, report.carried_on)
    # The report lists a tail among its windows, and that has had its line.
    if any(way["method"] in ("window", "postponed") for way in report.carried_on) and report.windows:
        still_open = sum(window["closed"] is None for window in report.windows)
        largest = counted(max(window["size"] for window in report.windows), "qudit")
        yield f"windows: {len(report.windows):,} of up to {largest}, {still_open:,} open at the end"
    if report.rounding:
        yield (
            "Rounded angles: states that nearly factor were replaced by products, so the outcomes are within "
            f"{report.rounding['total_variation']} of the circuit's in total variation, and no value is exact. "
            "--tolerance 0 turns this off."
        )


def decided_by(report: Findings) -> str:
    return "decided by: " + ", ".join(f"{name} {count:,}" for name, count in report.methods.items())


def describe(report: Findings, first_line: str = "") -> str:
    methods = [decided_by(report)] if report.methods else []
    return "\n".join([first_line or headline(report), *details(report), *methods, *caveats(report)])


def _carried_on(entry: Mapping[str, Any]) -> str:
    until = "the end" if entry["last"] is None else f"gate {entry['last']}"
    how = _HOW.get(entry["method"], f"by {entry['method']}")
    return f"{counted(len(entry['qudits']), 'qudit')} simulated {how}, from gate {entry['first']} to {until}"

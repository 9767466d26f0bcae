"""A report as one HTML page, with no script and nothing fetched."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from importlib import resources

from concordant_core._base.wording import counted
from concordant_core._display.colours import COLOURS, legend
from concordant_core._display.diagram import diagram, excerpt
from concordant_core._display.evidence import evidence_of
from concordant_core._display.markup import Markup, quiet, short, svg, table, tag
from concordant_core._display.overview import overview
from concordant_core._display.timeline import Timeline
from concordant_core._display.words import caveats, decided_by, details, headline, qudit_names
from concordant_core._findings.findings import Findings, trace_of
from concordant_core._findings.summaries import Summary

_ROWS, _BARS = 12, 32
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def page(report: Findings, summary: Summary | None, first_line: str = "") -> str:
    return document(f"{report.source or 'Circuit'}: {report.verdict}", fragment(report, summary, first_line))


def document(title: str, body: str) -> str:
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    )
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}{tag("title", title)}</head><body>{body}</body></html>\n'


def fragment(report: Findings | None, summary: Summary | None, first_line: str = "") -> str:
    parts = [*_verdict(report, first_line), *_circuit(report), *evidence_of(report), *_lists(report)] if report else []
    return styled([*parts, *(() if summary is None else _outcomes(summary))])


def styled(parts: Iterable[Markup]) -> str:
    style = Markup(resources.files(__package__).joinpath("style.css").read_text(encoding="utf-8"))
    return str(tag("div", tag("style", style), *parts, class_="concordant"))


def _verdict(report: Findings, first_line: str) -> Iterator[Markup]:
    yield tag("h1", report.source or "Circuit")
    yield tag(
        "div",
        tag("p", tag("strong", first_line or headline(report))),
        *(tag("p", remark) for remark in (*details(report), *caveats(report))),
        class_=f"verdict is-{report.verdict}",
    )
    sizes = ", ".join(counted(count, name[:-1]) for name, count in report.size.items())
    yield quiet(sizes, f", {decided_by(report)}." if report.methods else ".")


def _circuit(report: Findings) -> Iterator[Markup]:
    trace = trace_of(report)
    if trace is None or not trace.names:
        return
    focus = report.gate if report.gate is not None else min(trace.symmetries, default=0)
    timeline = Timeline(trace)
    wires, gates = excerpt(timeline, focus)
    yield tag("h2", "Circuit")
    yield legend(report, trace)
    if gates and (len(gates) < len(trace.after) or len(wires) < len(trace.names)):
        yield from overview(timeline, report.gate, range(gates[0], gates[-1] + 1))
        yield quiet(
            "Above, each cell has the most notable basis among its qudits and gates, and is pale where no gate acts. "
            f"Below are {counted(len(wires), 'line')} around gate {focus:,}, from the dashed box. "
            "A dotted stem marks a gate that reaches other qudits too."
        )
    yield diagram(timeline, wires, gates, report.gate)
    noise = timeline.noise()
    rows = ((name, f"{count:,}", k, trace.operations[k].line or "") for name, (count, k) in noise.items())
    yield from _first("Kinds of noise", ("Name", "Places", "First gate", "Line"), rows, len(noise))


def _first(title: str, header: Sequence[str], rows: Iterable[Sequence[object]], total: int) -> Iterator[Markup]:
    if total:
        yield tag("h2", f"{title} ({total:,})")
        yield table(header, (row for row, _ in zip(rows, range(_ROWS), strict=False)))
    if total > _ROWS:
        yield quiet(f"The first {_ROWS} are listed.")


def _lists(report: Findings) -> Iterator[Markup]:
    if trace := trace_of(report):
        operations = ((k, trace.operations[k]) for k in sorted(trace.symmetries))
        symmetries = (
            (k, each.line or "", each.action.name, qudit_names(report, each.qudits), trace.symmetries[k])
            for k, each in operations
        )
        yield from _first(
            "Gates that need a symmetry of the state",
            ("Gate", "Line", "Name", "Qudits", "Proved by"),
            symmetries,
            len(trace.symmetries),
        )
    windows = (
        (
            w["opened"],
            "open" if w["closed"] is None else w["closed"],
            w["size"],
            qudit_names(report, w["qudits"]),
        )
        for w in report.windows
    )
    yield from _first(
        "Qudits simulated together",
        ("Opened at gate", "Closed at gate", "Size", "Qudits"),
        windows,
        len(report.windows),
    )


def _outcomes(summary: Summary) -> Iterator[Markup]:
    if not summary.shots or not summary.names:
        return
    yield tag("h2", "Outcomes")
    sampled = f"{summary.shots:,} shots, seed {summary.seed}."
    if summary.counts is not None and len(summary.names) <= 64:
        top = sorted(summary.counts.most_common(_BARS))
        most = max(count for _, count in top)
        yield quiet(
            sampled,
            f" The {_BARS} most frequent of {len(summary.counts)} outcomes." * (len(summary.counts) > _BARS),
        )
        yield table(
            (),
            (
                (
                    name,
                    f"{count / summary.shots:.4f}",
                    tag("div", class_="bar", style=f"width:{300 * count // most}px"),
                )
                for name, count in top
            ),
        )
        return
    size = -(-len(summary.names) // 960)
    wide = min(960 / len(summary.names) * size, 24.0)
    yield quiet(sampled, " How often each digit is not 0", f", averaged over groups of {size}." if size > 1 else ".")
    shapes = []
    for y, label in ((10, "1"), (70, "1/2"), (130, "0")):
        shapes += [
            tag("line", x1=30, x2=990, y1=y, y2=y, stroke=COLOURS[0]),
            tag("text", label, x=26, y=y + 4, text_anchor="end"),
        ]
    for k, share in enumerate(summary.shares(size)):
        title = tag("title", f"{summary.names[k * size]}: {share:.4f}")
        shapes.append(
            tag(
                "rect",
                title,
                x=30 + k * wide,
                y=130 - 120 * share,
                width=max(wide - 1, 1.0),
                height=120 * share,
                fill=COLOURS[2],
            )
        )
    end = 30 + wide * len(summary.names) / size
    shapes += [
        tag("text", short(summary.names[0], 16), x=30, y=146),
        tag("text", short(summary.names[-1], 16), x=max(end, 260.0), y=146, text_anchor="end"),
    ]
    yield svg(996, 152, "How often each digit is not 0", shapes)

"""The circuit diagram: all of a small circuit, or the part of a large one that leads up to one gate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from concordant_core._circuit.gates import Gate
from concordant_core._display.colours import COLOURS, FAULT, INK, LEANED, UNREACHED, shade
from concordant_core._display.markup import Markup, short, svg, tag
from concordant_core._findings.trace import Trace

_WHOLE_WIRES, _WHOLE_GATES = 32, 120
_WIRES, _BEFORE, _GATES = 14, 18, 24
_LEFT, _TOP, _STEP, _ROW = 92, 18, 48, 30


def excerpt(trace: Trace, focus: int) -> tuple[list[int], list[int]]:
    """The wires and gates to draw. Every gate on those wires, from the first to the last, is among them."""
    operations, total = trace.operations, len(trace.after)
    if not total or (len(trace.names) <= _WHOLE_WIRES and total <= _WHOLE_GATES):
        return list(range(min(len(trace.names), _WHOLE_WIRES))), list(range(total))
    wires = set(operations[focus].qudits[-_WIRES:])

    def near(indices: range) -> Iterator[int]:
        return (index for index in indices if not wires.isdisjoint(operations[index].qudits))

    backward, forward = range(focus, -1, -1), range(focus + 1, total)
    for direction in (backward, forward):
        for index in islice(near(direction), _BEFORE):
            wires.update([q for q in operations[index].qudits if q not in wires][: _WIRES - len(wires)])
    before = list(islice(near(backward), _BEFORE))[::-1]
    return sorted(wires), before + list(islice(near(forward), _GATES - len(before)))


def diagram(trace: Trace, wires: Sequence[int], gates: Sequence[int], fault: int | None) -> Markup:
    row_of = {wire: row for row, wire in enumerate(wires)}
    now = {wire: shade(trace.first[wire]) for wire in wires}
    for index in range(gates[0] if gates else 0):
        now.update((q, shade(local)) for q, local in trace.changes(index).items() if q in now)
    since, free = dict.fromkeys(wires, float(_LEFT)), [0] * len(wires)
    lines, marks = [], []

    def run_to(wire: int, x: float) -> None:
        y = _TOP + _ROW * row_of[wire]
        lines.append(tag("line", x1=since[wire], x2=x, y1=y, y2=y, stroke=COLOURS[now[wire]], stroke_width=5))
        since[wire] = x

    for index in gates:
        qudits, changes = trace.operations[index].qudits, trace.changes(index)
        rows = [row_of[q] for q in (*qudits, *changes) if q in row_of]
        column = max(free[min(rows) : max(rows) + 1])
        free[min(rows) : max(rows) + 1] = [column + 1] * (max(rows) - min(rows) + 1)
        x = _LEFT + _STEP * (column + 0.8)
        for qudit in {*qudits, *changes}:
            if qudit in row_of:
                run_to(qudit, x)
                now[qudit] = shade(changes[qudit]) if changes else UNREACHED
        marks.append(
            _gate(trace, index, x, {q: _TOP + _ROW * row_of[q] for q in qudits if q in row_of}, index == fault)
        )
    right = _LEFT + _STEP * (max(free, default=0) + 0.6)
    for wire in wires:
        run_to(wire, right)
        name = trace.names[wire]
        marks.append(
            tag(
                "text",
                short(name, 12),
                tag("title", name),
                x=_LEFT - 6,
                y=_TOP + _ROW * row_of[wire] + 4,
                text_anchor="end",
            )
        )
    return svg(right + 4, _TOP + _ROW * len(wires), "The circuit, with wires coloured by basis", lines + marks)


def _gate(trace: Trace, index: int, x: float, heights: dict[int, int], at_fault: bool) -> Markup:
    action, qudits, line, conditions = trace.operations[index]
    values = action.control_values if isinstance(action, Gate) else ()
    colour = FAULT if at_fault else LEANED if index in trace.leaned else INK
    pen = {"stroke": colour, "stroke_width": 1 if colour == INK else 2.5}
    top, bottom = min(heights.values()), max(heights.values())
    words = [
        f"gate {index}: {action.name}",
        f"line {line}" * bool(line),
        trace.leaned.get(index, ""),
        "conditional" * bool(conditions),
    ]
    shapes = [tag("title", ", ".join(filter(None, words))), tag("line", x1=x, x2=x, y1=top, y2=bottom, **pen)]
    if len(heights) < len(qudits):
        shapes.append(tag("line", x1=x, x2=x, y1=top - 15, y2=bottom + 15, stroke_dasharray="2 2", **pen))
    name = {"measure": "M", "reset": "R", "matrix": "U", "permutation": "Π", "phase_oracle": "±"}.get(
        action.name, action.name
    )
    name = name.lstrip("c34") if values and name != "clock" else name
    for place, qudit in enumerate(qudits):
        if qudit not in heights:
            continue
        y = heights[qudit]
        if place < len(values):
            shapes.append(tag("circle", cx=x, cy=y, r=4.5, fill=colour if values[place] else "#fff", **pen))
        else:
            dashes = "3 2" if conditions else "none"
            shapes.append(
                tag(
                    "rect",
                    x=x - 15,
                    y=y - 10,
                    width=30,
                    height=20,
                    rx=3,
                    fill="#fff",
                    stroke_dasharray=dashes,
                    **pen,
                )
            )
            shapes.append(tag("text", short(name, 4), x=x, y=y + 4, text_anchor="middle"))
    return tag("g", *shapes, class_="gate fault" if at_fault else "gate leaned" if index in trace.leaned else "gate")

"""The circuit diagram: all of a small circuit, or the part of a large one that leads up to one gate."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._circuit.operations import Action, bits_read, bits_written
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._display.colours import COLOURS, FAULT, INK, NOISE, SYMMETRY, UNREACHED, shade
from concordant_core._display.markup import Markup, short, svg, tag
from concordant_core._display.timeline import Timeline, is_noise
from concordant_core._findings.trace import START

_WHOLE_WIRES, _WHOLE_GATES = 32, 120
_WIRES, _BEFORE, _GATES = 14, 18, 24
_LEFT, _TOP, _STEP, _ROW = 92, 18, 48, 30
_LABELS = {"measure": "M", "reset": "R", "matrix": "U", "permutation": "Π", "phase_oracle": "±", "assign": ":="}
_NOISE_LABELS = {
    "bit_flip": "~X", "X_ERROR": "~X", "Y_ERROR": "~Y", "phase_flip": "~Z", "Z_ERROR": "~Z", "depolarize": "~D",
    "amplitude_damp": "~↓", "relax": "~↓", "phase_damp": "~Z",
}  # fmt: skip
_NOISE_FILL = "#fdebdd"


def excerpt(timeline: Timeline, focus: int) -> tuple[list[int], list[int]]:
    """The wires and gates to draw. Every gate on those wires, from the first to the last, is among them."""
    qudits, total = timeline.bits, len(timeline.trace.after)
    if not total or (qudits <= _WHOLE_WIRES and total <= _WHOLE_GATES):
        return list(range(min(qudits, _WHOLE_WIRES) + timeline.has_bits)), list(range(total))
    focus = min(focus, total - 1)
    wires = set(timeline.wires_of(focus)[-_WIRES:])

    def near() -> tuple[list[int], list[int]]:
        found = timeline.touching(wires)
        return found[found <= focus][-_BEFORE:].tolist(), found[found > focus][:_GATES].tolist()

    # The wires of nearby gates join, and then those of their neighbours.
    size, (before, after) = 0, near()
    while size < len(wires) < _WIRES:
        size = len(wires)
        for index in before[::-1] + after:
            wires.update([q for q in timeline.wires_of(index) if q not in wires][: _WIRES - len(wires)])
        before, after = near()
    return sorted(wires), (before + after)[:_GATES]


def diagram(timeline: Timeline, wires: Sequence[int], gates: Sequence[int], fault: int | None) -> Markup:
    trace, row_of = timeline.trace, {wire: row for row, wire in enumerate(wires)}
    now = dict(zip(wires, timeline.shades_before(gates[0] if gates else 0)[list(wires)].tolist(), strict=True))
    since, free = dict.fromkeys(wires, float(_LEFT)), [0] * len(wires)
    lines, marks = list[Markup](), list[Markup]()
    # For each classical bit, the first column after the operations that use it.
    bit_free: dict[int, int] = {}

    def run_to(wire: int, x: float) -> None:
        y = _TOP + _ROW * row_of[wire]
        lines.append(tag("line", x1=since[wire], x2=x, y1=y, y2=y, stroke=COLOURS[now[wire]], stroke_width=5))
        since[wire] = x

    def cut(after: int, x: float) -> None:
        marks.extend(_cut(x, _TOP + _ROW * row_of[q]) for q in trace.cuts.get(after, ()) if q in row_of)

    # A wire that no earlier gate has touched is drawn from its start.
    if gates and START in trace.cuts and timeline.touching(set(wires))[0] == gates[0]:
        cut(START, _LEFT + 8)
    for index in gates:
        qudits, changes = timeline.wires_of(index), trace.changes(index)
        rows = [row_of[q] for q in (*qudits, *changes) if q in row_of]
        bits = [*bits_read(operation := trace.operations[index]), *bits_written(operation.action)]
        column = max([*free[min(rows) : max(rows) + 1], *(bit_free.get(bit, 0) for bit in bits)])
        bit_free.update(dict.fromkeys(bits, column + 1))
        free[min(rows) : max(rows) + 1] = [column + 1] * (max(rows) - min(rows) + 1)
        x = _LEFT + _STEP * (column + 0.8)
        for qudit in {*qudits, *changes}:
            if qudit in row_of:
                run_to(qudit, x)
                if qudit != timeline.bits:
                    now[qudit] = shade(changes[qudit]) if qudit in changes else UNREACHED
        marks.append(
            _gate(timeline, index, x, {q: _TOP + _ROW * row_of[q] for q in qudits if q in row_of}, index == fault)
        )
        cut(index, x + _STEP / 2)
    right = _LEFT + _STEP * (max(free, default=0) + 0.6)
    for wire in wires:
        run_to(wire, right)
        name = timeline.name(wire)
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


def _cut(x: float, y: int) -> Markup:
    title = tag("title", "measured here, which changes no outcome")
    return tag("path", title, d=f"M{x:.1f} {y - 7}l5 7l-5 7l-5 -7z", fill=INK, class_="cut")


def _label(action: Action) -> str:
    if is_noise(action):
        return _NOISE_LABELS.get(action.name, "~")
    name = _LABELS.get(action.name, action.name)
    return name.lstrip("c34") if isinstance(action, Gate) and action.control_values and name != "clock" else name


def _gate(timeline: Timeline, index: int, x: float, heights: dict[int, int], at_fault: bool) -> Markup:
    trace, qudits = timeline.trace, timeline.wires_of(index)
    action, _, line, conditions = trace.operations[index]
    noisy = is_noise(action)
    values = action.control_values if isinstance(action, Gate) else ()
    colour = FAULT if at_fault else SYMMETRY if index in trace.symmetries else NOISE if noisy else INK
    pen = {"stroke": colour, "stroke_width": 1 if colour in (INK, NOISE) else 2.5}
    top, bottom = min(heights.values()), max(heights.values())
    words = [
        f"gate {index}: {action.name}",
        f"line {line}" * bool(line),
        trace.symmetries.get(index, ""),
        "conditional" * bool(conditions),
    ]
    shapes = [tag("title", ", ".join(filter(None, words))), tag("line", x1=x, x2=x, y1=top, y2=bottom, **pen)]
    if len(heights) < len(qudits):
        shapes.append(tag("line", x1=x, x2=x, y1=top - 15, y2=bottom + 15, stroke_dasharray="2 2", **pen))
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
                    rx=10 if noisy else 3,
                    fill=_NOISE_FILL if noisy else "#fff",
                    stroke_dasharray=dashes,
                    **pen,
                )
            )
            shapes.append(tag("text", short(_label(action), 4), x=x, y=y + 4, text_anchor="middle"))
    kind = " fault" if at_fault else " symmetry" if index in trace.symmetries else ""
    return tag("g", *shapes, class_="gate" + " noise" * noisy + kind)

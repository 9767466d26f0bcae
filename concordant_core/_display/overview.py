"""The whole of a large circuit as a map: time across, wires down."""

from __future__ import annotations

from itertools import groupby

from concordant_core._display.colours import COLOURS, FAULT, INK, LEANED, UNREACHED, shade
from concordant_core._display.markup import Markup, short, svg, tag
from concordant_core._findings.trace import Trace

_COLUMNS, _ROWS, _WIDTH, _HEIGHT, _LEFT, _TOP = 240, 80, 960, 240, 80, 14


def _cells(trace: Trace, rows: int, columns: int) -> list[list[int]]:
    """Each cell has the most notable basis that any of its wires takes during its gates."""
    wires, gates = len(trace.names), len(trace.after)
    now = [shade(local) for local in trace.first]
    present = [[0] * len(COLOURS) for _ in range(rows)]
    for wire, value in enumerate(now):
        present[wire * rows // wires][value] += 1
    grid = []
    for column in range(columns):
        cells = [max(k for k, count in enumerate(counts) if count) for counts in present]
        span = range(column * gates // columns, (column + 1) * gates // columns)
        for index in span:
            for wire, local in trace.changes(index).items():
                row = wire * rows // wires
                present[row][now[wire]] -= 1
                now[wire] = shade(local)
                present[row][now[wire]] += 1
                cells[row] = max(cells[row], now[wire])
        grid.append(cells if any(trace.after[index] for index in span) else [UNREACHED] * rows)
    return grid


def overview(trace: Trace, fault: int | None, shown: range) -> Markup:
    wires, gates = len(trace.names), len(trace.after)
    rows, columns = min(wires, _ROWS), min(gates, _COLUMNS)
    wide, high = _WIDTH / columns, min(_HEIGHT / rows, 12.0)
    bottom, shapes = _TOP + high * rows, []
    for row, cells in enumerate(zip(*_cells(trace, rows, columns), strict=True)):
        x = float(_LEFT)
        for value, run in groupby(cells):
            length = wide * len(list(run))
            shapes.append(
                tag(
                    "rect",
                    x=x,
                    y=_TOP + row * high,
                    width=length,
                    height=high,
                    fill=COLOURS[value],
                    shape_rendering="crispEdges",
                )
            )
            x += length
    for place in sorted({index * _WIDTH // gates for index in trace.leaned}):
        shapes.append(tag("rect", x=_LEFT + place, y=2, width=2, height=9, fill=LEANED))
    left, size = _LEFT + shown.start * _WIDTH / gates, max(len(shown) * _WIDTH / gates, 3.0)
    shapes.append(
        tag(
            "rect",
            x=left,
            y=_TOP,
            width=size,
            height=bottom - _TOP,
            fill="none",
            stroke=INK,
            stroke_dasharray="3 2",
        )
    )
    if fault is not None:
        shapes.append(tag("rect", x=_LEFT + fault * _WIDTH / gates, y=0, width=3, height=bottom, fill=FAULT))
    for wire, y in {0: _TOP + 9.0, wires - 1: bottom}.items():
        shapes.append(tag("text", short(trace.names[wire], 11), x=_LEFT - 5, y=y, text_anchor="end"))
    shapes.append(tag("text", "gate 0", x=_LEFT, y=bottom + 14))
    shapes.append(tag("text", f"gate {gates - 1:,}", x=_LEFT + _WIDTH, y=bottom + 14, text_anchor="end"))
    return svg(_LEFT + _WIDTH + 6, bottom + 20, "A map of the whole circuit", shapes)

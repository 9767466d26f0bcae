"""The whole of a large circuit as maps: time across, wires down."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from concordant_core._display.colours import COLOURS, FAULT, INK, NOISE, SYMMETRY, UNREACHED
from concordant_core._display.markup import Markup, short, svg, tag
from concordant_core._display.timeline import Array, Timeline

_COLUMNS, _ROWS, _WIDTH, _HEIGHT, _LEFT, _TOP = 240, 80, 960, 240, 80, 14
# How strong a cell's colour is if it has no operations, few, or many.
_STRENGTHS = (0.22, 0.7, 1.0)


class _Cells(NamedTuple):
    """By row and column: the most notable basis that any wire takes, and how often gates and noise touch one."""

    shades: Array
    gates: Array
    noise: Array


def _cells(timeline: Timeline) -> _Cells:
    qudits, total = timeline.bits, len(timeline.trace.after)
    rows, columns = min(qudits, _ROWS), min(total, _COLUMNS)
    # The classical bits have the last row to themselves.
    row_of = np.arange(qudits + 1) * rows // qudits
    now, row_starts = timeline.shades_before(0), np.searchsorted(row_of, np.arange(rows + 1))
    cells = _Cells(*np.zeros((3, rows + 1, columns), np.intp))
    for column in range(columns):
        start, stop = column * total // columns, (column + 1) * total // columns
        wires, shades = timeline.changes(start, stop)
        notable = np.maximum.reduceat(now, row_starts)
        np.maximum.at(notable, row_of[wires], shades)
        now[wires] = shades
        reached = any(after is not None for after in timeline.trace.after[start:stop])
        cells.shades[:, column] = notable if reached else UNREACHED
        indices, wires = timeline.touches(start, stop)
        noisy = timeline.is_noisy(indices)
        cells.gates[:, column] = np.bincount(row_of[wires[~noisy]], minlength=rows + 1)
        cells.noise[:, column] = np.bincount(row_of[wires[noisy]], minlength=rows + 1)
    return _Cells(*(grid[: rows + timeline.has_bits] for grid in cells))


def _paint(shades: Array, colours: Sequence[str], counts: Array, height: float) -> Iterator[Markup]:
    """A path for each colour and strength, with a stroke for each run of its cells."""
    busy = counts > 0
    levels = busy.astype(np.intp) + (counts >= np.median(counts[busy]) if busy.any() else 0)
    kinds, (rows, columns) = shades * len(_STRENGTHS) + levels, counts.shape
    place = f"translate({_LEFT} {_TOP + height / rows / 2}) scale({_WIDTH / columns} {height / rows})"
    for kind in np.unique(kinds).tolist():
        ys, xs = np.nonzero(np.diff(kinds == kind, prepend=False, append=False))
        runs = zip(xs[::2].tolist(), ys[::2].tolist(), (xs[1::2] - xs[::2]).tolist(), strict=True)
        colour, level = divmod(kind, len(_STRENGTHS))
        yield tag(
            "path",
            d="".join(f"M{x} {y}h{length}" for x, y, length in runs),
            transform=place,
            stroke=colours[colour],
            opacity=_STRENGTHS[level],
            shape_rendering="crispEdges",
            class_="busy" if level else "idle",
        )


def _map(timeline: Timeline, label: str, height: float, shapes: Sequence[Markup]) -> Markup:
    last, bottom = len(timeline.trace.after) - 1, _TOP + height
    names = {0: _TOP + 9.0, timeline.bits - 1 + timeline.has_bits: bottom}
    axes = [
        *(tag("text", short(timeline.name(w), 11), x=_LEFT - 5, y=y, text_anchor="end") for w, y in names.items()),
        tag("text", "gate 0", x=_LEFT, y=bottom + 14),
        tag("text", label, x=_LEFT + _WIDTH // 2, y=bottom + 14, text_anchor="middle"),
        tag("text", f"gate {last:,}", x=_LEFT + _WIDTH, y=bottom + 14, text_anchor="end"),
    ]
    return svg(_LEFT + _WIDTH + 6, bottom + 20, f"A map of the circuit's {label}", [*shapes, *axes])


def overview(timeline: Timeline, fault: int | None, shown: range) -> Iterator[Markup]:
    """A map of the bases and gates, and one of the noise if there is any."""
    cells, total = _cells(timeline), len(timeline.trace.after)
    height = min(_HEIGHT, 12.0 * len(cells.shades))
    shapes = list(_paint(cells.shades, COLOURS, cells.gates, height))
    for place in sorted({index * _WIDTH // total for index in timeline.trace.symmetries}):
        shapes.append(tag("rect", x=_LEFT + place, y=2, width=2, height=9, fill=SYMMETRY))
    left, size = _LEFT + shown.start * _WIDTH / total, max(len(shown) * _WIDTH / total, 3.0)
    shapes.append(
        tag("rect", x=left, y=_TOP, width=size, height=height, fill="none", stroke=INK, stroke_dasharray="3 2")
    )
    if fault is not None:
        shapes.append(tag("rect", x=_LEFT + fault * _WIDTH / total, y=0, width=3, height=_TOP + height, fill=FAULT))
    yield _map(timeline, "bases and gates", height, shapes)
    if cells.noise.any():
        height = min(height, _HEIGHT * 2 / 3)
        shapes = list(_paint(cells.noise > 0, (COLOURS[UNREACHED], NOISE), cells.noise, height))
        yield _map(timeline, "noise", height, shapes)

"""The answer of `verify` as HTML, with a counter-example's path to where it goes wrong."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from concordant_core._display.colours import COLOURS, FAULT, INK, NOISE
from concordant_core._display.markup import Markup, quiet, short, svg, table, tag
from concordant_core._display.page import styled
from concordant_core._findings.paths import Path, Stop

_LEFT, _TOP, _STEP, _ROW = 110, 44, 48, 32
# The page's colours for the three answers are those of the three verdicts.
_LIKE = {True: "concordant", False: "discordant", None: "undecided"}
_LABELS = {0: ("holds 0", COLOURS[1]), 1: ("holds 1 or more", COLOURS[2]), None: ("in a superposition", NOISE)}


class Shown(NamedTuple):
    """A counter-example: each register's name, old value and new value, and the path."""

    registers: Sequence[Sequence[str]]
    path: Path | None


def verification(
    title: str, verified: bool | None, first_line: str, remarks: Sequence[str], shown: Shown | None = None
) -> str:
    parts = [tag("h1", title)] if title else []
    words = (tag("p", tag("strong", first_line)), *(tag("p", remark) for remark in remarks))
    parts.append(tag("div", *words, class_=f"verdict is-{_LIKE[verified]}"))
    if shown:
        parts += tag("h2", "Counter-example"), table(("Register", "Old", "New"), shown.registers)
    if shown and shown.path and shown.path.names:
        parts += tag("h2", f"Its path to {shown.path.stops[-1].place}"), *_path(shown.path)
    return styled(parts)


def _path(path: Path) -> Iterator[Markup]:
    keys = (
        tag("span", tag("i", style=f"background:{colour}"), text, class_="key") for text, colour in _LABELS.values()
    )
    yield tag("p", *keys)
    shapes = [
        tag("text", short(name, 14), tag("title", name), x=_LEFT - 6, y=_TOP + _ROW * row + 4, text_anchor="end")
        for row, name in enumerate(path.names)
    ]
    for column, stop in enumerate(path.stops):
        x = _LEFT + _STEP * (column + 0.5)
        for side, labels in ((-1, stop.before), (1, stop.after)):
            for row, label in enumerate(labels):
                y, colour = _TOP + _ROW * row, _LABELS[label and 1][1]
                shapes.append(tag("line", x1=x, x2=x + side * _STEP / 2, y1=y, y2=y, stroke=colour, stroke_width=5))
        shapes.append(_gate(stop, x, column == len(path.stops) - 1))
    width, height = _LEFT + _STEP * len(path.stops) + 8, _TOP + _ROW * len(path.names)
    yield svg(width, height, "The operations that lead to the fault, with wires coloured by their values", shapes)
    yield quiet("Only the last operations that bear on these qudits are drawn, under their line or gate numbers.")


def _gate(stop: Stop, x: float, at_fault: bool) -> Markup:
    colour = FAULT if at_fault else INK
    pen = {"stroke": colour, "stroke_width": 2.5 if at_fault else 1}
    controls, targets = ([_TOP + _ROW * row for row in rows] for rows in (stop.controls, stop.targets))
    top, bottom = min(controls + targets), max(controls + targets)
    shapes = [
        tag("title", f"{stop.place}: {stop.name}"),
        tag("text", stop.place.split()[1], x=x, y=_TOP - 24, text_anchor="middle"),
        tag("line", x1=x, x2=x, y1=top, y2=bottom, **pen),
        *(tag("circle", cx=x, cy=y, r=4.5, fill=colour, **pen) for y in controls),
    ]
    name = stop.name.lstrip("c34") if controls else stop.name
    for y in targets:
        shapes.append(tag("rect", x=x - 16, y=y - 10, width=32, height=20, rx=3, fill="#fff", **pen))
        shapes.append(tag("text", short(name, 4), x=x, y=y + 4, text_anchor="middle"))
    return tag("g", *shapes, class_="gate fault" if at_fault else "gate")

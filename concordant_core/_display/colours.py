"""The colour of a wire says its basis."""

from __future__ import annotations

from concordant_core._display.markup import Markup, tag
from concordant_core._states.bases import Local

# In rising order of interest. The hues are Okabe and Ito's, which colour-blind readers can tell apart.
SHADES = {
    "not reached": "#eceef1",
    "Z basis": "#8099b0",
    "X basis": "#0072b2",
    "Y basis": "#009e73",
    "another basis": "#cc79a7",
    "in a window": "#e69f00",
}
COLOURS = list(SHADES.values())
UNREACHED, CLASSICAL = 0, 1
LEANED, FAULT, NOISE, INK = "#6d28d9", "#c81e1e", "#d55e00", "#1d2330"


def shade(local: Local | None) -> int:
    return 5 if local is None else {"Z": 1, "X": 2, "Y": 3}.get(local.basis.name, 4)


def legend() -> Markup:
    keys = SHADES | {"noise": NOISE, "leaned on a symmetry": LEANED, "where the proof ends": FAULT}
    return tag(
        "p",
        *(tag("span", tag("i", style=f"background:{colour}"), name, class_="key") for name, colour in keys.items()),
    )

"""The colour of a wire says its basis, or else how its qudit is followed."""

from __future__ import annotations

from concordant_core._display.markup import Markup, tag
from concordant_core._findings.findings import Findings
from concordant_core._findings.trace import Known, Trace

# In rising order of interest. The hues are from Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#eceef1", "#8099b0", "#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#7a4a00")
UNREACHED, CLASSICAL, X_BASIS, Y_BASIS, OTHER_BASIS, STEERED, WINDOW, TAIL = range(len(COLOURS))
SYMMETRY, FAULT, NOISE, INK = "#6d28d9", "#c81e1e", "#d55e00", "#1d2330"

_BASES = {"Z": CLASSICAL, "X": X_BASIS, "Y": Y_BASIS}
_HELD = {"steered": STEERED, None: WINDOW, "tail": TAIL}


def shade(known: Known) -> int:
    return _HELD[known] if known is None or isinstance(known, str) else _BASES.get(known.basis.name, OTHER_BASIS)


def legend(report: Findings, trace: Trace) -> Markup:
    """The bases, and the other marks if this run can have them."""
    ways = {way["method"] for way in report.carried_on}
    skipped = "no outcome depends on it" if "pulled back" in ways else "not reached"
    keys = [
        *((f"{name} basis", COLOURS[number], True) for name, number in _BASES.items()),
        ("another basis", COLOURS[OTHER_BASIS], True),
        ("its phase is set by other qubits", COLOURS[STEERED], "steered" in ways),
        (
            "in a window: simulated with a few others",
            COLOURS[WINDOW],
            bool(ways & {"window", "postponed", "rounded", "definition"}),
        ),
        ("simulated in full", COLOURS[TAIL], "tail" in ways),
        (skipped, COLOURS[UNREACHED], None in trace.after),
        ("noise", NOISE, True),
        ("needs a symmetry of the state", SYMMETRY, bool(trace.symmetries)),
        ("where the proof ends", FAULT, report.gate is not None),
    ]
    shown = [(tag("i", style=f"background:{colour}"), name) for name, colour, occurs in keys if occurs]
    shown += [(Markup("◆ "), "measured early")] if trace.cuts else []
    return tag("p", *(tag("span", *key, class_="key") for key in shown))

"""The order in which the ways of carrying on are tried."""

from __future__ import annotations

from collections.abc import Iterator

from concordant_core._carrying.apart import ControlsApart
from concordant_core._carrying.countability import tail_instead_of
from concordant_core._carrying.fused import Fused
from concordant_core._carrying.journey import Carried, Journey, Route
from concordant_core._carrying.links import Link
from concordant_core._carrying.patience import Patience
from concordant_core._carrying.postponed import Postponed
from concordant_core._carrying.pulling_back import pulled_back, pulled_back_hastily
from concordant_core._carrying.rewritings import Rewriting
from concordant_core._carrying.rounding import RoundingWindows, first_rounded_gate, has_rounded_gate
from concordant_core._carrying.steered import Steered
from concordant_core._carrying.windows import Windows
from concordant_core._circuit.circuit import Circuit
from concordant_core._config.config import Config
from concordant_core._findings.findings import Findings
from concordant_core._program.state import FinalState
from concordant_core._proof.passes import Progress


def as_written(circuit: Circuit, config: Config, window: int, patience: Patience) -> Rewriting:
    return Rewriting(circuit, range(len(circuit.operations) + 1), ())


WINDOWS = (Fused, Postponed, Windows)
# These follow where `WINDOWS` fails on the circuit as written. The cheaper come first.
LATER_ROUTES = (
    Route(pulled_back, WINDOWS),
    Route(as_written, (Steered, *WINDOWS)),
    Route(pulled_back, (Steered, *WINDOWS)),
    Route(as_written, (ControlsApart, *WINDOWS)),
    Route(pulled_back, (ControlsApart, *WINDOWS)),
)
# Where a steered qubit's phase has too many values for a window, a tail follows it through these rewritings.
STEERED_TAILS = (as_written, pulled_back_hastily, pulled_back)
# These follow where no tail fits.
LAST_ROUTES = (Route(pulled_back_hastily, WINDOWS),)


def carry_through(circuit: Circuit, config: Config, progress: Progress | None) -> tuple[FinalState | None, Findings]:
    """The final state by the first route that reaches it. The verdict is always that of the circuit as written."""
    journey = Journey(circuit, config, progress, STEERED_TAILS)
    return next(filter(None, _in_order(journey)), None) or (None, journey.declined())


def _in_order(journey: Journey) -> Iterator[Carried | None]:
    rounded = None
    if journey.config.tolerance and journey.config.window and has_rounded_gate(journey.circuit):
        # Taken exactly, a rounded block never closes and is slow to say so. The verdict needs no window.
        yield journey.proving((Link,))
        rounded = journey.by([_with_rounding(route) for route in (Route(as_written, WINDOWS), *LATER_ROUTES)])
        # If no block missed closing by a rounding, the exact routes should get as far.
        yield rounded if rounded and any(way["method"] == "rounded" for way in rounded.findings.carried_on) else None
    yield journey.proving(WINDOWS)
    later = journey.by(LATER_ROUTES)
    yield later and tail_instead_of(later, journey)
    yield later
    yield journey.by_steered_tail()
    yield journey.by_tail()
    yield journey.by(LAST_ROUTES)
    yield rounded


def _with_rounding(route: Route) -> Route:
    return Route(route.rewrite, [RoundingWindows if way is Windows else way for way in route.ways], first_rounded_gate)

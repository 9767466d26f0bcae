"""The order in which the ways of carrying on are tried."""

from __future__ import annotations

from dataclasses import replace

from concordant_core._carrying.apart import ControlsApart
from concordant_core._carrying.attempts import Attempt
from concordant_core._carrying.fused import Fused
from concordant_core._carrying.links import Link
from concordant_core._carrying.postponed import Postponed
from concordant_core._carrying.records import methods_in, windows_in
from concordant_core._carrying.windows import Windows
from concordant_core._circuit.circuit import Circuit
from concordant_core._config import Config
from concordant_core._findings.findings import Findings
from concordant_core._program.state import FinalState
from concordant_core._proof.passes import Progress
from concordant_core._proof.reporting import findings_of

# A route is a chain of ways, in the order in which they are offered each gate.
ROUTES: tuple[tuple[type[Link], ...], ...] = (
    (Fused, Postponed, Windows),
    (ControlsApart, Fused, Postponed, Windows),
)


def carry_through(circuit: Circuit, config: Config, progress: Progress | None) -> tuple[FinalState | None, Findings]:
    """The final state by the first route that reaches it. With none, the findings say what stopped the first."""
    attempts = []
    for ways in ROUTES:
        attempts.append(attempt := Attempt(circuit, config, ways, config.window, progress))
        if attempt.state:
            return attempt.state, _findings(attempt)
    return None, replace(_findings(attempts[0]), declined=attempts[0].obstacle())


def _findings(attempt: Attempt) -> Findings:
    records, qudits = attempt.records, len(attempt.done.circuit.dims)
    return replace(
        findings_of(attempt.done), windows=windows_in(records, qudits), carried_on=methods_in(records, qudits)
    )

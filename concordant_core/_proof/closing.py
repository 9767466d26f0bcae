"""Where a circuit's closing measurements begin."""

from __future__ import annotations

from concordant_core._circuit.operations import Assignment, Measurement, ReadoutError
from concordant_core._circuit.storage.table import ACTION, CONDITIONS, FIRST, Operations
from concordant_core._numbers.vectors import Basis


def closing_start(operations: Operations) -> int:
    """Where the closing run of plain measurements, on different qudits and bits, begins. A pass leaves it out."""
    return _closing_run(operations, ())[0]


def closing_measurements(operations: Operations) -> dict[int, tuple[int, Basis]]:
    """The qudit and the basis for each bit that this run writes."""
    return _closing_run(operations, ())[1]


def observed_at(operations: Operations) -> int:
    """Where the run begins if readout errors and assignments count as part of it. Observables are taken here."""
    return _closing_run(operations, (Assignment, ReadoutError))[0]


def _closing_run(operations: Operations, passed_over: tuple[type, ...]) -> tuple[int, dict[int, tuple[int, Basis]]]:
    rows, size, actions = operations.rows, operations.columns, operations.actions.items
    qudits, found, start = set(), dict[int, tuple[int, Basis]](), len(rows)
    for row in reversed(range(0, len(rows), size)):
        action, qudit = actions[rows[row + ACTION]], rows[row + FIRST]
        if isinstance(action, Measurement) and not (rows[row + CONDITIONS] or qudit in qudits or action.bit in found):
            qudits.add(qudit)
            found[action.bit], start = (qudit, action.basis), row
        elif not isinstance(action, passed_over):
            break
    return start // size, found

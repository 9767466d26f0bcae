"""Where a circuit's closing measurements begin."""

from __future__ import annotations

from concordant_core._circuit.operations import Assignment, Measurement, ReadoutError
from concordant_core._circuit.storage.table import ACTION, CONDITIONS, FIRST, Operations


def closing_start(operations: Operations) -> int:
    """Where the closing run of plain measurements, on different qudits and bits, begins. A pass leaves it out."""
    return _run_start(operations, ())


def observed_at(operations: Operations) -> int:
    """The same if readout errors and assignments count as part of that run. Observables are taken here."""
    return _run_start(operations, (Assignment, ReadoutError))


def _run_start(operations: Operations, passed_over: tuple[type, ...]) -> int:
    rows, size, actions = operations.rows, operations.columns, operations.actions.items
    qudits, bits, start = set(), set(), len(rows)
    for row in reversed(range(0, len(rows), size)):
        action, qudit = actions[rows[row + ACTION]], rows[row + FIRST]
        if isinstance(action, Measurement) and not (rows[row + CONDITIONS] or qudit in qudits or action.bit in bits):
            qudits.add(qudit)
            bits.add(action.bit)
            start = row
        elif not isinstance(action, passed_over):
            break
    return start // size

"""Where a circuit's closing measurements begin."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._circuit.operations import Assignment, Measurement, Operation, ReadoutError


def closing_start(operations: Sequence[Operation]) -> int:
    """Where the closing run of plain measurements, on different qudits and bits, begins. A pass leaves it out."""
    qudits, bits, start = set(), set(), len(operations)
    for action, sites, _, conditions in reversed(operations):
        if not isinstance(action, Measurement) or conditions or sites[0] in qudits or action.bit in bits:
            break
        qudits.add(sites[0])
        bits.add(action.bit)
        start -= 1
    return start


def observed_at(operations: Sequence[Operation]) -> int:
    """The same if readout errors and assignments count as part of that run. Observables are taken here."""
    qudits, bits, start = set(), set(), len(operations)
    for index, (action, sites, _, conditions) in zip(range(start - 1, -1, -1), reversed(operations), strict=True):
        if isinstance(action, Assignment | ReadoutError):
            continue
        if not isinstance(action, Measurement) or conditions or sites[0] in qudits or action.bit in bits:
            break
        qudits.add(sites[0])
        bits.add(action.bit)
        start = index
    return start

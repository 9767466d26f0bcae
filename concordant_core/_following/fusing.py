"""A run of gates on one qudit as one gate.

A transpiler writes each such gate as Euler angles. The states between those mean nothing, and where the gate is near a
pole their rounding is far larger than that of the whole.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from concordant_core._circuit.operations import Operation
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._states.columns import in_turn
from concordant_core._states.ensembles import longest_entry

_MOST_TERMS = 32


def with_runs_fused(operations: Iterable[tuple[int, Operation]]) -> Iterator[tuple[int, Operation]]:
    """Each with its index. A run has that of its last gate, and comes just before the next operation on its qudit."""
    runs: dict[int, tuple[int, Gate]] = {}

    def ended(qudits: Iterable[int]) -> Iterator[tuple[int, Operation]]:
        for qudit in qudits:
            if run := runs.pop(qudit, None):
                yield run[0], Operation(run[1], (qudit,))

    for index, operation in operations:
        action, qudits, _, conditions = operation
        if len(qudits) != 1 or conditions or not isinstance(action, Gate):
            yield from ended(qudits)
            yield index, operation
            continue
        if (run := runs.get(qudits[0])) and longest_entry(run[1]) * longest_entry(action) <= _MOST_TERMS:
            action = in_turn(run[1], action)
        else:
            yield from ended(qudits)
        runs[qudits[0]] = index, action
    yield from ended(list(runs))

"""A run of rounded gates on one qudit as one gate.

A transpiler writes each such gate as Euler angles. The states between those mean nothing, and where the gate is near a
pole their rounding is far larger than that of the whole.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce

from concordant_core._circuit.operations import Operation
from concordant_core._circuit.quantum.gates import Gate, has_rounded
from concordant_core._states.columns import in_turn

# Each angle doubles the length of the product's entries.
_LONGEST = 8


def with_runs_fused(operations: Iterable[tuple[int, Operation]]) -> Iterator[tuple[int, Operation]]:
    """Each has its index, and a run that of its last gate. It comes just before the next operation on its qudit."""
    runs: dict[int, dict[int, Gate]] = {}

    def ended(qudits: Iterable[int]) -> Iterator[tuple[int, Operation]]:
        for qudit in qudits:
            if has_rounded((run := runs.pop(qudit, {})).values()):
                run = {max(run): reduce(in_turn, run.values())}
            yield from ((index, Operation(gate, (qudit,))) for index, gate in run.items())

    for index, operation in operations:
        action, qudits, _, conditions = operation
        if len(qudits) != 1 or conditions or not isinstance(action, Gate):
            yield from ended(qudits)
            yield index, operation
            continue
        if len(run := runs.get(qudits[0], {})) == _LONGEST or index in run:
            yield from ended(qudits)
        runs.setdefault(qudits[0], {})[index] = action
    yield from ended(list(runs))

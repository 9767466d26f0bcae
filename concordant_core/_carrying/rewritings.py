"""A circuit with the same outcomes as the one that was written, and what an attempt on it says of that one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from concordant_core._carrying.chain import Attempt
from concordant_core._carrying.records import Record
from concordant_core._circuit.circuit import Circuit
from concordant_core._findings.trace import START, Known, Trace
from concordant_core._proof.closing import closing_start


class Rewriting(NamedTuple):
    """`origins` has the index in the original of each operation, and then of the end. `record` is for the report."""

    circuit: Circuit
    origins: Sequence[int]
    record: Record

    def in_terms_of(self, original: Circuit, attempt: Attempt) -> Attempt:
        """An attempt that reached the end of the rewritten circuit, with its operations counted as in the original."""
        state, records, methods, trace = attempt
        assert state is not None
        state.cut, methods = True, methods.copy()
        # The rewriting's own measurements are no part of the circuit.
        methods["measure"] -= sum(a == b for a, b in pairwise(self.origins[: closing_start(self.circuit.operations)]))
        records = [self.record, *(record.moved(self.origins) for record in records)]
        return Attempt(state, records, methods, traced_back(trace, original, self.origins))


def traced_back(trace: Trace, circuit: Circuit, origins: Sequence[int]) -> Trace:
    """`trace` is of a circuit that was made from this one by dropping operations and adding a measurement at each cut.

    `origins` has the index in `circuit` of each of its operations.
    """
    end = closing_start(circuit.operations)
    after: list[Sequence[Known] | None] = [None] * end
    first, released, cuts, last = list(trace.first), dict[int, dict[int, Known]](), dict[int, list[int]](), START
    for index, (origin, known) in enumerate(zip(origins, trace.after, strict=False)):
        operation = trace.operations[index]
        if origin < len(circuit.operations) and operation == circuit.operations[origin]:
            if origin >= end:
                break
            last, after[origin] = origin, known
            if index in trace.released:
                released[origin] = dict(trace.released[index])
        elif known:
            cuts.setdefault(last, []).append(qudit := operation.qudits[0])
            if last == START:
                first[qudit] = known[0]
            else:
                released.setdefault(last, {}).update(trace.changes(index))
    symmetries = {origins[index]: method for index, method in trace.symmetries.items() if origins[index] < end}
    return Trace(circuit.names, circuit.operations, first, after, released, symmetries, cuts)

"""The trace of the route that gave the shots, in terms of the circuit as written."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from concordant_core._carrying.records import Record
from concordant_core._circuit.circuit import Circuit
from concordant_core._findings.trace import START, Known, Trace
from concordant_core._proof.closing import closing_start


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
    leaned = {origins[index]: method for index, method in trace.leaned.items() if origins[index] < end}
    return Trace(circuit.names, circuit.operations, first, after, released, leaned, cuts)


def with_steered(trace: Trace, records: Sequence[Record]) -> Trace:
    """A pass knows only that some way holds a qudit. The records tell a steered qubit from one in a window."""
    spans = {q: list[tuple[int, float]]() for record in records if record.method == "steered" for q in record.qudits}
    if not spans:
        return trace
    for record in records:
        for qudit in record.qudits & spans.keys() if record.method != "steered" else ():
            spans[qudit].append((record.opened, inf if record.closed is None else record.closed))

    def is_steered(qudit: int, index: int) -> bool:
        return qudit in spans and not any(opened <= index < closed for opened, closed in spans[qudit])

    after = list(trace.after)
    for index, known in enumerate(after):
        if known and None in known:
            pairs = zip(trace.operations[index].qudits, known, strict=True)
            after[index] = ["steered" if each is None and is_steered(q, index) else each for q, each in pairs]
    return trace._replace(after=after)

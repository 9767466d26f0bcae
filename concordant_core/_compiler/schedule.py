"""An order for the gates after the first window, which keeps blocks small.

Transpilers interleave the pieces of many Toffolis. Finishing the open block before anything else, and
doing only what it waits for, brings each one's pieces together again.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence

from concordant_core._circuit.operations import Measurement, Operation
from concordant_core._compiler.windows import Windows


def _resources(operation: Operation) -> set[int]:
    """The qudits of an operation, and its classical bits as negative numbers."""
    bits = [bit for condition in operation.conditions for bit in condition.bits]
    if isinstance(operation.action, Measurement):
        bits.append(operation.action.bit)
    return {*operation.qudits, *(~bit for bit in bits)}


def schedule(operations: Sequence[Operation], span: range, windows: Windows, reorder: bool) -> Iterator[int]:
    queues: dict[int, deque[int]] = {}
    for index in span:
        for resource in _resources(operations[index]):
            queues.setdefault(resource, deque()).append(index)
    windows.finished = lambda site: not queues.get(site)
    done: set[int] = set()
    earliest = span.start
    while earliest < span.stop:
        waiting = (
            min((queues[site][0] for site in block.busy if queues.get(site)), default=None)
            for block in reversed(windows.open if reorder else {})
        )
        index = next((index for index in waiting if index is not None), earliest)
        while (first := min(queues[r][0] for r in _resources(operations[index]))) != index:
            index = first
        for resource in _resources(operations[index]):
            queues[resource].popleft()
        yield index
        done.add(index)
        while earliest in done:
            done.remove(earliest)
            earliest += 1

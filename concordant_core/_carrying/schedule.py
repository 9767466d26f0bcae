"""An order for the gates after the first window, which keeps blocks small.

Transpilers interleave the pieces of many Toffolis. Finishing the open block before anything else, and
doing only what it waits for, brings each one's pieces together again.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Mapping, Sequence

from concordant_core._carrying.windows import Windows
from concordant_core._circuit.operations import Measurement, Operation


def _resources(operation: Operation) -> Collection[int]:
    """The qudits of an operation, and its classical bits as negative numbers."""
    if not operation.conditions and not isinstance(operation.action, Measurement):
        return operation.qudits
    bits = [bit for condition in operation.conditions for bit in condition.bits]
    if isinstance(operation.action, Measurement):
        bits.append(operation.action.bit)
    return {*operation.qudits, *(~bit for bit in bits)}


def _awaited(windows: Windows, queues: Mapping[int, deque[int]]) -> int | None:
    """The next operation on the latest block that has one."""
    while windows.recent:
        block = next(reversed(windows.recent))
        if waiting := [queue[0] for site in block.busy if (queue := queues.get(site))]:
            return min(waiting)
        del windows.recent[block]
    return None


def schedule(operations: Sequence[Operation], span: range, windows: Windows, reorder: bool) -> Iterator[int]:
    queues: dict[int, deque[int]] = defaultdict(deque)
    for index in span:
        for resource in _resources(operations[index]):
            queues[resource].append(index)
    windows.finished = lambda site: not queues.get(site)
    done: set[int] = set()
    earliest = span.start
    while earliest < span.stop:
        first = (reorder and _awaited(windows, queues)) or earliest
        while True:
            index, own = first, [queues[resource] for resource in _resources(operations[first])]
            if (first := min([queue[0] for queue in own])) == index:
                break
        for queue in own:
            queue.popleft()
        yield index
        done.add(index)
        while earliest in done:
            done.remove(earliest)
            earliest += 1

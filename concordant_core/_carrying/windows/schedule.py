"""An order for the gates after the first window, which keeps blocks small.

Transpilers interleave the pieces of many Toffolis. Finishing the open block before anything else, and
doing only what it waits for, brings each one's pieces together again.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Mapping, Sequence

from concordant_core._carrying.windows.blocks import Block
from concordant_core._circuit.operations import Operation, bits_read, bits_written
from concordant_core._proof.ways import Cursor

# What an assignment to no bits queues on.
_NOTHING = 2**62


def resources_of(operation: Operation) -> Collection[int]:
    """The qudits of an operation, and its classical bits as negative numbers."""
    bits = [*bits_read(operation), *bits_written(operation.action)]
    return {*operation.qudits, *(~bit for bit in bits)} if bits else operation.qudits or (_NOTHING,)


def _awaited(recent: dict[Block, None], queues: Mapping[int, deque[int]]) -> int | None:
    """The next operation on the latest block that has one."""
    while recent:
        block = next(reversed(recent))
        if next_ones := [queue[0] for site in block.busy if (queue := queues.get(site))]:
            return min(next_ones)
        del recent[block]
    return None


def schedule(operations: Sequence[Operation], span: range, recent: dict[Block, None], cursor: Cursor) -> Iterator[int]:
    queues: dict[int, deque[int]] = defaultdict(deque)
    resources = {index: resources_of(operations[index]) for index in span}
    for index, own_resources in resources.items():
        for resource in own_resources:
            queues[resource].append(index)
    cursor.finished = lambda site: not queues.get(site)
    earliest = span.start
    while earliest < span.stop:
        first = _awaited(recent, queues) or earliest
        while True:
            index, own = first, [queues[resource] for resource in resources[first]]
            if (first := min([queue[0] for queue in own])) == index:
                break
        for queue in own:
            queue.popleft()
        yield index
        del resources[index]
        while earliest < span.stop and earliest not in resources:
            earliest += 1

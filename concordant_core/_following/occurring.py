"""Which values some wires can have together. Only those count: the four-T AND is right only on a clean target."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from functools import lru_cache

from concordant_core._networks.sampled_network import Network

# The logic just before the wires is tried on all its inputs, up to so many inputs and nodes.
_MOST_LEAVES, _MOST_NODES = 12, 32


def sampled_rows(network: Network, nodes: Sequence[int], lanes: int) -> tuple[int, ...]:
    """The rows that occur in these lanes of the samples."""
    return _rows_in([network.samples[node] for node in nodes], lanes) if lanes else ()


def possible_rows(network: Network, nodes: Sequence[int]) -> tuple[int, ...] | None:
    """Rows among which are all that occur, or `None` for every row."""
    if len(nodes) < 2 or len(sampled_rows(network, nodes, network.full)) == 1 << len(nodes):
        return None
    leaves, opened = _nearby(network, nodes)
    words, full = dict(zip(leaves, all_inputs(len(leaves)), strict=True)), (1 << (1 << len(leaves))) - 1
    for node in reversed(opened):
        operator, left, right = network.nodes[node]
        a, b = (words[literal >> 1] ^ full * (literal & 1) for literal in (left, right))
        words[node] = a & b if operator == "and" else a ^ b
    rows, parities = _rows_in([words[node] for node in nodes], full), network.parities(nodes)
    rows = tuple(row for row in rows if not any((row & parity).bit_count() % 2 for parity in parities))
    return rows if len(rows) < 1 << len(nodes) else None


def _nearby(network: Network, nodes: Sequence[int]) -> tuple[list[int], list[int]]:
    """Leaves, and the nodes from the latest back to them."""
    waiting, seen, leaves, opened = sorted(-node for node in nodes), set(nodes), list[int](), list[int]()
    while waiting:
        node = -heapq.heappop(waiting)
        if node in network.ranks or len(opened) == _MOST_NODES or len(leaves) + len(waiting) + 2 > _MOST_LEAVES:
            leaves.append(node)
            continue
        opened.append(node)
        for part in {literal >> 1 for literal in network.nodes[node][1:]} - seen:
            seen.add(part)
            heapq.heappush(waiting, -part)
    return leaves, opened


@lru_cache(maxsize=32)
def all_inputs(count: int) -> list[int]:
    """A word for each of so many bits, whose lanes have all their values."""
    return [sum(1 << lane for lane in range(1 << count) if lane >> bit & 1) for bit in range(count)]


def _rows_in(words: Sequence[int], full: int) -> tuple[int, ...]:
    found = [(0, full)]
    for place, word in enumerate(words):
        zeros = [(row, rest) for row, lanes in found if (rest := lanes & ~word)]
        found = zeros + [(row | 1 << place, rest) for row, lanes in found if (rest := lanes & word)]
    return tuple([row for row, _ in found])

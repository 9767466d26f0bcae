"""Orders in which to take a graph's nodes, which tend to keep decision diagrams small."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from concordant_backends.counters.graphs import Graph

# A node that is read more often than this, such as the control of a whole adder, says nothing about what is near.
_HUB = 16


def in_time(graph: Graph) -> list[int]:
    """The nodes as the history makes them. This suits layers."""
    return sorted([*graph.coins, *graph.gates])


def depth_first(graph: Graph) -> list[int]:
    """The nodes from the outputs down, the deepest part first, each after its parts. This suits trees and chains."""
    depth = dict.fromkeys(graph.coins, 0)
    for node, gate in graph.gates.items():
        depth[node] = 1 + max(map(depth.__getitem__, gate.parts()))
    finished: list[int] = []
    seen = {0}
    pending = [(literal >> 1, False) for output in reversed(graph.outputs) for literal in output]
    while pending:
        node, leaving = pending.pop()
        if leaving:
            finished.append(node)
        elif node not in seen:
            seen.add(node)
            parts = sorted(graph.gates[node].parts(), key=depth.__getitem__) if node in graph.gates else []
            pending += [(node, True), *((part, False) for part in parts)]
    return finished


def end_to_end(graph: Graph) -> list[int]:
    """The nodes from one far end of the graph to the other. This suits arithmetic, whose carries ripple both ways."""
    # A gate's scope is its node and its parts. A node is open from its first scope to its last.
    scopes = [[*gate.parts(), node] for node, gate in graph.gates.items()]
    users: dict[int, list[int]] = {}
    for index, scope in enumerate(scopes):
        for node in scope:
            users.setdefault(node, []).append(index)
    left = {node: len(indices) for node, indices in users.items()}
    opened: set[int] = set()
    order: dict[int, None] = {}

    def growth(index: int) -> int:
        return sum((left[node] > 1) - (node in opened) for node in scopes[index])

    for first in _by_distance(scopes, users):
        # Whatever leaves no more nodes open than before is taken at once.
        pending = [first]
        while pending:
            index = pending.pop()
            if index in order or (index != first and growth(index) > 0):
                continue
            order[index] = None
            for node in scopes[index]:
                left[node] -= 1
                if node not in opened or left[node] == 1:
                    pending += users[node]
                opened.add(node)
    return [node for index in order for node in scopes[index]]


def _by_distance(scopes: Sequence[Sequence[int]], users: dict[int, list[int]]) -> Iterator[int]:
    """Each connected part breadth first, from the earlier of two scopes that are far apart."""

    def spread(start: int) -> list[int]:
        found, seen = [start], {start}
        for index in found:
            for node in scopes[index]:
                if len(users[node]) <= _HUB:
                    found += [near for near in users[node] if near not in seen]
                    seen.update(users[node])
        return found

    done: set[int] = set()
    for index in range(len(scopes)):
        if index not in done:
            there = spread(spread(index)[-1])
            back = spread(there[-1])
            done.update(there)
            half = len(there) // 2
            yield from there if sum(there[:half]) <= sum(back[:half]) else back

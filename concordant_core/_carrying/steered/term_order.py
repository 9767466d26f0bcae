"""An order for the terms of a phase in which few labels are needed at a time.

Exact values cost twice as much for each label that an earlier term has read and a later one will.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate

from concordant_core._carrying.steered.phase_polynomials import Product

_Take = Callable[[deque[int]], int]


def in_narrow_order(terms: Collection[Product]) -> list[Product]:
    """By their wires' numbers, unless a walk over the wires that terms link is narrower."""
    orders = [sorted(terms, key=sorted)]
    neighbours: dict[int, set[int]] = defaultdict(set)
    for term in terms:
        for wire in term:
            neighbours[wire] |= term
    # Breadth first suits ladders and grids, and depth first suits trees.
    for take in (deque.popleft, deque.pop) if any(len(term) > 1 for term in terms) else ():
        rank = {wire: k for k, wire in enumerate(_from_far_ends(neighbours, take))}
        orders.append(sorted(terms, key=lambda term: sorted(map(rank.__getitem__, term), reverse=True)))
    return min(orders, key=_width)


def _from_far_ends(neighbours: Mapping[int, Iterable[int]], take: _Take) -> Iterator[int]:
    done: set[int] = set()
    for wire in sorted(neighbours):
        if wire not in done:
            done.update(part := _walk(neighbours, wire, deque.popleft))
            yield from _walk(neighbours, part[-1], take)


def _walk(neighbours: Mapping[int, Iterable[int]], start: int, take: _Take) -> list[int]:
    found: dict[int, None] = {}
    waiting = deque([start])
    while waiting:
        if (wire := take(waiting)) not in found:
            found[wire] = None
            waiting += sorted(neighbours[wire])
    return list(found)


def _width(terms: Sequence[Product]) -> int:
    """The most wires that are between their first term and their last."""
    first = {wire: k for k, term in reversed(list(enumerate(terms))) for wire in term}
    last = {wire: k for k, term in enumerate(terms) for wire in term}
    changes = (sum((first[wire] == k) - (last[wire] == k) for wire in term) for k, term in enumerate(terms))
    return max(accumulate(changes), default=0)

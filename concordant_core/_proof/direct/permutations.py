"""Choosing a permutation that takes each class of labels onto its support."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import permutations
from math import prod

from concordant_core._labels.digits import all_labels, is_prime
from concordant_core._labels.steps import table_flips

_SEARCH_BUDGET = 5_000


def choose(dims: tuple[int, ...], moves: Iterable[tuple[Collection[int], Collection[int]]]) -> tuple[int, ...]:
    """A table that takes each set of sources onto its targets: the cheapest, or an affine one, or any."""
    before, after = [0] * prod(dims), [0] * prod(dims)
    for colour, (sources, targets) in enumerate(moves, 1):
        for source, target in zip(sources, targets, strict=True):
            before[source] = after[target] = colour
    return _matching(dims, tuple(before), tuple(after))


@lru_cache(maxsize=4096)
def _matching(dims: tuple[int, ...], before: tuple[int, ...], after: tuple[int, ...]) -> tuple[int, ...]:
    if before == after:
        return tuple(range(len(before)))
    if dims == (2, 2):
        fitting = (t for t in permutations(range(4)) if all(after[y] == before[x] for x, y in enumerate(t)))
        return min(fitting, key=lambda t: sum(1 + len(flip[1]) for flip in table_flips(dims, t)))
    if len(set(dims)) == 1 and is_prime(dims[0]) and (affine := _affine(dims, before, after)):
        return affine
    free: dict[int, list[int]] = {}
    for y in reversed(range(len(after))):
        if before[y] != after[y]:
            free.setdefault(after[y], []).append(y)
    return tuple(x if colour == after[x] else free[colour].pop() for x, colour in enumerate(before))


@lru_cache(maxsize=64)
def _axes(dims: tuple[int, ...], own: int) -> list[int]:
    """The labels but the origin: this one first, and then those with the fewest digits."""
    labels = all_labels(dims)
    return sorted(range(1, len(labels)), key=lambda k: (k != own, sum(map(bool, labels[k]))))


@lru_cache(maxsize=1024)
def _sums(dims: tuple[int, ...], axis: int) -> list[int]:
    """Each label plus this one, digit by digit."""
    sums = [0]
    for digit, prime in zip(all_labels(dims)[axis], dims, strict=True):
        sums = [high * prime + (low + digit) % prime for high in sums for low in range(prime)]
    return sums


def _affine(dims: tuple[int, ...], before: Sequence[int], after: Sequence[int]) -> tuple[int, ...] | None:
    """Search for the images of the origin and of each axis in turn, trying those of the identity first."""
    prime, labels, budget = dims[0], all_labels(dims), _SEARCH_BUDGET

    def extend(images: list[int]) -> tuple[int, ...] | None:
        nonlocal budget
        size = len(images)
        if size == len(labels):
            return tuple(images)
        for axis in _axes(dims, size):
            longer, taken, plus = list(images), set(images), _sums(dims, axis)
            for x in range(size, size * prime):
                budget -= 1
                y = plus[longer[x - size]]
                if after[y] != before[x] or y in taken:
                    break
                longer.append(y)
            else:
                if found := extend(longer):
                    return found
            if budget < 0:
                break
        return None

    origins = (y for y in range(len(labels)) if after[y] == before[0] and budget >= 0)
    return next(filter(None, (extend([y]) for y in origins)), None)

"""Labels of several wires as one index, with the first wire as the most significant digit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product
from typing import TypeAlias

Labels: TypeAlias = tuple[int, ...]


def join(labels: Iterable[int], dims: Sequence[int]) -> int:
    index = 0
    for label, dimension in zip(labels, dims, strict=True):
        index = index * dimension + label
    return index


def split(index: int, dims: Sequence[int]) -> Labels:
    labels = []
    for dimension in reversed(dims):
        index, label = divmod(index, dimension)
        labels.append(label)
    return tuple(reversed(labels))


@lru_cache(maxsize=256)
def all_labels(dims: tuple[int, ...]) -> tuple[Labels, ...]:
    """Every tuple of labels, in the order of its index."""
    return tuple(product(*map(range, dims)))


def width(dimension: int) -> int:
    """The bits that hold one label."""
    return (dimension - 1).bit_length()


def is_prime(number: int) -> bool:
    return all(number % k for k in range(2, number))

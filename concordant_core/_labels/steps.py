"""Reversible steps on labels, and their forms as affine maps and as bit flips."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from operator import mul
from typing import NamedTuple, TypeAlias

from concordant_core._labels.digits import Labels, all_labels, is_prime, join, width

NOT = (1, 0)


class Step(NamedTuple):
    """Where the `controls` have `values`, the joint label `x` of the `targets` becomes `table[x]`."""

    targets: tuple[int, ...]
    table: tuple[int, ...]
    controls: tuple[int, ...] = ()
    values: tuple[int, ...] = ()


# Flip the target row in the lanes where the control rows have the values.
Flip: TypeAlias = tuple[int, tuple[int, ...], tuple[int, ...]]


class AffineMap(NamedTuple):
    """New label `r` is `offset[r] + sum(matrix[r][c] * old label c)`, modulo `prime`."""

    prime: int
    matrix: tuple[Labels, ...]
    offset: Labels


@lru_cache(maxsize=4096)
def affine_map(dims: tuple[int, ...], table: tuple[int, ...], values: Labels = ()) -> AffineMap | None:
    """The step as an affine map of (controls, targets), which have the dimensions `dims`."""
    prime = dims[0]
    if set(dims) != {prime} or not is_prime(prime) or len(values) > 1:
        return None
    labels, targets = all_labels(dims), all_labels(dims[len(values) :])

    def image(index: int) -> Labels:
        return values + targets[table[index % len(table)]] if labels[index][: len(values)] == values else labels[index]

    offset, units = image(0), [image(prime**k) for k in reversed(range(len(dims)))]
    matrix = tuple([tuple([(unit[r] - offset[r]) % prime for unit in units]) for r in range(len(dims))])
    # From the top down, since the origin and the first axes fit by construction.
    for index in reversed(range(len(labels))):
        for row, constant, label in zip(matrix, offset, image(index), strict=True):
            if (constant + sum(map(mul, row, labels[index]))) % prime != label:
                return None
    return AffineMap(prime, matrix, offset)


@lru_cache(maxsize=4096)
def table_flips(dims: tuple[int, ...], table: tuple[int, ...]) -> tuple[Flip, ...]:
    """Flips that carry out the table on the binary codes of the labels, most significant bit first."""
    if set(dims) == {2} and (affine := affine_map(dims, table, ())):
        return _affine_flips(affine)
    codes, bits = [0], sum(map(width, dims))
    for dimension in dims:
        codes = [code << width(dimension) | label for code in codes for label in range(dimension)]
    moved = {codes[x]: codes[y] for x, y in enumerate(table) if x != y}
    flips: list[Flip] = []
    while moved:
        # A cycle (start, a, b, ...) is the exchanges (start a), (start b), ... in that order.
        start, code = moved.popitem()
        while code != start:
            flips += _exchange(start, code, bits)
            code = moved.pop(code)
    return tuple(flips)


@lru_cache(maxsize=4096)
def _exchange(first: int, second: int, bits: int) -> tuple[Flip, ...]:
    a, b = ([code >> (bits - 1 - k) & 1 for k in range(bits)] for code in (first, second))
    pivot, *others = (k for k in range(bits) if a[k] != b[k])
    align: list[Flip] = [(k, (pivot,), (b[pivot],)) for k in others]
    rest = tuple(k for k in range(bits) if k != pivot)
    return *align, (pivot, rest, tuple(a[k] for k in rest)), *align


def _affine_flips(affine: AffineMap) -> tuple[Flip, ...]:
    rows = [list(row) for row in affine.matrix]
    undoing: list[Flip] = []

    def add(source: int, target: int) -> None:
        rows[target] = [a ^ b for a, b in zip(rows[target], rows[source], strict=True)]
        undoing.append((target, (source,), (1,)))

    for column in range(len(rows)):
        if not rows[column][column]:
            add(next(r for r in range(column + 1, len(rows)) if rows[r][column]), column)
        for r in range(len(rows)):
            if r != column and rows[r][column]:
                add(column, r)
    return (*reversed(undoing), *((r, (), ()) for r, bit in enumerate(affine.offset) if bit))


def simplify(dims: Sequence[int], table: Sequence[int]) -> tuple[Step, ...]:
    """The table as a step on positions: idle wires are dropped, and those that only gate it control it."""
    labels = all_labels(tuple(dims))
    moves = {labels[x]: labels[y] for x, y in enumerate(table) if x != y}
    if not moves:
        return ()
    targets: list[int] = []
    controls: dict[int, int] = {}
    for k, dimension in enumerate(dims):
        seen = {x[k] for x in moves}
        if any(x[k] != y[k] for x, y in moves.items()):
            targets.append(k)
        elif len(seen) == 1:
            controls[k] = seen.pop()
        elif any(
            moves.get((*x[:k], v, *x[k + 1 :])) != (*y[:k], v, *y[k + 1 :])
            for x, y in moves.items()
            for v in range(dimension)
        ):
            targets.append(k)
    kept = tuple(dims[k] for k in targets)
    small = list(range(len(all_labels(kept))))
    for x, y in moves.items():
        small[join((x[k] for k in targets), kept)] = join((y[k] for k in targets), kept)
    return (Step(tuple(targets), tuple(small), tuple(controls), tuple(controls.values())),)

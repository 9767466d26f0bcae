"""The states of a table as products, where some qudits factor out of them all.

Floats propose which qudits do and which factors are the same. The table's own numbers confirm it.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations
from math import prod
from typing import NamedTuple

from concordant_core._following.numbers import Numbers, rough_columns
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.sums.phases import ONE
from concordant_core._numbers.vectors import Sparse, times

_SMALL = 2.0**-22
_CELLS = 2.0**20


class Factor(NamedTuple):
    """In state k, the qudits at `places` have `vectors[indices[k]]`. No two vectors are parallel."""

    places: tuple[int, ...]
    vectors: list[Sparse]
    indices: list[int]


class Product(NamedTuple):
    """State k is the product of the factors and `scalars[k]`, up to one number for the whole table."""

    factors: list[Factor]
    scalars: list[Exact]


def product_of(dims: tuple[int, ...], columns: Sequence[Sparse], numbers: Numbers) -> Product | None:
    """Or `None`, if there is nothing to gain: no qudit factors out, or the only one is in no basis."""
    if len(dims) == 1:
        by_line = dict(zip(map(_line, rough_columns(columns)), columns, strict=True))
        if not is_basis(list(by_line.values()), dims[0]):
            return None
    rest = Factor(tuple(range(len(dims))), list(columns), list(range(len(columns))))
    factors, scalars = list[Factor](), list[Exact]([ONE] * len(columns))
    for place in range(len(dims)):
        own = rest.places.index(place)
        if found := _split([dims[k] for k in rest.places], rest.vectors, own, numbers):
            (first, second), ratios = found
            scalars = [scalar * ratios[k] for scalar, k in zip(scalars, rest.indices, strict=True)]
            factors.append(Factor((place,), first.vectors, [first.indices[k] for k in rest.indices]))
            others = rest.places[:own] + rest.places[own + 1 :]
            rest = Factor(others, second.vectors, [second.indices[k] for k in rest.indices])
    return Product([*factors, rest] if rest.places else factors, scalars) if factors else None


def is_basis(vectors: Sequence[Sparse], dimension: int) -> bool:
    """Whether they seem to be orthogonal. No identity rests on that."""
    if len(vectors) > dimension:
        return False
    if all(len(vector) == 1 for vector in vectors):
        return True
    pairs = combinations(map(_scaled, rough_columns(vectors)), 2)
    return all(abs(sum(x.conjugate() * b.get(k, 0) for k, x in a.items())) < _SMALL for a, b in pairs)


def likeness(columns: Sequence[Sparse]) -> Hashable:
    """Tables that differ only by a rounding mostly have the same."""
    return tuple(map(_cells, rough_columns(columns)))


def _split(dims: Sequence[int], columns: Sequence[Sparse], place: int, numbers: Numbers) -> Product | None:
    """One qudit and the rest. A new vector takes its phase from the first state that has it, so most scalars are 1."""
    stride, dimension = prod(dims[place + 1 :]), dims[place]

    def digits(index: int) -> tuple[int, int]:
        high, low = divmod(index, stride)
        return high % dimension, high // dimension * stride + low

    proposals = []
    for rough in rough_columns(columns):
        if not (proposal := _proposal({digits(index): x for index, x in _scaled(rough).items()})):
            return None
        proposals.append(proposal)
    own, rest = Factor((), [], []), Factor((), [], [])
    own_lines, rest_lines, scalars = dict[Hashable, int](), dict[Hashable, int](), []
    for column, (digit, other, own_line, rest_line) in zip(columns, proposals, strict=True):
        entries = sorted((digits(index), entry) for index, entry in column)
        fibre = tuple((a, entry) for (a, b), entry in entries if b == other)
        cofibre = tuple((b, entry) for (a, b), entry in entries if a == digit)
        own.indices.append(j := own_lines.setdefault(own_line, len(own_lines)))
        rest.indices.append(k := rest_lines.setdefault(rest_line, len(rest_lines)))
        if j == len(own.vectors):
            is_new = k == len(rest.vectors)
            own.vectors.append(numbers.unit(fibre) if is_new else _over(fibre, rest.vectors[k], other, numbers))
        if k == len(rest.vectors):
            rest.vectors.append(_over(cofibre, own.vectors[j], digit, numbers))
        pivot = dict(own.vectors[j]).get(digit, 0) * dict(rest.vectors[k]).get(other, 0)
        if not pivot:
            return None
        scalars.append(scalar := dict(fibre)[digit] / pivot)
        whole = (
            ((b // stride * dimension + a) * stride + b % stride, x * y)
            for a, x in times(own.vectors[j], scalar)
            for b, y in rest.vectors[k]
        )
        if not numbers.replaces(tuple(sorted(whole, key=lambda item: item[0])), column):
            return None
    return Product([own, rest], scalars)


def _over(fibre: Sparse, known: Sparse, index: int, numbers: Numbers) -> Sparse:
    divisor = dict(known).get(index, ONE)
    return numbers.kept(tuple((k, entry / divisor) for k, entry in fibre))


def _proposal(entries: Mapping[tuple[int, int], complex]) -> tuple[int, int, Hashable, Hashable] | None:
    """If a matrix seems to have rank one: the row and the column of a large entry, and the two factors' lines."""
    digit, other = next(key for key, x in entries.items() if x == 1)
    own = {a: x for (a, b), x in entries.items() if b == other}
    rest = {b: x for (a, b), x in entries.items() if a == digit}
    keys = {*entries, *((a, b) for a in own for b in rest)}
    if any(abs(entries.get((a, b), 0) - own.get(a, 0) * rest.get(b, 0)) > _SMALL for a, b in keys):
        return None
    return digit, other, _line(own), _line(rest)


def _scaled(vector: Mapping[int, complex]) -> dict[int, complex]:
    """The multiple whose first large entry is 1. The odd fraction keeps simple numbers away from the threshold."""
    least = max(map(abs, vector.values())) * 0.8437
    first = min(index for index, x in vector.items() if abs(x) >= least)
    return {index: x / (vector[first] or 1) for index, x in vector.items()} | {first: 1}


def _line(vector: Mapping[int, complex]) -> Hashable:
    scaled = _scaled(vector)
    return tuple(sorted(scaled)), _cells(scaled)


def _cells(vector: Mapping[int, complex]) -> Hashable:
    return tuple(
        [(k, (x.real * _CELLS + 3 / 7) // 1, (x.imag * _CELLS + 3 / 7) // 1) for k, x in sorted(vector.items())]
    )

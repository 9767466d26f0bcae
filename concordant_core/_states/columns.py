"""Sparse pure states of a few qudits: products, gates on them, and factoring."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod
from typing import NamedTuple

from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.digits import all_labels, join
from concordant_core._numbers.exact import Exact, phases_of
from concordant_core._numbers.gaussian.rays import Pair
from concordant_core._numbers.sums.phases import ONE, ZERO, PhaseSum
from concordant_core._numbers.vectors import (
    Basis,
    Sparse,
    Vector,
    dense,
    inner,
    parallel,
    same_line,
    sparse,
    sparse_columns,
    tensor,
    tidy,
    transformed,
)


def product_state(bases: Sequence[Basis], labels: Sequence[int]) -> Sparse:
    """The state in which each qudit has the vector of its basis with its label."""
    state: Sparse = ((0, ONE),)
    for basis, label in zip(bases, labels, strict=True):
        state = tensor(state, sparse(basis[label]), len(basis))
    return state


def basis_after(basis: Basis, gate: Gate) -> Basis:
    """What a gate on one qudit makes of the vectors."""
    return tuple(dense(transformed(gate.columns, sparse(vector)), len(vector)) for vector in basis)


@lru_cache(maxsize=1024)
def layout(dims: tuple[int, ...], places: tuple[int, ...]) -> tuple[list[int], list[int]]:
    """For each index, its digits at `places` as one number; and for each such number, its share of the index."""
    inner_dims = tuple(dims[p] for p in places)
    strides = [prod(dims[p + 1 :]) for p in places]
    inside = [join((labels[p] for p in places), inner_dims) for labels in all_labels(dims)]
    return inside, [sum(a * b for a, b in zip(x, strides, strict=True)) for x in all_labels(inner_dims)]


def apply(matrix: Sequence[Sparse], column: Sparse, dims: tuple[int, ...], places: tuple[int, ...]) -> Sparse:
    """The state after a matrix, given by columns, acts on the qudits at `places`."""
    inside, share = layout(dims, places)
    result: dict[int, Exact] = {}
    for index, amplitude in column:
        rest = index - share[inside[index]]
        for row, entry in matrix[inside[index]]:
            key = rest + share[row]
            result[key] = result.get(key, ZERO) + entry * amplitude
    return tuple((key, result[key]) for key in sorted(result) if result[key])


def entries_of(gate: Gate) -> list[Exact]:
    """The entries that are not zero, column by column."""
    return [x for column in gate.columns for _, x in column]


def apply_rounded(gate: Gate, entries: Iterable[Pair], vector: Sequence[Pair]) -> list[Pair]:
    """A vector of Gaussian integers times the gate's matrix, with these in place of `entries_of` it."""
    real, imag = [0] * len(vector), [0] * len(vector)
    places = ((row, column) for column, each in enumerate(gate.columns) for row, _ in each)
    for (row, column), (a, b) in zip(places, entries, strict=True):
        c, d = vector[column]
        real[row], imag[row] = real[row] + a * c - b * d, imag[row] + a * d + b * c
    return list(zip(real, imag, strict=True))


@lru_cache(maxsize=1024)
def folded(gate: Gate, dims: tuple[int, ...], values: tuple[int, ...]) -> Gate:
    """The gate's matrix, with these controls written into it and no others."""
    if not dims:
        return Gate(gate.name, gate.dims, gate.columns, gate.norm, (), gate.rounded) if gate.control_values else gate
    size, scale, start = len(gate.columns), gate.scale(), join(values, dims) * len(gate.columns)
    columns: list[Sparse] = [((k, scale),) for k in range(prod(dims) * size)]
    columns[start : start + size] = (tuple((start + r, x) for r, x in column) for column in gate.columns)
    return Gate(gate.name, dims + gate.dims, tuple(columns), gate.norm, (), gate.rounded)


@lru_cache(maxsize=4096)
def in_turn(first: Gate, second: Gate) -> Gate:
    """Two gates on one qudit as one."""
    columns = tuple(transformed(second.columns, column) for column in first.columns)
    return Gate("product", first.dims, columns, first.norm * second.norm, (), first.rounded or second.rounded)


def parts(column: Sparse, dims: Sequence[int], place: int) -> dict[int, Sparse]:
    """For each digit at `place` that occurs, what it multiplies on the other qudits."""
    stride, dimension = prod(dims[place + 1 :]), dims[place]
    found: dict[int, list[tuple[int, Exact]]] = {}
    for index, amplitude in column:
        high, low = divmod(index, stride)
        found.setdefault(high % dimension, []).append((high // dimension * stride + low, amplitude))
    return {digit: tuple(entries) for digit, entries in found.items()}


def split_off(column: Sparse, dims: Sequence[int], place: int) -> tuple[Vector, Sparse] | None:
    """The state as one qudit's vector times the rest, each up to a factor, unless they are entangled."""
    pieces = parts(column, dims, place)
    rest, *others = pieces.values()
    if not all(same_line(rest, other) for other in others):
        return None
    return tuple(pieces[k][0][1] if k in pieces else ZERO for k in range(dims[place])), rest


class Lines:
    """Collects one qudit's vectors for as long as they fit in one orthogonal basis."""

    def __init__(self) -> None:
        self.vectors: list[Vector] = []
        self.indices: list[int] = []

    def add(self, vector: Vector) -> bool:
        for index, line in enumerate(self.vectors):
            if parallel(line, vector):
                self.indices.append(index)
                return True
        if any(inner(line, vector) for line in self.vectors):
            return False
        self.indices.append(len(self.vectors))
        self.vectors.append(tidy(vector))
        return True


def product_lines(columns: Iterable[Sparse], dims: Sequence[int]) -> list[Lines] | None:
    """Each qudit's vectors, if all the columns are product states from one product basis."""
    found = [Lines() for _ in dims]
    for column in columns:
        for place, lines in enumerate(found):
            split = split_off(column, dims[place:], 0)
            if split is None or not lines.add(split[0]):
                return None
            column = split[1]
    return found


class Factored(NamedTuple):
    lines: Lines
    rests: list[Sparse]


def factor_out(columns: Iterable[Sparse], dims: Sequence[int], place: int) -> Factored | None:
    """One qudit's vectors and what remains of each column, if that qudit is classical in some basis."""
    lines, rests = Lines(), []
    for column in columns:
        split = split_off(column, dims, place)
        if split is None or not lines.add(split[0]):
            return None
        rests.append(split[1])
    return Factored(lines, rests)


def normalised(column: Sparse) -> Sparse:
    """The same line, starting with 1 if its first entry has a rational size, so that equal lines look equal."""
    lead = column[0][1]
    if len(column) == 1:
        return ((column[0][0], ONE),)
    if lead == ONE or len(phases_of(lead)) > 4:
        return column
    mirror = lead.conjugate()
    if (size := (lead * mirror).rational()) is None:
        return column
    inverse = mirror / size
    return tuple((index, x * inverse) for index, x in column)


def _has_one_form(column: Sparse) -> bool:
    """Whether every other such column on the same line is equal to this one, term for term."""
    return column[0][1] == ONE and all(isinstance(x, PhaseSum) and all(m[4] == 1 for m in x.terms) for _, x in column)


def distinct_lines(columns: Iterable[Sparse]) -> tuple[list[Sparse], list[int]]:
    """The different lines among the columns, and the index of each column's line."""
    lines: list[Sparse] = []
    seen: dict[Sparse, int] = {}
    by_support: dict[tuple[int, ...], list[tuple[int, bool]]] = {}
    indices = []
    for column in map(normalised, columns):
        if column not in seen:
            peers, plain = by_support.setdefault(tuple(k for k, _ in column), []), _has_one_form(column)
            candidates = (k for k, other_plain in peers if not (plain and other_plain))
            seen[column] = next((k for k in candidates if same_line(lines[k], column)), len(lines))
            if seen[column] == len(lines):
                peers.append((len(lines), plain))
                lines.append(column)
        indices.append(seen[column])
    return lines, indices


@lru_cache(maxsize=4096)
def inverse(gate: Gate) -> Gate:
    """The inverse, with the same controls."""
    rows = [[x.conjugate() for x in column] for column in zip(*gate.rows(), strict=True)]
    return Gate(gate.name, gate.dims, sparse_columns(rows), gate.norm, gate.control_values)

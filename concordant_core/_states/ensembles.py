"""Ensembles: the pure state of a few qudits for each label of some wires.

A window is an ensemble whose states are not one product basis. A qudit outside any window is the
simplest ensemble: one basis vector for each label of its own wire.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import prod

from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._labels.digits import Labels, all_labels, join
from concordant_core._numbers.exact import Exact, phases_of, simplest
from concordant_core._numbers.sums.phases import ONE, ZERO
from concordant_core._numbers.vectors import Basis, Sparse, inner, sparse, standard_basis, total
from concordant_core._states.bases import Local
from concordant_core._states.columns import apply, normalised, parts


@dataclass(frozen=True)
class Ensemble:
    """`columns[k]` is the unnormalised state of qudits of dimensions `dims` where the wires have `labels[k]`."""

    dims: tuple[int, ...]
    labels: tuple[Labels, ...]
    columns: tuple[Sparse, ...]

    @staticmethod
    def of_basis(basis: Basis, labels: Sequence[int]) -> Ensemble:
        return Ensemble((len(basis),), tuple((k,) for k in labels), tuple(sparse(basis[k]) for k in labels))

    @staticmethod
    def of_wire(dimension: int) -> Ensemble:
        """No qudits, and a wire that can have any label."""
        return Ensemble((), tuple((k,) for k in range(dimension)), (((0, ONE),),) * dimension)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.columns)

    @cached_property
    def _lengths(self) -> list[int]:
        return [len(phases_of(x)) for column in self.columns for _, x in column]

    @cached_property
    def longest(self) -> int:
        """The most phases in one entry."""
        return max(self._lengths)

    @cached_property
    def weight(self) -> int:
        """The phases in all the entries."""
        return sum(self._lengths)

    @cached_property
    def variety(self) -> int:
        """The different phases among the entries."""
        return len({phase for column in self.columns for _, x in column for phase in phases_of(x)})

    def after(
        self, matrix: Sequence[Sparse], places: tuple[int, ...], guards: Sequence[tuple[int, int]] = ()
    ) -> Ensemble:
        """The ensemble after a matrix acts on the states whose labels meet the (position, label) guards."""
        columns = tuple(
            normalised(apply(matrix, column, self.dims, places)) if all(x[k] == v for k, v in guards) else column
            for x, column in zip(self.labels, self.columns, strict=True)
        )
        return Ensemble(self.dims, self.labels, columns)

    def outcomes(self, bases: Mapping[int, Basis]) -> dict[Labels, Distribution]:
        """For each label, the distribution of outcomes when the qudits at these places are measured."""
        dims = tuple(self.dims[place] for place in bases)
        outcome = [join((x[place] for place in bases), dims) for x in all_labels(self.dims)]
        lengths = [[inner(vector, vector) for vector in basis] for basis in bases.values()]
        scales = [prod((n[k] for n, k in zip(lengths, x, strict=True)), start=ONE) for x in all_labels(dims)]
        rows: dict[Sparse, Distribution] = {}
        for column in self.columns:
            if column not in rows:
                weights: list[Exact] = [ZERO] * len(scales)
                for index, amplitude in self._turned(column, bases):
                    weights[outcome[index]] += amplitude.conjugate() * amplitude
                weights = [w / scale if w else w for w, scale in zip(weights, scales, strict=True)]
                whole = total(weights)
                rows[column] = tuple(simplest(w / whole) if w else Fraction(0) for w in weights)
        return {labels: rows[column] for labels, column in zip(self.labels, self.columns, strict=True)}

    def collapsed(self, place: int, basis: Basis) -> Ensemble:
        """The other qudits after one is measured, with the outcome as one more label."""
        found = [
            ((*labels, outcome), normalised(rest))
            for labels, column in zip(self.labels, self.columns, strict=True)
            for outcome, rest in sorted(parts(self._turned(column, {place: basis}), self.dims, place).items())
        ]
        dims = self.dims[:place] + self.dims[place + 1 :]
        return Ensemble(dims, tuple(labels for labels, _ in found), tuple(column for _, column in found))

    def _turned(self, column: Sparse, bases: Mapping[int, Basis]) -> Sparse:
        for place, basis in bases.items():
            if basis is not standard_basis(len(basis)):
                bras = [sparse([x.conjugate() for x in entries]) for entries in zip(*basis, strict=True)]
                column = apply(bras, column, self.dims, (place,))
        return column


@lru_cache(maxsize=4096)
def ensemble_of(local: Local) -> Ensemble:
    return Ensemble.of_basis(local.basis.vectors, local.labels())


def check_states(count: int) -> None:
    active_limits().check("window_states", count, "the number of pure states to follow at once")


def pairings(
    wires: Sequence[int], labels: Sequence[Labels], other_wires: Sequence[int], other_labels: Sequence[Labels]
) -> tuple[list[int], tuple[Labels, ...], list[tuple[int, int]]]:
    """The wires of two ensembles together, the labels that agree on shared wires, and the columns behind each."""
    shared = [(wires.index(wire), k) for k, wire in enumerate(other_wires) if wire in wires]
    fresh = [k for k, wire in enumerate(other_wires) if wire not in wires]
    matching: dict[Labels, list[int]] = {}
    for index, y in enumerate(other_labels):
        matching.setdefault(tuple(y[k] for _, k in shared), []).append(index)
    partners = [matching.get(tuple(x[j] for j, _ in shared), []) for x in labels]
    check_states(sum(map(len, partners)))
    pairs = [(j, k) for j, indices in enumerate(partners) for k in indices]
    joined = tuple(labels[j] + tuple(other_labels[k][place] for place in fresh) for j, k in pairs)
    return [*wires, *(other_wires[k] for k in fresh)], joined, pairs


@lru_cache(maxsize=4096)
def longest_entry(gate: Gate) -> int:
    """The most phases in one entry of a gate's matrix."""
    return max(len(phases_of(x)) for column in gate.columns for _, x in column)

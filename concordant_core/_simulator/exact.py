"""Sparse pure states in exact numbers, for as long as they are few and their numbers short."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from itertools import compress
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from concordant_core._circuit.quantum.channels import Term
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.digits import all_labels, join
from concordant_core._numbers.effort import spend
from concordant_core._numbers.exact import Exact, Real, phases_of, simplest
from concordant_core._numbers.sums.phases import ONE, ZERO
from concordant_core._numbers.vectors import Basis, Sparse, inner, squared_norm
from concordant_core._simulator.store import Rows, Store
from concordant_core._states.columns import normalised

# What a row costs at each operation, and each phase of its state, in products of phases.
_ROW, _ENTRY = 16, 4


class _Row(NamedTuple):
    """It stands for the weight times the state's projector. States on one line are written alike where they can be."""

    weight: Real
    state: Sparse


def _row(weight: Real, state: Sparse) -> _Row:
    spend(_ROW + len(state) // 4)
    line = state and normalised(state)
    return _Row(simplest(weight * (1 if line is state else simplest(squared_norm(state[:1])))), line)


class ExactVectors(Store):
    """A qudit's digit has a place in the index of a state for as long as it is there."""

    def __init__(self, probabilities: Iterable[Real]) -> None:
        """No qudits, and a row for each probability."""
        self.rows = [_Row(p, ((0, ONE),)) for p in probabilities]
        # The stride and the dimension of each site, and the stride that the next one gets.
        self.places: dict[int, tuple[int, int]] = {}
        self.size = 1

    def __len__(self) -> int:
        return len(self.rows)

    def enter(self, state: Sparse, dims: Mapping[int, int]) -> None:
        self.places = dict(self.places)
        for site, dimension in dims.items():
            self.places[site] = self.size, dimension
            self.size *= dimension
        self.channel((Term(simplest(1 / squared_norm(state)), (state,)),), list(dims))

    def gate(self, gate: Gate, sites: Sequence[int]) -> None:
        factor = simplest(1 / gate.norm)
        self.rows = [_row(weight * factor, self._after(gate, sites, state)) for weight, state in self.rows]

    def toss(self, probabilities: Sequence[Real]) -> None:
        spend(_ROW * len(self) * len(probabilities))
        self.rows = [_Row(simplest(weight * p), state) for p in probabilities for weight, state in self.rows]

    def channel(self, terms: tuple[Term, ...], sites: Sequence[int]) -> None:
        self.rows = [
            _row(weight * factor, self._apply(matrix, sites, state))
            for factor, matrix in terms
            for weight, state in self.rows
        ]

    def measure(self, site: int, basis: Basis) -> None:
        bras = (tuple(((0, x.conjugate()),) if x else () for x in vector) for vector in basis)
        self.channel(tuple(map(Term, (simplest(1 / inner(vector, vector)) for vector in basis), bras)), [site])

    def picked(self, rows: Rows) -> Self:
        part = copy(self)
        part.keep(rows)
        return part

    def keep(self, rows: Rows) -> None:
        self.rows = [self.rows[row] for row in rows.tolist()]

    def replace(self, parts: Sequence[Self]) -> None:
        self.rows = [row for part in parts for row in part.rows]
        self.places, self.size = parts[0].places, parts[0].size

    def prune(self) -> Rows:
        self.keep(kept := np.flatnonzero([bool(state) for _, state in self.rows]))
        return kept

    def merge(self, keys: Rows) -> Rows:
        sums: dict[tuple[int, Sparse], tuple[int, Real]] = {}
        for place, (key, (weight, state)) in enumerate(zip(keys.tolist(), self.rows, strict=True)):
            first, so_far = sums.get((key, state), (place, Fraction(0)))
            sums[key, state] = first, weight if first == place else simplest(so_far + weight)
        self.rows = [_Row(weight, state) for (_, state), (_, weight) in sums.items()]
        return np.array([first for first, _ in sums.values()], np.intp)

    @property
    def amplitudes(self) -> int:
        return sum(len(state) for _, state in self.rows)

    @property
    def scale(self) -> int:
        return 1

    def weights(self) -> NDArray[np.object_]:
        return np.fromiter((simplest(weight * squared_norm(state)) for weight, state in self.rows), object)

    def weight_error(self) -> int:
        return 0

    def _after(self, gate: Gate, sites: Sequence[int], state: Sparse) -> Sparse:
        controls = [(*self.places[site], value) for site, value in zip(sites, gate.control_values, strict=False)]
        met = [all(index // stride % dimension == v for stride, dimension, v in controls) for index, _ in state]
        active = self._apply(gate.columns, sites[len(controls) :], tuple(compress(state, met)))
        scale = ONE if all(met) else gate.scale()
        idle = [(index, x * scale) for (index, x), acts in zip(state, met, strict=True) if not acts]
        spend(_ENTRY * len(state))
        return tuple(sorted([*active, *idle], key=lambda entry: entry[0]))

    def _apply(self, matrix: Sequence[Sparse], sites: Sequence[int], state: Sparse) -> Sparse:
        places = [self.places[site] for site in sites]
        dims = tuple([dimension for _, dimension in places])
        shares = [sum(digit * stride for digit, (stride, _) in zip(x, places, strict=True)) for x in all_labels(dims)]
        result: dict[int, Exact] = {}
        spend(_ENTRY * sum(len(phases_of(x)) for _, x in state))
        for index, amplitude in state:
            inside = join((index // stride % dimension for stride, dimension in places), dims)
            for row, entry in matrix[inside]:
                key = index - shares[inside] + shares[row]
                result[key] = result.get(key, ZERO) + entry * amplitude
        return tuple((key, result[key]) for key in sorted(result) if result[key])

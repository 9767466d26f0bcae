"""A rounded block's states, as vectors of Gaussian integers.

The distance between two pure states is their trace distance, the sine of the angle between them. It bounds the total
variation between the outcomes of anything that is done to them afterwards.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import isqrt
from typing import TypeAlias

import numpy as np

from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._numbers.fixed_point.rounding import squared_length
from concordant_core._numbers.gaussian.rationals import over
from concordant_core._numbers.gaussian.rays import Pair, overlap
from concordant_core._numbers.vectors import Sparse
from concordant_core._program.subsystems import PostponedGate
from concordant_core._simulator.fixed_point.stores import Vectors, bits_of
from concordant_core._simulator.walk import Walk
from concordant_core._simulator.wires import Wires
from concordant_core._states.ensembles import Ensemble

# Every entry of a state, up to a factor.
Dense: TypeAlias = tuple[Pair, ...]
_LIMBS = 6
BITS = bits_of(_LIMBS)


@dataclass(frozen=True, eq=False)
class Near(Ensemble):
    """An ensemble whose columns are the rows of a store, which are also there as `vectors`."""

    vectors: Sequence[Dense] = field(repr=False)
    store: Vectors = field(repr=False)

    @staticmethod
    def of(ensemble: Ensemble) -> tuple[Near, Fraction]:
        """The ensemble rounded, and a bound on the distance that this moves any state."""
        if isinstance(ensemble, Near):
            return ensemble, Fraction(0)
        store = Vectors.of_states(ensemble.columns, dict(enumerate(ensemble.dims)), _LIMBS)
        return _near(ensemble, store), _distance_by(store.error)

    def after_gate(self, gate: Gate, places: Sequence[int], guards: Sequence[Guard]) -> tuple[Near, Fraction]:
        """The gate acts where the labels meet the (position, label) guards. Also a bound on the distance it adds."""
        rows = np.arange(len(self.labels))
        store = self.store.picked(rows)
        if guards:
            # The positions serve as wires.
            dims = [1 + max(labels) for labels in zip(*self.labels, strict=True)]
            walk = Walk(Wires.of(dims, range(len(dims)), self.labels), store, rows)
            walk.carry_out(PostponedGate(gate, tuple(places), tuple(guards)))
            store.keep(walk.rows)
        else:
            store.gate(gate, places)
        return _near(self, store), _distance_by(store.error - self.store.error)


def _near(like: Ensemble, store: Vectors) -> Near:
    real, imag = store.entries(range(len(like.dims))).swapaxes(1, 2).tolist()
    vectors = [tuple(zip(a, b, strict=True)) for a, b in zip(real, imag, strict=True)]
    return Near(like.dims, like.labels, tuple(map(exactly, vectors)), vectors, store)


def _distance_by(error: int) -> Fraction:
    """A state's length stays far above half of what it should be."""
    return Fraction(2 * error, 1 << BITS)


def exactly(vector: Dense) -> Sparse:
    return tuple([(k, over(a, b, 1)) for k, (a, b) in enumerate(vector) if a or b])


def distance(left: Dense, right: Dense) -> Fraction:
    """Rounded up."""
    both = squared_length(left) * squared_length(right)
    return Fraction(isqrt((both - squared_length([overlap(left, right)]) << 2 * BITS) // both) + 1, 1 << BITS)

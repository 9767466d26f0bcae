"""Cirq's gates as exact ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import cirq

from concordant_core import Exact, Limits, exact, recognise
from concordant_core.interfaces.readers import Angle, Gate, Quantity

Rows = Sequence[Sequence[Exact]]
_ZERO = exact(0)


def angle(exponent: float) -> Angle:
    """`exponent * pi`. Cirq stores `rx(0.3)` as 0.3/pi, so the simplest reading of the two is taken."""
    radians = float(exponent) * math.pi
    found = Quantity.of(radians).angle()
    if not found.radians:
        return found
    if abs(float(short := f"{radians:.11g}") - radians) <= 4 * math.ulp(radians):
        return Angle(radians=Fraction(short))
    return Angle(half_turns=Fraction(repr(float(exponent))))


def _recognised(matrix: Any) -> Rows:
    return [[recognise(x) if x else _ZERO for x in row] for row in matrix.tolist()]


def rows_of(gate: Any) -> Rows:
    """A gate's matrix. Powers keep their exact angles; any other gate must be recognisably exact."""
    if not isinstance(gate, cirq.EigenGate):
        return _recognised(cirq.unitary(gate))
    turn, size = angle(gate.exponent), math.prod(cirq.qid_shape(gate))
    rows = [[_ZERO] * size for _ in range(size)]
    # This is the method by which every EigenGate defines itself.
    for eigenvalue, projector in gate._eigen_components():
        shift = float(eigenvalue + gate.global_shift)
        phase = turn.phase(angle(shift).half_turns or Fraction(repr(shift)))
        parts = zip(rows, _recognised(projector), strict=True)
        rows = [[a + phase * b for a, b in zip(row, part, strict=True)] for row, part in parts]
    return rows


def controlled(gate: Gate, dims: Sequence[int], values: Sequence[tuple[int, ...]]) -> Gate:
    """One set of control values stays symbolic. Several make one matrix, so that they remain one gate."""
    if len(values) == 1 and gate.dims:
        return gate.controlled(values[0])
    Limits().check(
        "dimension", math.prod(dims) * len(gate.columns), "the dimension of a gate with several sets of control values"
    )
    inner, size, factor = gate.rows(), len(gate.columns), gate.scale()
    active = [labels in values for labels in product(*map(range, dims))]
    rows = [[_ZERO] * (size * len(active)) for _ in range(size * len(active))]
    for block, (r, c) in product(range(len(active)), product(range(size), repeat=2)):
        rows[block * size + r][block * size + c] = inner[r][c] if active[block] else factor * int(r == c)
    return Gate.from_matrix(rows, (*dims, *gate.dims), gate.name)

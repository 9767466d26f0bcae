"""Cirq's gates as exact ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice, product
from typing import Any

import cirq
import numpy as np

from concordant_cirq._matrices import dimension, has_matrix, is_small
from concordant_core import Exact, exact, recognise
from concordant_core.interfaces.converters import active_limits, rounded_gate
from concordant_core.interfaces.readers import Angle, Gate, Quantity

Rows = Sequence[Sequence[Exact]]
# Some controls, with the values that they may have.
Layer = tuple[Sequence[Any], Sequence[tuple[int, ...]]]
_ZERO = exact(0)
_LARGEST_COMPARED, _ROUNDING = 256, 1e-14


def angle(exponent: float) -> Angle:
    """`exponent * pi`. Cirq stores `rx(0.3)` as 0.3/pi, so the simplest reading of the two is taken."""
    radians = float(exponent) * math.pi
    found = Quantity.of(radians).angle()
    if not found.radians:
        return found
    if abs(float(short := f"{radians:.11g}") - radians) <= 4 * math.ulp(radians):
        return Angle(radians=Fraction(short))
    return (Quantity.of(float(exponent)) * Quantity.constant("pi")).angle()


def _recognised(matrix: Any) -> Rows:
    return [[recognise(x) if x else _ZERO for x in row] for row in matrix.tolist()]


def _power(gate: Any) -> Rows:
    turn, size = angle(gate.exponent), math.prod(cirq.qid_shape(gate))
    rows = [[_ZERO] * size for _ in range(size)]
    # This is the method by which every EigenGate defines itself.
    for eigenvalue, projector in gate._eigen_components():  # noqa: SLF001
        shift = float(eigenvalue + gate.global_shift)
        phase = turn.phase(angle(shift).half_turns or Fraction(repr(shift)))
        parts = zip(rows, _recognised(projector), strict=True)
        rows = [[a + phase * b for a, b in zip(row, part, strict=True)] for row, part in parts]
    return rows


def exact_gate(gate: Any) -> Gate:
    """A gate as one matrix. Powers and diagonals keep their exact angles; any other must be recognisably exact."""
    dims, name = cirq.qid_shape(gate), str(gate).partition("\n")[0][:40]
    if isinstance(gate, cirq.EigenGate):
        return Gate.from_matrix(_power(gate), dims, name)
    if isinstance(gate, cirq.DiagonalGate | cirq.TwoQubitDiagonalGate | cirq.ThreeQubitDiagonalGate):
        phases = [Quantity.of(float(radians)).angle().phase() for radians in gate.diag_angles_radians]
        rows = [[entry * int(r == c) for c in range(len(phases))] for r, entry in enumerate(phases)]
        return Gate.from_matrix(rows, dims, name)
    return rounded_gate(cirq.unitary(gate), dims, name)


def parts_of(operation: Any, *, with_phase: bool) -> list[Any] | None:
    """The decomposition of a gate, unless it is worked out in floats or is not the gate's matrix.

    Cirq lets a decomposition drop a global phase, which shows under controls. `with_phase` puts it back.
    """
    if isinstance(operation.gate, cirq.MatrixGate | cirq.UniformSuperpositionGate):
        return None
    parts: list[Any] | None = cirq.decompose_once(operation, None)
    if parts is None or not hasattr(operation.gate, "_unitary_"):
        return parts
    ancillas = sorted({qudit for part in parts for qudit in part.qubits}.difference(operation.qubits))
    if dimension([*ancillas, *operation.qubits]) > _LARGEST_COMPARED:
        return parts
    if not is_small(operation) or not all(map(cirq.has_unitary, parts)):
        return parts
    whole = cirq.unitary(operation)
    made = cirq.Circuit(parts).unitary([*ancillas, *operation.qubits], operation.qubits)[: len(whole), : len(whole)]
    missing = np.vdot(made, whole) / len(whole)
    if np.abs(made * missing - whole).max() > _ROUNDING:
        return None
    return [*parts, cirq.global_phase_operation(missing)] if with_phase and abs(missing - 1) > _ROUNDING else parts


def by_its_inverse(operation: Any) -> Any:
    """The gate that an operation which measures stands for, if it is the inverse of a narrow gate, or `None`."""
    undone = cirq.inverse(operation, None)
    if undone is None or dimension(undone.qubits) > active_limits().finder_dimension or not has_matrix(undone):
        return None
    matrix, dims = cirq.unitary(undone).conj().T, cirq.qid_shape(undone)
    return cirq.MatrixGate(matrix, name=str(operation.gate), qid_shape=dims).on(*undone.qubits)


def without_controls(operation: Any) -> tuple[Any, Layer] | None:
    """What a controlled operation controls, and how. Making its `gate` would have Cirq ask that for a mixture."""
    if isinstance(operation, cirq.ControlledOperation):
        inner, controls, values = operation.sub_operation, operation.controls, operation.control_values
    elif isinstance(gate := operation.gate, cirq.ControlledGate):
        controls, targets = operation.qubits[: gate.num_controls()], operation.qubits[gate.num_controls() :]
        inner, values = gate.sub_gate.on(*targets), gate.control_values
    else:
        return None
    return inner, (controls, list(islice(values.expand(), active_limits().dimension + 1)))


def _controlled(gate: Gate, dims: Sequence[int], values: Sequence[tuple[int, ...]]) -> Gate:
    """One set of control values stays symbolic. Several make one matrix, so that they remain one gate."""
    if len(values) == 1 and gate.dims:
        return gate.controlled(values[0])
    if len(values) == 1 and len(dims) > 1:
        # A phase becomes a gate on its last control.
        return _controlled(gate, dims[-1:], [values[0][-1:]]).controlled(values[0][:-1])
    active_limits().check(
        "dimension", math.prod(dims) * len(gate.columns), "the dimension of a gate with several sets of control values"
    )
    inner, size, factor = gate.rows(), len(gate.columns), gate.scale()
    active = [labels in values for labels in product(*map(range, dims))]
    rows = [[_ZERO] * (size * len(active)) for _ in range(size * len(active))]
    for block, (r, c) in product(range(len(active)), product(range(size), repeat=2)):
        rows[block * size + r][block * size + c] = inner[r][c] if active[block] else factor * int(r == c)
    return Gate.from_matrix(rows, (*dims, *gate.dims), gate.name)


def under_controls(gate: Gate, layers: Sequence[Layer]) -> Gate:
    """The gate under these layers of controls, the outermost first."""
    inner: list[int] = []
    for controls, values in reversed(layers):
        dims = [control.dimension for control in controls]
        if gate.control_values and len(values) > 1:
            joined = [(*outer, *gate.control_values) for outer in values]
            bare = Gate.from_matrix(gate.rows(), gate.dims, gate.name)
            gate = _controlled(bare, [*dims, *inner[: len(gate.control_values)]], joined)
        else:
            gate = _controlled(gate, dims, values)
        inner = [*dims, *inner]
    return gate

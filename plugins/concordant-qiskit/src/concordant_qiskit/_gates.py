"""Qiskit's gates as exact ones."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from qiskit.circuit import ParameterExpression
from qiskit.circuit.library import DiagonalGate, UnitaryGate, get_standard_gate_name_mapping

from concordant_core import Exact, InputError, exact, recognise
from concordant_core.interfaces.readers import GATES, Angle, Gate, Quantity, named_gate

_STANDARD = {gate.base_class: name for name, gate in get_standard_gate_name_mapping().items()}
_ALIASES = {"rcccx": "rc3x", "c3sx": "c3sqrtx"}
_I = exact("i")


def angle(value: Any, notes: list[str]) -> Angle:
    if isinstance(value, ParameterExpression) and value.parameters:
        raise InputError(f"the parameter {value} has no value; call assign_parameters first")
    return Quantity.of(float(value)).angle(notes)


def global_phase(value: Any, controls: Sequence[int], notes: list[str]) -> Gate:
    """A global phase under controls, as a gate on the last of them."""
    rows = [[exact(1), exact(0)], [exact(0), exact(1)]]
    rows[controls[-1]][controls[-1]] = angle(value, notes).phase()
    return Gate.from_matrix(rows, (2,), "global_phase").controlled(controls[:-1])


def _rotation(name: str, theta: Angle, beta: Angle) -> list[list[Exact | int]] | None:
    """The standard rotations that the core's table lacks, with the first qubit as the most significant digit."""
    c, s = theta.cos(Fraction(1, 2)), theta.sin(Fraction(1, 2)) * -_I
    up, down = s * beta.phase(), s * beta.phase(-1)
    matrices: dict[str, list[list[Exact | int]]] = {
        "r": [[c, down], [up, c]],
        "ryy": [[c, 0, 0, -s], [0, c, s, 0], [0, s, c, 0], [-s, 0, 0, c]],
        "rzx": [[c, s, 0, 0], [s, c, 0, 0], [0, 0, c, -s], [0, 0, -s, c]],
        "xx_plus_yy": [[1, 0, 0, 0], [0, c, up, 0], [0, down, c, 0], [0, 0, 0, 1]],
        "xx_minus_yy": [[c, 0, 0, down], [0, 1, 0, 0], [0, 0, 1, 0], [up, 0, 0, c]],
    }
    return matrices.get(name)


def _from_floats(operation: Any) -> Gate:
    """Qiskit's first qubit is the least significant digit, and ours the most."""
    matrix, qubits = operation.to_matrix() if hasattr(operation, "__array__") else None, operation.num_qubits
    if matrix is None:
        matrix = [[entry * (r == c) for c in range(2**qubits)] for r, entry in enumerate(operation.params)]
    order = [int(format(k, f"0{qubits}b")[::-1], 2) for k in range(2**qubits)]
    rows = [[recognise(matrix[r][c]) if matrix[r][c] else exact(0) for c in order] for r in order]
    return Gate.from_matrix(rows, (2,) * qubits, operation.name)


def single_gate(operation: Any, notes: list[str]) -> Gate | None:
    """The operation as one gate, if it is a standard gate with no open control, or a matrix."""
    if isinstance(operation, UnitaryGate | DiagonalGate):
        return _from_floats(operation)
    name = _STANDARD.get(getattr(operation, "base_class", None))
    if name is None or operation.name != name:
        return None
    angles = [angle(param, notes) for param in operation.params]
    if (name := _ALIASES.get(name, name)) in GATES:
        return named_gate(name, angles)
    if not angles:
        return _from_floats(operation)
    rows = _rotation(name, angles[0], angles[1] if len(angles) > 1 else Angle())
    return (
        None
        if rows is None
        else Gate.from_matrix([list(map(exact, row)) for row in rows], (2,) * operation.num_qubits, name)
    )

"""Qiskit's gates as exact ones."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit import ParameterExpression
from qiskit.circuit.library import DiagonalGate, UnitaryGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

from concordant_core import Exact, InputError, exact
from concordant_core.interfaces.converters import active_limits, rounded_amplitudes, rounded_gate
from concordant_core.interfaces.readers import GATES, Angle, Gate, Quantity, named_gate

# A gate with its qubits.
Placed = tuple[Gate, tuple[int, ...]]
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


def mirrored(entries: Any) -> Any:
    """A vector or matrix with its qubits reversed: Qiskit's first is the lowest digit, and ours the highest."""
    array = np.asarray(entries)
    order = np.arange(len(array)).reshape([2] * (len(array).bit_length() - 1)).T.ravel()
    return array[np.ix_(*[order] * array.ndim)]


def matrix_gate(operation: Any) -> Gate:
    """The operation by its matrix, which must be recognisably exact."""
    active_limits().check("dimension", 2**operation.num_qubits, f"the dimension of {operation.name}")
    matrix = np.diag(operation.params) if isinstance(operation, DiagonalGate) else Operator(operation).data
    try:
        return rounded_gate(mirrored(matrix), (2,) * operation.num_qubits, operation.name)
    except InputError as error:
        raise type(error)(f"the instruction {operation.name!r}: {error}") from None


def has_amplitudes(operation: Any) -> bool:
    """Whether an `Initialize` or a `StatePreparation` has its state as a vector, and not a string or an integer."""
    return len(operation.params) > 1 and not isinstance(operation.params[0], str)


def preparation(amplitudes: Sequence[complex]) -> Gate:
    """A gate that takes |0...0> to this state, up to a phase."""
    active_limits().check("dimension", len(amplitudes), "the dimension of an initialized state")
    vector = rounded_amplitudes(mirrored(amplitudes))
    if len(vector) == 2:
        zero, one = vector
        return Gate.from_matrix([[zero, -one.conjugate()], [one, zero.conjugate()]], (2,), "initialize")
    turned = [entry * (vector[0].conjugate() or 1) for entry in vector]
    try:
        length = Quantity.of(sum(x * x.conjugate() for x in turned)).apply("sqrt").number()
    except InputError:
        raise InputError("the state of the instruction 'initialize' is not recognisably exact") from None
    # The reflection in the sum of the two states exchanges them, up to a sign.
    axis = [turned[0] + length, *turned[1:]]
    dual = [x.conjugate() / (length * axis[0]) for x in axis]
    rows = [[int(r == c) - x * y for c, y in enumerate(dual)] for r, x in enumerate(axis)]
    return Gate.from_matrix(rows, (2,) * (len(vector).bit_length() - 1), "initialize")


def inverse(gate: Gate) -> Gate:
    rows = [[x.conjugate() for x in column] for column in zip(*gate.rows(), strict=True)]
    return Gate.from_matrix(rows, gate.dims, f"{gate.name}_dg").controlled(gate.control_values)


def comes_from(operation: Any, package: str) -> bool:
    """Whether the operation's own class is defined in this package, and is not a user's."""
    return str(getattr(operation, "base_class", type(operation)).__module__).startswith(f"{package}.")


def standard_gate(name: str, params: Sequence[Any]) -> Any:
    """Qiskit's standard gate of this name, or `None`."""
    kind = next((kind for kind, known in _STANDARD.items() if known == name), None)
    return kind(*params) if kind and issubclass(kind, QiskitGate) else None


def single_gate(operation: Any, notes: list[str]) -> Gate | None:
    """The operation as one gate, if it is a standard gate with no open control, or a matrix."""
    if isinstance(operation, UnitaryGate | DiagonalGate):
        return matrix_gate(operation)
    name = _STANDARD.get(getattr(operation, "base_class", None))
    if name is None or operation.name != name:
        return None
    angles = [angle(param, notes) for param in operation.params]
    if (name := _ALIASES.get(name, name)) in GATES:
        return named_gate(name, angles)
    if not angles:
        return matrix_gate(operation)
    rows = _rotation(name, angles[0], angles[1] if len(angles) > 1 else Angle())
    return (
        None
        if rows is None
        else Gate.from_matrix([list(map(exact, row)) for row in rows], (2,) * operation.num_qubits, name)
    )

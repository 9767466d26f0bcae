"""Whether Cirq can be asked about an operation. Its protocols build dense matrices unasked, even `has_unitary`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import cirq

from concordant_core.interfaces.converters import active_limits

_WRAPPERS = (cirq.ControlledGate, cirq.ParallelGate, cirq.RandomGateChannel)


def dimension(qudits: Iterable[Any]) -> int:
    return math.prod(qudit.dimension for qudit in qudits)


def reach(operation: Any, depth: int = 0) -> int:
    """The dimension of the largest matrix that Cirq might build for the operation, or any that is past the limit.

    A matrix that comes from a decomposition covers the ancillas of that too.
    """
    operation, limits = operation.untagged, active_limits()
    limits.check("nesting", depth, "the depth of decompositions")
    if (size := dimension(operation.qubits)) > limits.dimension:
        return size
    if isinstance(operation, cirq.ControlledOperation):
        parts = [operation.sub_operation]
    elif isinstance(gate := operation.gate, _WRAPPERS):
        return max(size, reach(gate.sub_gate.on(*cirq.LineQid.for_gate(gate.sub_gate)), depth + 1))
    elif type(gate).__module__.startswith("cirq.ops.") and hasattr(gate, "_unitary_"):
        return size
    else:
        parts = cirq.decompose_once(operation, ())
    size = dimension({*operation.qubits, *(qudit for part in parts for qudit in part.qubits)})
    for part in parts:
        if size <= limits.dimension:
            size = max(size, reach(part, depth + 1))
    return size


def is_small(operation: Any) -> bool:
    return reach(operation) <= active_limits().dimension


def has_matrix(operation: Any) -> bool:
    """Whether the operation has a unitary that `cirq.unitary` gives within the limits."""
    if is_small(operation):
        return bool(cirq.has_unitary(operation))
    return _can_be_asked(operation) and _has_only_gates(operation) and has_own_matrix(operation)


def has_own_matrix(operation: Any) -> bool:
    """Whether a narrow gate gives its matrix itself, whatever its decomposition allocates or measures."""
    if not _can_be_asked(operation):
        return False
    gate, state = operation.gate, cirq.ApplyUnitaryArgs.default(qid_shape=cirq.qid_shape(operation))
    calls = {"_unitary_": [], "_apply_unitary_": [state]}
    answers = (getattr(gate, name)(*arguments) for name, arguments in calls.items() if hasattr(gate, name))
    return next((answer for answer in answers if answer is not NotImplemented), None) is not None


def _can_be_asked(operation: Any) -> bool:
    """A wrapper, Cirq's or Qualtran's, would have the gate in it multiplied out with all its ancillas."""
    is_wrapper = isinstance(operation.gate, _WRAPPERS) or hasattr(operation.gate, "subbloq")
    return not is_wrapper and dimension(operation.qubits) <= active_limits().finder_dimension


def _has_only_gates(operation: Any, depth: int = 0) -> bool:
    active_limits().check("nesting", depth, "the depth of decompositions")
    if is_small(operation := operation.untagged):
        return bool(cirq.has_unitary(operation))
    is_controlled = isinstance(operation, cirq.ControlledOperation)
    parts = [operation.sub_operation] if is_controlled else cirq.decompose_once(operation, ())
    return all(_has_only_gates(part, depth + 1) for part in parts)


def kraus_operators(gate: Any) -> Any:
    """For a small channel. Cirq spells out a table of Pauli strings, and reads a bare action off its superoperator."""
    limits, size, inner = active_limits(), math.prod(cirq.qid_shape(gate)), gate
    while isinstance(inner, _WRAPPERS):
        inner = inner.sub_gate
    if isinstance(inner, cirq.DepolarizingChannel | cirq.AsymmetricDepolarizingChannel):
        count = 4**inner.n_qubits if isinstance(inner, cirq.DepolarizingChannel) else len(inner.error_probabilities)
        limits.check("amplitudes", count * size**2, "the number of entries in this channel's Kraus operators")
    if hasattr(inner, "_apply_channel_") and not hasattr(inner, "_kraus_") and not hasattr(inner, "_mixture_"):
        limits.check("dimension", size**2, "the dimension of this channel's superoperator")
    return cirq.kraus(gate)

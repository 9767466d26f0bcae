"""Qiskit's composite and controlled gates, taken apart into exact ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qiskit import circuit as qk
from qiskit.circuit import library
from qiskit.quantum_info import Clifford, Operator

from concordant_core import InputError
from concordant_core.interfaces.converters import active_limits
from concordant_core.interfaces.readers import Gate, named_gate
from concordant_qiskit._evolution import evolution
from concordant_qiskit._gates import (
    Placed,
    angle,
    comes_from,
    global_phase,
    has_amplitudes,
    inverse,
    matrix_gate,
    single_gate,
)

# Gates on more qubits are not multiplied out to be compared, or to be kept as one gate.
_WIDEST_COMPARED, _WIDEST_CLIFFORD = 8, 3
_ROUNDING = 1e-14


def _agree(first: Any, second: Any) -> bool:
    return bool(np.abs(Operator(first).data - Operator(second).data).max() <= _ROUNDING)


def _is_synthesised(operation: Any) -> bool:
    """Whether the definition is worked out in floats. The library's other gates have exact ones."""
    if isinstance(operation, library.StatePreparation):
        return has_amplitudes(operation)
    if isinstance(operation, library.UniformSuperpositionGate):
        return bool(int(operation.params[0]).bit_count() > 1)
    return isinstance(operation, library.RVGate | library.UCGate | library.Isometry | library.HamiltonianGate)


def _has_own_matrix(operation: Any) -> bool:
    """Whether a user's gate has a matrix, and no definition that is found to be the same."""
    if comes_from(operation, "qiskit") or not hasattr(operation, "__array__"):
        return False
    return operation.definition is None or (
        operation.num_qubits <= _WIDEST_COMPARED and not _agree(operation, operation.definition)
    )


def _bound_base(operation: Any) -> Any:
    """The gate under the controls of a `ControlledGate`, or `None` if only the whole has a definition to trust.

    Binding a circuit's parameters does not reach a custom base gate's definition, and nothing records which of them
    each value is for. They are usually in order, and the result is compared with the bound definition of the whole.
    """
    base = operation.base_gate
    if base is None or operation.num_ctrl_qubits + base.num_qubits != operation.num_qubits:
        return None
    if comes_from(base, "qiskit.circuit.library") or not getattr(base.definition, "parameters", ()):
        return base
    if len(base.definition.parameters) != len(base.params) or operation.num_qubits > _WIDEST_COMPARED:
        return None
    bound = base.definition.assign_parameters(base.params).to_gate()
    whole = bound.control(operation.num_ctrl_qubits, ctrl_state=operation.ctrl_state, annotated=True)
    return bound if _agree(whole, operation) else None


def _check_bound(operation: Any) -> None:
    for value in getattr(operation, "params", ()):
        if isinstance(value, qk.ParameterExpression) and value.parameters:
            raise InputError(f"the parameter {value} has no value; call assign_parameters first")


@dataclass(frozen=True)
class Unitaries:
    """Expands gates that stand under `controls` with these `values`."""

    notes: list[str]
    controls: tuple[int, ...] = ()
    values: tuple[int, ...] = ()

    def expand(self, operation: Any, qubits: Sequence[int]) -> Iterator[Placed]:
        if isinstance(operation, qk.Barrier | qk.Delay):
            return
        _check_bound(operation)
        if isinstance(operation, library.GlobalPhaseGate):
            yield from self._phase(operation.params[0])
        elif isinstance(operation, library.UGate) and len(operation.params) == 4:
            # This is what `CUGate.control` leaves under its controls: the last parameter is a phase.
            yield from self._phase(operation.params[3])
            yield from self.expand(library.UGate(*operation.params[:3]), qubits)
        elif gate := single_gate(operation, self.notes):
            yield self.place(gate, qubits)
        elif isinstance(operation, qk.ControlledGate):
            yield from self._controlled(operation, qubits)
        elif isinstance(operation, qk.AnnotatedOperation):
            yield from self._annotated(operation.base_op, operation.modifiers, qubits)
        elif isinstance(operation, library.PermutationGate):
            yield from self._permutation(operation.pattern, qubits)
        elif isinstance(operation, library.PauliEvolutionGate):
            for gate, places in evolution(operation, self.notes):
                yield self.place(gate, [qubits[place] for place in places])
        elif isinstance(operation, library.UCPauliRotGate):
            for state, theta in enumerate(operation.params):
                rotation = named_gate(f"r{operation.rot_axes.lower()}", [angle(theta, self.notes)])
                yield self.under(qubits[1:], state).place(rotation, qubits[:1])
        elif isinstance(operation, Clifford) and operation.num_qubits > _WIDEST_CLIFFORD:
            yield from self._body(operation.to_circuit(), qubits)
        elif _is_synthesised(operation):
            yield from self.synthesised(operation, lambda: matrix_gate(operation), qubits)
        elif isinstance(operation, Clifford) or _has_own_matrix(operation):
            yield self.place(matrix_gate(operation), qubits)
        else:
            yield from self._defined(operation, qubits)

    def under(self, controls: Sequence[int], state: int) -> Unitaries:
        values = (state >> k & 1 for k in range(len(controls)))
        return replace(self, controls=(*self.controls, *controls), values=(*self.values, *values))

    def place(self, gate: Gate, qubits: Sequence[int]) -> Placed:
        return gate.controlled(self.values), (*self.controls, *qubits)

    def synthesised(self, operation: Any, exactly: Callable[[], Gate], qubits: Sequence[int]) -> list[Placed]:
        """The exact gate that the operation stands for, or else the gates that Qiskit makes of it, with a note."""
        try:
            return [self.place(exactly(), qubits)]
        except InputError as refusal:
            if isinstance(operation, library.HamiltonianGate):
                # Its definition is the same matrix again.
                raise
            try:
                parts = list(self._defined(operation, qubits))
            except InputError:
                raise refusal from None
        note = f"{operation.name!r} is read as Qiskit's decomposition, with rounded angles; the verdict is about that"
        self.notes.extend({note}.difference(self.notes))
        return parts

    def _phase(self, value: Any) -> Iterator[Placed]:
        if self.controls and value:
            yield global_phase(value, self.values, self.notes), self.controls

    def _defined(self, operation: Any, qubits: Sequence[int]) -> Iterator[Placed]:
        # The definition of one of Aer's errors would be its Kraus operators, at any width.
        if operation.name == "quantum_channel" or getattr(operation, "definition", None) is None:
            raise InputError(f"the instruction {operation.name!r} is not supported")
        yield from self._body(operation.definition, qubits)

    def _body(self, circuit: Any, qubits: Sequence[int]) -> Iterator[Placed]:
        qubit_of = dict(zip(circuit.qubits, qubits, strict=True))
        yield from self._phase(circuit.global_phase)
        for instruction in circuit.data:
            yield from self.expand(instruction.operation, [qubit_of[qubit] for qubit in instruction.qubits])

    def _controlled(self, operation: Any, qubits: Sequence[int]) -> Iterator[Placed]:
        count = operation.num_ctrl_qubits
        inner = self.under(qubits[:count], operation.ctrl_state)
        if isinstance(operation, library.CUGate):
            closed = named_gate("cu", [angle(value, self.notes) for value in operation.params])
            yield inner.place(Gate.from_matrix(closed.rows(), (2,), "cu"), qubits[count:])
        elif isinstance(operation, library.MCMTGate):
            for target in qubits[count:]:
                yield from inner.expand(operation.base_gate, [target])
        elif (base := _bound_base(operation)) is not None:
            yield from inner.expand(base, qubits[count:])
        else:
            yield from self._defined(operation, qubits)

    def _annotated(self, base: Any, modifiers: Sequence[Any], qubits: Sequence[int]) -> list[Placed]:
        inner, repeats = self, 1
        for modifier in reversed(modifiers):
            if isinstance(modifier, qk.ControlModifier):
                count = modifier.num_ctrl_qubits
                inner, qubits = inner.under(qubits[:count], modifier.ctrl_state), qubits[count:]
            elif isinstance(modifier, qk.InverseModifier):
                repeats = -repeats
            elif modifier.power == int(modifier.power):
                repeats *= int(modifier.power)
            else:
                raise InputError("a fractional power as an annotation is not supported")
        once = list(inner.expand(base, qubits))
        active_limits().check("gates", len(once) * abs(repeats), "the number of gates")
        if repeats < 0:
            once = [(inverse(gate), places) for gate, places in reversed(once)]
        return once * abs(repeats)

    def _permutation(self, pattern: Sequence[int], qubits: Sequence[int]) -> Iterator[Placed]:
        order = list(range(len(qubits)))
        for place, source in enumerate(pattern):
            if (other := order.index(source)) != place:
                order[place], order[other] = order[other], order[place]
                yield self.place(named_gate("swap"), (qubits[place], qubits[other]))

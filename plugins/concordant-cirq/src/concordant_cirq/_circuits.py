"""From a Cirq circuit to a Concordant circuit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import cirq

from concordant_cirq._gates import controlled, rows_of
from concordant_core import Circuit, InputError, Limits
from concordant_core.interfaces.readers import Condition, Gate, Measurement, Operation, Reset, make_basis, make_state

# The values that some controls may have, with those controls.
Layer = tuple[Sequence[Any], Sequence[tuple[int, ...]]]


def from_cirq(
    circuit: cirq.AbstractCircuit, initial: Any = None, qubit_order: Any = cirq.QubitOrder.DEFAULT
) -> Circuit:
    """The same circuit, with qudits in `qubit_order` and an outcome's digits in the order measured.

    `initial` is as for `Circuit.set_initial`, and its keys may also be Cirq's qudits. A matrix must be
    recognisably exact.
    """
    return Conversion(circuit, initial, qubit_order).circuit


class Conversion:
    """`records` has, for each key, the classical bits of each measurement with that key."""

    def __init__(self, circuit: cirq.AbstractCircuit, initial: Any, qubit_order: Any) -> None:
        if cirq.is_parameterized(circuit):
            raise InputError(f"the symbols {sorted(cirq.parameter_names(circuit))} have no values; resolve them first")
        keys = initial if isinstance(initial, Mapping) else ()
        every = circuit.all_qubits() | {key for key in keys if isinstance(key, cirq.Qid)}
        qudits = cirq.QubitOrder.as_qubit_order(qubit_order).order_for(every)
        self._index = {qudit: k for k, qudit in enumerate(qudits)}
        self._gates: dict[Any, Gate] = {}
        self.records: dict[str, list[range]] = {}
        self.circuit = Circuit([qudit.dimension for qudit in qudits])
        self.circuit.extend(
            [made for operation in circuit.all_operations() for made in self._convert(operation, (), ())]
        )
        if isinstance(initial, Mapping):
            initial = {self._index.get(key, key): state for key, state in initial.items()}
        if initial is not None:
            self.circuit.set_initial(initial)

    def _convert(
        self, operation: Any, layers: tuple[Layer, ...], conditions: tuple[Condition, ...]
    ) -> Iterator[Operation]:
        operation, gate = operation.untagged, operation.untagged.gate
        if isinstance(operation, cirq.ClassicallyControlledOperation):
            tests = tuple(map(self._condition, operation.classical_controls))
            yield from self._convert(operation.without_classical_controls(), layers, conditions + tests)
        elif isinstance(operation, cirq.CircuitOperation):
            for inner in operation.mapped_circuit().all_operations():
                yield from self._convert(inner, layers, conditions)
        elif isinstance(operation, cirq.ControlledOperation):
            values = list(islice(operation.control_values.expand(), Limits().dimension + 1))
            yield from self._convert(operation.sub_operation, (*layers, (operation.controls, values)), conditions)
        elif isinstance(gate, cirq.ControlledGate):
            count = gate.num_controls()
            inner = cirq.ControlledOperation(
                operation.qubits[:count], gate.sub_gate.on(*operation.qubits[count:]), gate.control_values
            )
            yield from self._convert(inner, layers, conditions)
        elif isinstance(gate, cirq.MeasurementGate):
            yield from self._measure(gate, operation.qubits)
        elif isinstance(gate, cirq.ResetChannel):
            (qudit,) = operation.qubits
            yield Operation(Reset(make_state(0, qudit.dimension)), (self._index[qudit],), 0, conditions)
        elif not isinstance(gate, cirq.IdentityGate | cirq.WaitGate) and (operation.qubits or layers):
            yield from self._unitary(operation, layers, conditions)

    def _unitary(
        self, operation: Any, layers: tuple[Layer, ...], conditions: tuple[Condition, ...]
    ) -> Iterator[Operation]:
        gate, qudits = operation.gate, list(operation.qubits)
        if not cirq.has_unitary(operation):
            raise InputError(f"the operation {operation} is not supported: it is not a gate, a measurement or a reset")
        try:
            made = self._exact(operation)
        except InputError:
            # A decomposition of a bare matrix is numerical, and would only hide its rounding.
            parts = None if isinstance(gate, cirq.MatrixGate) else cirq.decompose_once(operation, None)
            if parts is None:
                raise
            for part in parts:
                yield from self._convert(part, layers, conditions)
            return
        for controls, values in reversed(layers):
            if made.control_values and len(values) > 1:
                inner = [qudit.dimension for qudit in qudits[: len(made.control_values)]]
                values = [(*outer, *made.control_values) for outer in values]
                made = controlled(
                    Gate.from_matrix(made.rows(), made.dims, made.name),
                    [*(c.dimension for c in controls), *inner],
                    values,
                )
            else:
                made = controlled(made, [control.dimension for control in controls], values)
            qudits = [*controls, *qudits]
        yield Operation(made, tuple(self._index[qudit] for qudit in qudits), 0, conditions)

    def _exact(self, operation: Any) -> Gate:
        source, dims = operation.gate or operation, cirq.qid_shape(operation)
        key = repr(source) if isinstance(source, cirq.EigenGate) else None
        if key not in self._gates or key is None:
            Limits().check("finder_dimension", math.prod(dims), f"the dimension of {source}")
            self._gates[key] = Gate.from_matrix(rows_of(source), dims, str(source).partition("\n")[0][:40])
        return self._gates[key]

    def _measure(self, gate: Any, qudits: Sequence[Any]) -> Iterator[Operation]:
        if gate.confusion_map:
            raise InputError("a measurement with a confusion map is not supported")
        earlier = self.records.setdefault(gate.key, [])
        name = f"{gate.key} #{len(earlier) + 1}" if earlier else gate.key
        earlier.append(bits := self.circuit.add_bits(name, [qudit.dimension for qudit in qudits]))
        for qudit, bit, inverted in zip(qudits, bits, gate.full_invert_mask(), strict=True):
            basis = make_basis("z", qudit.dimension)
            yield Operation(
                Measurement((basis[1], basis[0], *basis[2:]) if inverted else basis, bit), (self._index[qudit],)
            )

    def _condition(self, condition: Any) -> Condition:
        if not isinstance(condition, cirq.KeyCondition) or str(condition.key) not in self.records:
            raise InputError(f"the condition {condition} is not supported: use the key of an earlier measurement")
        bits = self.records[str(condition.key)][condition.index]
        return Condition(tuple(bits), (0,) * len(bits), negated=True)

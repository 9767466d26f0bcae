"""From a Cirq circuit to a Concordant circuit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import cirq

from concordant_cirq._channels import confusion, exact_channel
from concordant_cirq._conditions import holds
from concordant_cirq._gates import Layer, exact_gate, parts_of, under_controls
from concordant_core import Circuit, Expression, InputError
from concordant_core.interfaces.converters import active_limits
from concordant_core.interfaces.readers import (
    Assignment,
    Channel,
    Condition,
    Gate,
    Measurement,
    Operation,
    Reset,
    make_basis,
    make_state,
)


def from_cirq(
    circuit: cirq.AbstractCircuit,
    initial: Any = None,
    qubit_order: Any = cirq.QubitOrder.DEFAULT,
    *,
    noise: Any = None,
) -> Circuit:
    """The same circuit, with qudits in `qubit_order` and an outcome's digits in the order measured.

    `initial` is as for `Circuit.set_initial`, and its keys may also be Cirq's qudits. `noise` is as for
    `cirq.Circuit.with_noise`. A matrix must be recognisably exact.
    """
    return Conversion(circuit, initial, qubit_order, noise).circuit


class Conversion:
    """`records` has, for each key, the classical bits of each measurement with that key."""

    def __init__(self, circuit: cirq.AbstractCircuit, initial: Any, qubit_order: Any, noise: Any) -> None:
        circuit = circuit if noise is None else circuit.unfreeze(copy=False).with_noise(noise)
        if cirq.is_parameterized(circuit):
            raise InputError(f"the symbols {sorted(cirq.parameter_names(circuit))} have no values; resolve them first")
        keys = initial if isinstance(initial, Mapping) else ()
        every = circuit.all_qubits() | {key for key in keys if isinstance(key, cirq.Qid)}
        qudits = cirq.QubitOrder.as_qubit_order(qubit_order).order_for(every)
        self._index = {qudit: k for k, qudit in enumerate(qudits)}
        self._gates: dict[Any, Gate] = {}
        self._channels: dict[int, tuple[Any, Channel]] = {}
        self._flags: list[int] = []
        self.records: dict[str, list[range]] = {}
        self.circuit = Circuit([qudit.dimension for qudit in qudits])
        if isinstance(initial, Mapping):
            initial = {self._index.get(key, key): state for key, state in initial.items()}
        if initial is not None:
            self.circuit.set_initial(initial)
        converted = (made for operation in circuit.all_operations() for made in self._convert(operation, (), ()))
        self.circuit.extend(list(islice(converted, active_limits().gates + 1)))
        if len(self._index) > len(qudits) and not self.records:
            # Otherwise the ancillas would be read too.
            for qudit in range(len(qudits)):
                self.circuit.measure(qudit)

    def positions(self) -> dict[str, list[list[int]]]:
        """The same as `records`, as places in an outcome, which leaves out the bits that conditions needed."""
        bits = sorted(bit for each in self.records.values() for measured in each for bit in measured)
        place = {bit: k for k, bit in enumerate(bits)}
        return {key: [[place[bit] for bit in measured] for measured in each] for key, each in self.records.items()}

    def _convert(
        self, operation: Any, layers: tuple[Layer, ...], conditions: tuple[Condition, ...]
    ) -> Iterator[Operation]:
        operation, gate = operation.untagged, operation.untagged.gate
        if isinstance(operation, cirq.ClassicallyControlledOperation):
            yield from self._conditional(operation, layers, conditions)
        elif isinstance(operation, cirq.CircuitOperation):
            for inner in _unrolled(operation):
                yield from self._convert(inner, layers, conditions)
        elif isinstance(gate, cirq.MeasurementGate):
            if layers or conditions:
                raise InputError(f"the measurement {gate.key!r} stands under a control, which is not supported")
            yield from self._measure(gate, operation.qubits)
        elif isinstance(gate, cirq.ResetChannel):
            yield Operation(
                Reset(make_state(0, operation.qubits[0].dimension)), self._places(operation.qubits), 0, conditions
            )
        elif not cirq.has_unitary(operation):
            yield from self._noisy(operation, conditions)
        elif isinstance(operation, cirq.ControlledOperation):
            values = list(islice(operation.control_values.expand(), active_limits().dimension + 1))
            yield from self._convert(operation.sub_operation, (*layers, (operation.controls, values)), conditions)
        elif isinstance(gate, cirq.ControlledGate):
            count = gate.num_controls()
            inner = cirq.ControlledOperation(
                operation.qubits[:count], gate.sub_gate.on(*operation.qubits[count:]), gate.control_values
            )
            yield from self._convert(inner, layers, conditions)
        elif not isinstance(gate, cirq.IdentityGate | cirq.WaitGate) and (operation.qubits or layers):
            yield from self._unitary(operation, layers, conditions)

    def _places(self, qudits: Sequence[Any]) -> tuple[int, ...]:
        """A qudit that the circuit lacks is an ancilla that a decomposition has allocated. It starts in state 0."""
        for qudit in qudits:
            if qudit not in self._index:
                (self._index[qudit],) = self.circuit.add_qudits(f"ancilla{len(self._index)}", [qudit.dimension])
        return tuple(self._index[qudit] for qudit in qudits)

    def _conditional(
        self, operation: Any, layers: tuple[Layer, ...], conditions: tuple[Condition, ...]
    ) -> Iterator[Operation]:
        flags = []
        for control in sorted(operation.classical_controls, key=str):
            test = holds(control, self.records)
            if isinstance(test, Expression | int):
                # Conditions further out may hold the earlier flags.
                while len(self._flags) <= len(conditions):
                    self._flags += self.circuit.add_variable("condition", 1)
                flags.append(flag := self._flags[len(conditions)])
                yield Operation(Assignment.of([flag], test, self.circuit.bit_dims), ())
                test = Condition((flag,), (1,))
            conditions += (test,)
        yield from self._convert(operation.without_classical_controls(), layers, conditions)
        if flags:
            yield Operation(Assignment.of(flags, 0, self.circuit.bit_dims), ())

    def _unitary(
        self, operation: Any, layers: tuple[Layer, ...], conditions: tuple[Condition, ...]
    ) -> Iterator[Operation]:
        try:
            made = self._exact(operation.gate or operation)
        except InputError as error:
            if (parts := parts_of(operation, with_phase=bool(layers))) is None:
                raise type(error)(f"the gate {_name(operation)}: {error}") from None
            for part in parts:
                yield from self._convert(part, layers, conditions)
            return
        qudits = [*(control for controls, _ in layers for control in controls), *operation.qubits]
        yield Operation(under_controls(made, layers), self._places(qudits), 0, conditions)

    def _exact(self, gate: Any) -> Gate:
        dims = cirq.qid_shape(gate)
        active_limits().check("finder_dimension", math.prod(dims), "its dimension")
        # Cirq's own equality is up to a rounded period, and a class of the user's may have none.
        key = (type(gate), dims, getattr(gate, "exponent", None), cirq.unitary(gate).tobytes())
        if key not in self._gates:
            self._gates[key] = exact_gate(gate)
        return self._gates[key]

    def _noisy(self, operation: Any, conditions: tuple[Condition, ...]) -> Iterator[Operation]:
        """Anything that is not a gate, a plain measurement or a reset."""
        if (parts := cirq.decompose_once(operation, None)) is not None and not isinstance(
            operation.gate, cirq.ControlledGate
        ):
            for part in parts:
                yield from self._convert(part, (), conditions)
            return
        if cirq.is_measurement(operation):
            raise InputError(f"{_name(operation)} records which of its operators acts, which is not supported")
        if not cirq.has_kraus(operation):
            raise InputError(f"{_name(operation)} is not supported: it is no gate, channel or measurement")
        # A noise model repeats one object. It is kept with its channel, so that its id stays its own.
        gate = operation.gate or operation
        if id(gate) not in self._channels:
            self._channels[id(gate)] = gate, exact_channel(gate, self.circuit.notes)
        yield Operation(self._channels[id(gate)][1], self._places(operation.qubits), 0, conditions)

    def _measure(self, gate: Any, qudits: Sequence[Any]) -> Iterator[Operation]:
        earlier = self.records.setdefault(gate.key, [])
        if earlier and len(earlier[0]) != len(qudits):
            raise InputError(f"the measurements with the key {gate.key!r} differ in size")
        name = f"{gate.key} #{len(earlier) + 1}" if earlier else gate.key
        earlier.append(bits := self.circuit.add_bits(name, [qudit.dimension for qudit in qudits]))
        for qudit, bit, inverted in zip(qudits, bits, gate.full_invert_mask(), strict=True):
            basis = make_basis("z", qudit.dimension)
            yield Operation(
                Measurement((basis[1], basis[0], *basis[2:]) if inverted else basis, bit), self._places([qudit])
            )
        yield from (Operation(error, ()) for error in confusion(gate, bits, self.circuit.notes))


def _name(operation: Any) -> str:
    return str(operation.gate or operation).partition("\n")[0][:60]


def _unrolled(operation: Any) -> Iterator[Any]:
    if operation.repeat_until is not None:
        raise InputError("repeat_until is not supported, since the loop need not end; give a number of repetitions")
    size = max(sum(map(len, operation.circuit)), 1) * abs(operation.repetitions)
    active_limits().check("gates", size, "the number of gates")
    yield from operation.mapped_circuit().all_operations()

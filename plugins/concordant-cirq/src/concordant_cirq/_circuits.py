"""From a Cirq circuit to a Concordant circuit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import cirq

from concordant_cirq._channels import confusion, controlled_channel, exact_channel, is_named
from concordant_cirq._conditions import holds
from concordant_cirq._control_flow import is_conditional, refuse_dynamic, refuse_symbols, unrolled
from concordant_cirq._gates import Layer, by_its_inverse, exact_gate, parts_of, under_controls, without_controls
from concordant_cirq._matrices import has_matrix, has_own_matrix, is_small, reach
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
        refuse_symbols(circuit)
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
        converted = self._each(circuit.all_operations(), (), ())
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
        refuse_dynamic(operation := operation.untagged)
        if is_conditional(operation):
            yield from self._conditional(operation, layers, conditions)
        elif isinstance(operation, cirq.CircuitOperation):
            yield from self._each(unrolled(operation), layers, conditions)
        elif controlled := without_controls(operation):
            inner, layer = controlled
            yield from self._convert(inner, (*layers, layer), conditions)
        elif isinstance(gate := operation.gate, cirq.MeasurementGate):
            if layers or conditions:
                raise InputError(f"the measurement {gate.key!r} stands under a control, which is not supported")
            yield from self._measure(gate, operation.qubits)
        elif isinstance(gate, cirq.ResetChannel) and not layers:
            yield Operation(
                Reset(make_state(0, operation.qubits[0].dimension)), self._places(operation.qubits), 0, conditions
            )
        elif isinstance(gate, cirq.IdentityGate | cirq.WaitGate):
            return
        else:
            yield from self._whole_or_parts(operation, layers, conditions)

    def _whole_or_parts(
        self, operation: Any, layers: tuple[Layer, ...], conditions: tuple[Condition, ...]
    ) -> Iterator[Operation]:
        """A gate may measure to uncompute its ancillas. That cannot be controlled, so its unitary is sought then."""
        if is_named(operation.gate):
            yield from self._noisy(operation, layers, conditions)
        elif has_matrix(operation) or (layers and has_own_matrix(operation)):
            if operation.qubits or layers:
                yield from self._unitary(operation, layers, conditions)
        elif layers and (unitary := by_its_inverse(operation)) is not None:
            note = f"under a control, {_name(operation)} is read as the inverse of a gate, and measures nothing"
            self.circuit.notes += {note}.difference(self.circuit.notes)
            yield from self._unitary(unitary, layers, conditions)
        elif is_small(operation):
            yield from self._noisy(operation, layers, conditions)
        else:
            yield from self._each(_parts_of_wide(operation, layers), layers, conditions)

    def _each(
        self, operations: Iterable[Any], layers: tuple[Layer, ...], conditions: tuple[Condition, ...]
    ) -> Iterator[Operation]:
        for operation in operations:
            yield from self._convert(operation, layers, conditions)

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
            yield from self._each(parts, layers, conditions)
            return
        yield Operation(under_controls(made, layers), self._places(_operands(operation, layers)), 0, conditions)

    def _exact(self, gate: Any) -> Gate:
        dims = cirq.qid_shape(gate)
        active_limits().check("finder_dimension", math.prod(dims), "its dimension")
        # Cirq's own equality is up to a rounded period, and a class of the user's may have none.
        key = (type(gate), dims, getattr(gate, "exponent", None), cirq.unitary(gate).tobytes())
        if key not in self._gates:
            self._gates[key] = exact_gate(gate)
        return self._gates[key]

    def _noisy(
        self, operation: Any, layers: tuple[Layer, ...], conditions: tuple[Condition, ...]
    ) -> Iterator[Operation]:
        """Anything small that is not a gate, a plain measurement or a reset."""
        gate, qudits = operation.gate or operation, _operands(operation, layers)
        # A mixture's decomposition may drop phases, which show under controls.
        if not (layers and hasattr(gate, "_mixture_")) and (parts := cirq.decompose_once(operation, None)) is not None:
            yield from self._each(parts, layers, conditions)
            return
        if cirq.is_measurement(operation):
            raise InputError(f"{_name(operation)} records which of its operators acts, which is not supported")
        if layers:
            gate = controlled_channel(gate, layers, _name(operation))
        if not is_named(gate) and not cirq.has_kraus(gate):
            raise InputError(f"{_name(operation)} is not supported: it is no gate, channel or measurement")
        # A noise model repeats one object. It is kept with its channel, so that its id stays its own.
        if id(gate) not in self._channels:
            self._channels[id(gate)] = gate, exact_channel(gate, self.circuit.notes)
        yield Operation(self._channels[id(gate)][1], self._places(qudits), 0, conditions)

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


def _operands(operation: Any, layers: Sequence[Layer]) -> list[Any]:
    return [*(control for controls, _ in layers for control in controls), *operation.qubits]


def _parts_of_wide(operation: Any, layers: Sequence[Layer]) -> list[Any]:
    if (parts := parts_of(operation, with_phase=bool(layers))) is None:
        what = f"{_name(operation)} has no exact decomposition, and the dimension of its matrix"
        active_limits().check("dimension", reach(operation), what)
    assert parts is not None
    return parts

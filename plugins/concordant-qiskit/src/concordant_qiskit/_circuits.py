"""From a `QuantumCircuit` to a Concordant circuit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qiskit import circuit as qk
from qiskit.circuit import library

from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Condition, Gate, Measurement, Operation, Reset, make_basis, make_state
from concordant_qiskit._gates import global_phase, single_gate

_Z, _RESET = make_basis("z", 2), Reset(make_state(0, 2))


@dataclass(frozen=True)
class _Context:
    """The controls and conditions that an operation stands under."""

    notes: list[str]
    controls: tuple[int, ...] = ()
    values: tuple[int, ...] = ()
    conditions: tuple[Condition, ...] = ()

    def under(self, qubits: Sequence[int], count: int, state: int) -> _Context:
        values = (state >> k & 1 for k in range(count))
        return replace(self, controls=(*self.controls, *qubits[:count]), values=(*self.values, *values))

    def gate(self, gate: Gate, qubits: Sequence[int]) -> Operation:
        return Operation(gate.controlled(self.values), (*self.controls, *qubits), 0, self.conditions)

    def phase(self, value: Any) -> Iterator[Operation]:
        if self.controls and value:
            yield Operation(global_phase(value, self.values, self.notes), self.controls, 0, self.conditions)


def from_qiskit(circuit: qk.QuantumCircuit, initial: Any = None) -> Circuit:
    """The same circuit, with qubit k as qudit k and classical bit k as digit k of an outcome.

    `initial` is as for `Circuit.set_initial`, and may use the names of Qiskit's registers. A float within a
    few ulps of a simple multiple of pi is that multiple. A matrix must be recognisably exact.
    """
    result = Circuit()
    _declare(circuit.qregs, circuit.qubits, result.add_qudits, "q")
    _declare(circuit.cregs, circuit.clbits, result.add_bits, "c")
    result.source = circuit.name
    result.extend(list(_body(circuit, range(circuit.num_qubits), range(circuit.num_clbits), _Context(result.notes))))
    for register in circuit.qregs:
        result.name_qudits(register.name, [circuit.find_bit(qubit).index for qubit in register])
    return result if initial is None else result.set_initial(initial)


def _declare(registers: Sequence[Any], bits: Sequence[Any], add: Callable[[str, int], range], fallback: str) -> None:
    if [bit for register in registers for bit in register] == list(bits):
        for register in registers:
            add(register.name, register.size)
    else:
        add(fallback, len(bits))


def _body(circuit: Any, qubits: Sequence[int], clbits: Sequence[int], context: _Context) -> Iterator[Operation]:
    qubit_of, bit_of = dict(zip(circuit.qubits, qubits, strict=True)), dict(zip(circuit.clbits, clbits, strict=True))
    yield from context.phase(circuit.global_phase)
    for instruction in circuit.data:
        operands = [qubit_of[qubit] for qubit in instruction.qubits], [bit_of[bit] for bit in instruction.clbits]
        if isinstance(instruction.operation, qk.IfElseOp):
            yield from _branches(instruction.operation, *operands, bit_of, context)
        else:
            yield from _operation(instruction.operation, *operands, context)


def _branches(
    operation: Any, qubits: Sequence[int], clbits: Sequence[int], bit_of: Mapping[Any, int], context: _Context
) -> Iterator[Operation]:
    if not isinstance(operation.condition, tuple):
        raise InputError("a condition is supported as (register, value) or (bit, value) only")
    target, value = operation.condition
    bits = tuple(bit_of[bit] for bit in ([target] if isinstance(target, qk.Clbit) else target))
    test = Condition(bits, tuple(int(value) >> k & 1 for k in range(len(bits))))
    test = Condition((), (), True) if int(value) >> len(bits) else test
    found = [
        made
        for block, arm in zip(operation.blocks, (test, test._replace(negated=not test.negated)), strict=False)
        for made in _body(block, qubits, clbits, replace(context, conditions=(*context.conditions, arm)))
    ]
    if any(isinstance(made.action, Measurement) and made.action.bit in bits for made in found[:-1]):
        raise InputError("measuring into a bit of the condition is supported only as the last operation of an if")
    yield from found


def _operation(operation: Any, qubits: Sequence[int], clbits: Sequence[int], context: _Context) -> Iterator[Operation]:
    if isinstance(operation, qk.Barrier | qk.Delay):
        return
    if isinstance(operation, qk.Measure | qk.Reset):
        yield Operation(Measurement(_Z, clbits[0]) if clbits else _RESET, (qubits[0],), 0, context.conditions)
    elif isinstance(operation, library.GlobalPhaseGate):
        yield from context.phase(operation.params[0])
    elif gate := single_gate(operation, context.notes):
        yield context.gate(gate, qubits)
    elif isinstance(operation, library.CUGate):
        closed = single_gate(library.CUGate(*operation.params), context.notes)
        assert closed is not None
        yield context.gate(Gate.from_matrix(closed.rows(), (2,), "cu").controlled([operation.ctrl_state]), qubits)
    elif isinstance(operation, qk.ControlledGate) and operation.num_ctrl_qubits + operation.base_gate.num_qubits == len(
        qubits
    ):
        count = operation.num_ctrl_qubits
        yield from _operation(
            operation.base_gate, qubits[count:], clbits, context.under(qubits, count, operation.ctrl_state)
        )
    elif isinstance(operation, qk.AnnotatedOperation):
        yield from _annotated(operation.base_op, operation.modifiers, qubits, context)
    elif isinstance(operation, library.PermutationGate):
        order = list(range(len(qubits)))
        for place, source in enumerate(operation.pattern):
            if (other := order.index(source)) != place:
                order[place], order[other] = order[other], order[place]
                yield from _operation(library.SwapGate(), (qubits[place], qubits[other]), (), context)
    elif isinstance(operation, qk.ForLoopOp):
        values, parameter, body = operation.params
        for value in values:
            bound = body.assign_parameters({parameter: value}) if parameter in body.parameters else body
            yield from _body(bound, qubits, clbits, context)
    elif getattr(operation, "definition", None) is not None:
        yield from _body(operation.definition, qubits, clbits, context)
    else:
        raise InputError(f"the instruction {operation.name!r} is not supported")


def _annotated(base: Any, modifiers: Sequence[Any], qubits: Sequence[int], context: _Context) -> Iterator[Operation]:
    repeats = 1
    for modifier in reversed(modifiers):
        if isinstance(modifier, qk.ControlModifier):
            context, qubits = (
                context.under(qubits, modifier.num_ctrl_qubits, modifier.ctrl_state),
                qubits[modifier.num_ctrl_qubits :],
            )
        elif isinstance(modifier, qk.InverseModifier):
            repeats = -repeats
        elif modifier.power == int(modifier.power):
            repeats *= int(modifier.power)
        else:
            raise InputError("a fractional power as an annotation is not supported")
    for _ in range(abs(repeats)):
        yield from _operation(base if repeats > 0 else base.inverse(), qubits, (), context)

"""Declaring registers and variables, and writing to them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

from concordant_backends.readers.qasm.calls import Expander
from concordant_backends.readers.qasm.evaluation import Choice, Evaluator, Operand, Scope, Variable
from concordant_backends.readers.qasm.expressions import Node
from concordant_backends.readers.qasm.integers import Stored, Whole, bounds, known, of_bits, read, width_for
from concordant_backends.readers.qasm.operators import with_bits
from concordant_backends.readers.qasm.syntax import Declaration
from concordant_backends.readers.qasm.timeline import OUTSET, Timeline
from concordant_backends.readers.qasm.values import FLOAT, INT, Type, Value, assigned, pattern
from concordant_core import Circuit, InputError, Limits
from concordant_core.interfaces.readers import Quantity, named_channel, quoted

_ZERO = Quantity()
# The value of a variable that is not set.
_NOTHING = Node("value", value=Value(INT, 0))


class Memory:
    """`spent` has scratch bits whose owners are gone, but whose values the current statement may still read.

    `in_subroutine` forbids writing to what is global, so that no call changes a value that its caller has read.
    """

    def __init__(
        self, circuit: Circuit, timeline: Timeline, evaluator: Evaluator, expander: Expander, limits: Limits
    ) -> None:
        self.spent: list[int] = []
        self.in_subroutine = self._dropped = self._measured = False
        self._circuit, self._timeline, self._evaluator = circuit, timeline, evaluator
        self._expander, self._limits, self._notes = expander, limits, evaluator.notes
        self._owned: list[list[Operand | Variable]] = [[]]

    @contextmanager
    def block(self) -> Iterator[None]:
        """What is declared within is spent at the end."""
        self._owned.append([])
        yield
        for owner in self._owned.pop():
            self.spent += owner.items if isinstance(owner, Operand) else _bits_of(owner.content)

    def free(self, mark: int) -> None:
        """Release what has been spent since `spent` had this length. A value that is being returned may need it."""
        if len(self.spent) > mark and not self._timeline.leaving:
            self._timeline.release(self.spent[mark:])
            del self.spent[mark:]

    def declare(self, statement: Declaration, scope: Scope) -> None:
        """The value is worked out first, so a `NotConstantError` leaves nothing declared."""
        kind, name, source, evaluator = statement.type.text[0], statement.name, statement.value, self._evaluator
        if name in scope.maps[0]:
            raise InputError(f"the name {quoted(name)} is declared twice")
        if kind == "let" and source:
            scope[name] = self._alias(source, scope)
        elif kind == "qubit" and not statement.constant:
            size = evaluator.size(statement.type, scope)
            scope[name] = Operand(kind, self._circuit.add_qudits(name, size), size is None)
        elif kind == "bit" and not statement.constant:
            scope[name] = self._register(statement, scope)
        else:
            target = evaluator.type(statement.type, scope)
            value = evaluator.value_as(target, source or _NOTHING, scope)
            if statement.constant and not isinstance(value.number, Quantity | int):
                raise InputError(f"the constant {quoted(name)} depends on classical bits")
            scope[name] = value if statement.constant else self._declared(statement, value)

    def unset(self, statement: Declaration, scope: Scope) -> Operand | Choice | Variable:
        """What a declaration's name will stand for, ready to be assigned its value under conditions."""
        kind = statement.type.text[0]
        if kind == "let":
            return Choice(self.variable(Value(INT, 0)), [])
        if kind == "bit":
            return self._register(statement._replace(value=None), scope)
        target = self._evaluator.type(statement.type, scope)
        return self._declared(statement, self._evaluator.value_as(target, _NOTHING, scope))

    def _declared(self, statement: Declaration, value: Value) -> Variable:
        variable = self.variable(value)
        if statement.output:
            # It is read also in runs that have met an `end`, so later assignments must leave those alone.
            variable.moment = OUTSET
        return variable

    def _alias(self, join: Node, scope: Scope) -> Operand:
        first = self._evaluator.operand(join.parts[0], scope, None)
        pieces = [first.items, *(self._evaluator.operand(node, scope, first.kind).items for node in join.parts[1:])]
        self._limits.check("qudits", sum(map(len, pieces)), "the size of an alias")
        return first if len(pieces) == 1 else Operand(first.kind, [k for piece in pieces for k in piece], False)

    def _register(self, statement: Declaration, scope: Scope) -> Operand:
        size, source = self._evaluator.size(statement.type, scope), statement.value
        count = 1 if size is None else size
        qubits = self._qubits(source, scope) if source and source.kind == "measure" else None
        number = self._as_bits(source, count, scope) if source and qubits is None else 0
        if len(scope.maps) == 1:
            register = Operand("bit", self._circuit.add_bits(statement.name, count), size is None)
        else:
            self._owned[-1].append(register := Operand("bit", self._timeline.borrow(count), size is None))
        if qubits is not None:
            self._measure(qubits, register.items)
        elif number != 0:
            self._timeline.assign(register.items, number)
        return register

    def variable(self, value: Value) -> Variable:
        """A variable of the current block."""
        self._owned[-1].append(variable := self.blank(value.type))
        self.store(variable, value)
        return variable

    def blank(self, of: Type) -> Variable:
        """A variable that is 0, and lives until its `last_value` is taken."""
        return Variable(of, _ZERO if of in (FLOAT, Type("angle")) else 0, self._timeline.moment())

    def last_value(self, variable: Variable) -> Value:
        self.spent += _bits_of(variable.content)
        return self._evaluator.variable(variable)

    def store(self, variable: Variable, value: Value) -> None:
        number, old, timeline = assigned(variable.type, value, self._notes).number, variable.content, self._timeline
        certain, old_bits = timeline.certain_since(variable.moment), _bits_of(old)
        self._expander.changed(variable)
        if isinstance(number, Quantity) or isinstance(old, Quantity):
            if not certain:
                raise InputError(f"a {variable.type} cannot be assigned under a condition on classical bits")
            variable.content = number if isinstance(number, Quantity) else known(number, "a float")
            return
        before: Whole = read(old, {}) if isinstance(old, Stored) else old
        ends = [*bounds(number), *(() if certain else bounds(before))]
        low, high = min(ends), max(ends)
        if low == high:
            variable.content = low
            self.spent += old_bits
            return
        in_place = len(old_bits) == width_for(low, high) and (certain or (bounds(before)[0] < 0) == (low < 0))
        bits = old_bits if in_place else tuple(timeline.borrow(width_for(low, high)))
        if not in_place:
            self.spent += old_bits
            if not certain and before != 0:
                timeline.assign(bits, before, always=True)
        timeline.assign(bits, number, always=certain)
        variable.content = Stored(bits, low, high)

    def assign(self, target: Node | None, source: Node, scope: Scope) -> None:
        evaluator = self._evaluator
        if target is None:
            if source.kind != "measure":
                evaluator.value(source, scope)
                return
            # All that is left of a measurement whose result is dropped is that phases are lost.
            self._timeline.add_each(named_channel("phase_flip", [Fraction(1, 2)]), [self._qubits(source, scope)])
            self._dropped = True
            return
        name = target.text[0]
        found = scope.get(name)
        if isinstance(found, Value):
            raise InputError(f"{quoted(name)} is a constant, and cannot be assigned")
        if isinstance(found, Choice) and source.kind == "join":
            found.operands.append(self._alias(source, scope))
            self.store(found.selector, Value(INT, len(found.operands) - 1))
            return
        if isinstance(found, Variable):
            self._check_local(name, found is not scope.maps[-1].get(name))
            if not target.parts:
                self.store(found, evaluator.value(source, scope, found.type))
                return
            places = evaluator.places(found.type, target.parts[0], name, scope)
            number = self._as_bits(source, len(places), scope)
            self.store(found, with_bits(evaluator.variable(found), places, number))
            return
        qubits = self._qubits(source, scope) if source.kind == "measure" else None
        bits = evaluator.operand(target, scope, "bit").items
        self._check_local(name, not self.in_subroutine or self._timeline.scratch.issuperset(bits))
        if qubits is not None:
            self._measure(qubits, bits)
        else:
            self._timeline.assign(bits, self._as_bits(source, len(bits), scope))

    def measured(self, source: Node, scope: Scope) -> Value:
        """The result of a measurement, on scratch bits."""
        qubits = self._qubits(source, scope)
        self.spent += (bits := self._timeline.borrow(len(qubits)))
        self._measure(qubits, bits)
        return Value(Type("bit", len(bits)), of_bits(bits, {}))

    def _qubits(self, measurement: Node, scope: Scope) -> Sequence[int]:
        return self._evaluator.operand(measurement.parts[0], scope, "qubit").items

    def _measure(self, qubits: Sequence[int], bits: Sequence[int]) -> None:
        if len(bits) != len(qubits):
            raise InputError(f"cannot measure {len(qubits)} qubit(s) into {len(bits)} bit(s)")
        for qubit, bit in zip(qubits, bits, strict=True):
            self._timeline.measure(qubit, bit)
        self._measured = True

    def choose_outputs(self) -> None:
        """With no `output`, a circuit that measures gives its global bits. If it has none, it gives its qubits."""
        circuit, scratch = self._circuit, self._timeline.scratch
        if len(circuit.bit_dims) > len(scratch):
            if self._dropped:
                circuit.set_outputs([bit for bit in range(len(circuit.bit_dims)) if bit not in scratch])
        elif self._measured:
            for qubit in range(len(circuit.dims)):
                circuit.measure(qubit)

    def _as_bits(self, source: Node, count: int, scope: Scope) -> Whole:
        value = self._evaluator.value(source, scope, Type("bit", count))
        return pattern(assigned(Type("bit", count), value, self._notes), "a register") if count else 0

    def _check_local(self, name: str, local: bool) -> None:
        if self.in_subroutine and not local:
            raise InputError(f"a subroutine cannot write to {quoted(name)}, which is global; return the value instead")


def _bits_of(content: int | Quantity | Stored) -> tuple[int, ...]:
    return content.bits if isinstance(content, Stored) else ()

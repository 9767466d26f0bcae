"""Registers, the qubits and bits that an operand names, and conditions on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from concordant_backends.readers.qasm.expressions import EMPTY, Node, Value, evaluate, names, whole
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Condition, quoted

ALWAYS, NEVER = Condition((), ()), Condition((), (), True)


class Operand(NamedTuple):
    """Qubits or bits. A `single` one is used again for each item of the others in a broadcast."""

    kind: str
    items: Sequence[int]
    single: bool


def inclusive(start: int, stop: int, step: int) -> range:
    if not step:
        raise InputError("the step of a range cannot be 0")
    return range(start, stop + (1 if step > 0 else -1), step)


def length(items: Sequence[object]) -> int:
    """`len`, also of a range that is too long for it."""
    if isinstance(items, range):
        return max(-((items.start - items.stop) // items.step), 0)
    return len(items)


class Registers:
    def __init__(self, circuit: Circuit, version: int) -> None:
        self.circuit, self.version = circuit, version
        self.declared: dict[str, Operand] = {}

    def declare(self, name: str, operand: Operand) -> None:
        if name in self.declared:
            raise InputError(f"the name {quoted(name)} is declared twice")
        self.declared[name] = operand

    def resolve(self, node: Node, scope: Mapping[str, Value], kind: str | None) -> Operand:
        name = node.text[0]
        if name.startswith("$"):
            self._physical(name)
        found = self.declared.get(name)
        if found is None or kind not in (None, found.kind):
            raise InputError(f"{quoted(name)} is not a declared {'register' if kind is None else kind + ' register'}")
        if node.kind == "name":
            return found
        (selection,), size = node.parts, len(found.items)

        def index(part: Node) -> int:
            number = whole(evaluate(part, scope, self.circuit.notes), "an index")
            if not (-size if self.version == 3 else 0) <= number < size:
                raise InputError(
                    f"the index {number if abs(number) < 10**20 else '...'} is out of range: {name} has size {size}"
                )
            return number % size

        if selection.kind == "set":
            return Operand(found.kind, [found.items[index(part)] for part in selection.parts], False)
        if selection.kind != "range":
            return Operand(found.kind, [found.items[index(selection)]], True)
        first, stride, last = selection.parts
        step = 1 if stride is EMPTY else whole(evaluate(stride, scope, self.circuit.notes), "a step")
        ends = (0, size - 1) if step > 0 else (size - 1, 0)
        chosen = inclusive(ends[0] if first is EMPTY else index(first), ends[1] if last is EMPTY else index(last), step)
        return Operand(found.kind, found.items[chosen.start : chosen.stop if chosen.stop >= 0 else None : step], False)

    def _physical(self, name: str) -> None:
        """`$3` is qubit 3, and brings the qubits before it into being."""
        circuit = self.circuit
        if name not in self.declared:
            if len(name) > 7 or any(not other.startswith("$") for other in list(circuit.registers)[-1:]):
                raise InputError("physical qubits are supported up to $999999, and not beside declared qubits")
            for number in range(len(circuit.dims), int(name[1:]) + 1):
                self.declare(f"${number}", Operand("qubit", circuit.add_qudits(f"${number}"), True))

    def condition(self, node: Node, scope: Mapping[str, Value]) -> Condition:
        """Tests of bits and registers for equality, joined by `&&` or `||` and negated by `!`."""
        kind, text, parts, _ = node
        if not self._reads_bits(node, scope):
            return ALWAYS if whole(evaluate(node, scope, self.circuit.notes), "a condition") else NEVER
        if kind == "unary" and text[0] in "!~":
            return negation(self.condition(parts[0], scope))
        if kind == "chain" and text[0] == "&&":
            return _conjunction([self.condition(part, scope) for part in parts])
        if kind == "chain" and text[0] == "||":
            return negation(_conjunction([negation(self.condition(part, scope)) for part in parts]))
        value = 0
        if kind == "chain" and text in (("==",), ("!=",)):
            node, other = parts if self._reads_bits(parts[0], scope) else parts[::-1]
            value = whole(evaluate(other, scope, self.circuit.notes), "the compared value")
        cast = node.text[0] if node.kind == "call" and node.text[0] in ("int", "uint") else ""
        operand = node.parts[0] if cast else node
        if operand.kind not in ("name", "index"):
            raise InputError("this condition is not supported: compare bits or a register with == or !=")
        bits = self.resolve(operand, scope, "bit").items
        if cast and len(node.parts) > 1 and whole(evaluate(node.parts[1], scope, []), "a width") < len(bits):
            raise InputError("a cast that drops bits is not supported")
        if cast == "int" and (value < 0 or value.bit_length() == len(bits)):
            raise InputError("a comparison that depends on the sign bit is not supported; cast to uint")
        fits = value >= 0 and value.bit_length() <= len(bits)
        equal = Condition(tuple(bits), tuple(value >> k & 1 for k in range(len(bits)))) if fits else NEVER
        return equal if text == ("==",) else negation(equal)

    def _reads_bits(self, node: Node, scope: Mapping[str, Value]) -> bool:
        return any(name in self.declared and name not in scope for name in names(node))


def negation(condition: Condition) -> Condition:
    if len(condition.bits) == 1 and not condition.negated:
        return Condition(condition.bits, (1 - condition.values[0],))
    return condition._replace(negated=not condition.negated)


def _conjunction(conditions: Sequence[Condition]) -> Condition:
    conditions = [condition for condition in conditions if condition != ALWAYS]
    if NEVER in conditions or len(conditions) == 1:
        return NEVER if NEVER in conditions else conditions[0]
    if any(condition.negated for condition in conditions):
        raise InputError("this mixture of &&, || and != is not supported; nest the if statements instead")
    pairs = dict.fromkeys(pair for c in conditions for pair in zip(c.bits, c.values, strict=True))
    wanted = dict(list(pairs))
    return Condition(tuple(wanted), tuple(wanted.values())) if len(wanted) == len(pairs) else NEVER

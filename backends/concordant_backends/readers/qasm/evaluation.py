"""What names and expressions stand for."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from concordant_backends.readers.qasm import operators, reals
from concordant_backends.readers.qasm.expressions import EMPTY, TYPES, Node, names
from concordant_backends.readers.qasm.integers import Stored, Varying, Whole, apply, of_bits, read
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.promotion import Reckoned, doubt, has_one_reading, literal, operate, ours
from concordant_backends.readers.qasm.syntax import Loop
from concordant_backends.readers.qasm.values import (
    BIT,
    BOOL,
    DURATION,
    FLOAT,
    INT,
    Type,
    Value,
    assigned,
    cast,
    test,
    whole,
)
from concordant_core import InputError
from concordant_core.interfaces.readers import Quantity, quoted

_WIDEST = 2**16


class Operand(NamedTuple):
    """Qubits or bits. A `single` one is used again for each item of the others in a broadcast."""

    kind: str
    items: Sequence[int]
    single: bool


@dataclass(eq=False)
class Variable:
    """It takes classical bits only while its value depends on a measurement. `moment` is when it was declared."""

    type: Type
    content: int | Quantity | Stored
    moment: tuple[int, int]


class Choice(NamedTuple):
    """An alias that depends on measured bits. `selector` says which of the `operands` it is."""

    selector: Variable
    operands: list[Operand]


# A name stands for `None` where its value must not be used.
Scope: TypeAlias = ChainMap[str, Operand | Choice | Variable | Value | None]
_CONSTANTS = {
    **dict.fromkeys(("pi", "π"), Value(FLOAT, reals.PI)),
    **dict.fromkeys(("tau", "τ"), Value(FLOAT, reals.TAU)),
    **dict.fromkeys(("euler", "ℇ"), Value(FLOAT, reals.EULER)),
    "true": Value(BOOL, 1),
    "false": Value(BOOL, 0),
}


def new_scope() -> Scope:
    return ChainMap()


def inclusive(start: int, stop: int, step: int) -> range:
    if not step:
        raise InputError("the step of a range cannot be 0")
    return range(start, stop + (1 if step > 0 else -1), step)


def _out_of_range(index: int, name: str, size: int) -> InputError:
    return InputError(f"the index {index if abs(index) < 10**20 else '...'} is out of range: {name} has size {size}")


class Evaluator:
    """Works out expressions that have no effects. `assumed` has bits whose values are taken as known."""

    def __init__(self, notes: Notes, version: int = 3) -> None:
        self.notes, self.version = notes, version
        self.assumed: Mapping[int, int] = {}

    def value(self, node: Node, scope: Scope, into: Type | None = None) -> Value:
        """`into` is the type that the value is about to be cast to, which may spare a note on its reading."""
        return self._settled(self._reckoned(node, scope), node, into)

    def value_as(self, target: Type, node: Node, scope: Scope) -> Value:
        """The value as a variable of this type takes it."""
        return assigned(target, self.value(node, scope, target), self.notes)

    def holds(self, node: Node, scope: Scope) -> Whole:
        return test(self.value(node, scope, BOOL))

    def whole(self, node: Node, scope: Scope, what: str) -> int:
        return whole(self.value(node, scope), what)

    def call(self, node: Node, scope: Scope) -> Reckoned:
        if node.kind == "measure":
            raise InputError("a measurement cannot stand here")
        if (symbol := operators.SPELT_OUT.get(node.text[0])) and len(node.parts) == 2:
            return self._chain(Node("chain", (symbol,), node.parts), scope)
        return operators.function(node.text[0], [self.value(part, scope) for part in node.parts], self.notes)

    def variable(self, variable: Variable) -> Value:
        content = variable.content
        return Value(variable.type, read(content, self.assumed) if isinstance(content, Stored) else content)

    def undeclared(self, name: str) -> Operand | None:
        """The register that a name stands for though the file has not declared it."""
        return None

    def perhaps(self, node: Node, scope: Scope) -> Whole:
        """Whether an operand of `&&` or `||` holds, which only some runs need to know."""
        return self.holds(node, scope)

    def _reckoned(self, node: Node, scope: Scope) -> Reckoned:
        kind, text, parts, value = node
        if kind == "value":
            return value
        if kind in ("name", "index"):
            return self._named(node, scope)
        if kind == "chain":
            return self._logical(node, scope) if text[0] in ("&&", "||") else self._chain(node, scope)
        if kind == "unary":
            operand = self.value(parts[0], scope, BOOL) if text[0] == "!" else self._reckoned(parts[0], scope)
            if has_one_reading(operand):
                return operators.unary(text[0], operand, self.notes)
            return operate(text[0], [operand], self.notes)
        if kind == "cast":
            operand = self._reckoned(parts[1], scope)
            # A register that is cast to `bit` with no width keeps its own.
            own = Type("bit", ours(operand).type.width or 1) if parts[0] == Node("name", ("bit",)) else None
            target = own or self.type(parts[0], scope)
            return cast(target, self._settled(operand, parts[1], target), self.notes)
        if kind == "item":
            operand = self._reckoned(parts[0], scope)
            places = self.places(ours(operand).type, parts[1], "this value", scope)
            return operators.bits_at(self._settled(operand, parts[0], Type("bit", max(places) + 1)), places)
        if kind in ("call", "measure"):
            return self.call(node, scope)
        raise InputError("a range or set cannot be used as a number here")

    def _settled(self, reckoned: Reckoned, node: Node, into: Type | None) -> Value:
        if isinstance(reckoned, Value):
            return reckoned
        if reason := doubt(reckoned, into):
            of = ", ".join(map(quoted, sorted(names(node).difference(TYPES))[:4])) or "constants"
            self.notes.add(f"{reason}; this can matter in an expression of {of}, where a cast would settle it", reason)
        return reckoned.ours

    def _chain(self, node: Node, scope: Scope) -> Reckoned:
        first = node.parts[0]
        left = self._reckoned(first, scope)
        for symbol, part in zip(node.text, node.parts[1:], strict=True):
            right = self._reckoned(part, scope)
            if has_one_reading(left) and has_one_reading(right):
                left = operators.binary(symbol, left, right, self.notes)
                continue
            if first.kind == "value" and left is first.value:
                left = literal(first.value, symbol, right)
            elif part.kind == "value":
                right = literal(part.value, symbol, left)
            left = operate(symbol, [left, right], self.notes)
        return left

    def _logical(self, node: Node, scope: Scope) -> Value:
        so_far = self.holds(node.parts[0], scope)
        for symbol, part in zip(node.text, node.parts[1:], strict=True):
            if so_far == int(symbol == "||"):
                break
            other = self.perhaps(part, scope) if isinstance(so_far, Varying) else self.holds(part, scope)
            so_far = apply("and" if symbol == "&&" else "or", so_far, other)
        return Value(BOOL, so_far)

    def _named(self, node: Node, scope: Scope) -> Value:
        name = node.text[0]
        try:
            found = scope[name]
        except KeyError:
            found = _CONSTANTS.get(name) or self.undeclared(name)
        if isinstance(found, Operand | Choice):
            bits = self.operand(node, scope, "bit").items
            return Value(Type("bit", len(bits)), of_bits(bits, self.assumed))
        if found is None:
            raise InputError(f"{quoted(name)} is not a known constant or variable")
        if found is _CONSTANTS["euler"]:
            self.notes.add("euler has no exact form here, and was read as 2.718281828459045; log(euler) is 1")
        value = self.variable(found) if isinstance(found, Variable) else found
        return operators.bits_at(value, self.places(value.type, node.parts[0], name, scope)) if node.parts else value

    def places(self, of: Type, selection: Node, name: str, scope: Scope) -> Sequence[int]:
        if not of.width:
            raise InputError(f"{name} is of type {of}, which has no width, so it cannot be indexed")
        return self._selected(range(of.width), selection, name, scope)

    def size(self, node: Node, scope: Scope) -> int | None:
        """The number in the brackets of a type, if it has any."""
        size = self.whole(node.parts[0], scope, "a size") if node.parts else None
        if size is not None and size < 0:
            raise InputError("a size cannot be negative")
        return size

    def type(self, node: Node, scope: Scope) -> Type:
        kind = node.text[0]
        if kind not in TYPES:
            raise InputError(f"the type {quoted(kind)} is not supported here")
        if kind not in ("bit", "int", "uint", "angle"):
            return BOOL if kind == "bool" else FLOAT if kind in ("float", "complex") else DURATION
        width = self.size(node, scope)
        if width is not None and not 0 < width <= _WIDEST:
            raise InputError(f"the width of a type must be from 1 to {_WIDEST:,}")
        return BIT if kind == "bit" and width is None else Type(kind, width)

    def operand(self, node: Node, scope: Scope, kind: str | None) -> Operand:
        if node.kind not in ("name", "index"):
            raise InputError(f"expected {kind}s but found an expression")
        name = node.text[0]
        found = next((level[name] for level in scope.maps if name in level), None) or self.undeclared(name)
        if isinstance(found, Choice):
            found = found.operands[whole(self.variable(found.selector), f"the alias {quoted(name)}")]
        if not isinstance(found, Operand) or kind not in (None, found.kind):
            raise InputError(f"{quoted(name)} is not a declared {'register' if kind is None else kind + ' register'}")
        if node.kind == "name":
            return found
        (selection,) = node.parts
        items = self._selected(found.items, selection, name, scope)
        return Operand(found.kind, items, selection.kind not in ("set", "range"))

    def with_known_index(self, operand: Node, scope: Scope) -> Node:
        """The same operand with numbers in its brackets, so that using it twice calls no subroutine twice."""

        def number(node: Node) -> Node:
            return node if node is EMPTY else Node("value", value=Value(INT, self.whole(node, scope, "an index")))

        if operand.kind == "name":
            return operand
        (selection,) = operand.parts
        if selection.kind in ("set", "range"):
            return operand._replace(parts=(selection._replace(parts=tuple(map(number, selection.parts))),))
        return operand._replace(parts=(number(selection),))

    def _selected(self, items: Sequence[int], selection: Node, name: str, scope: Scope) -> Sequence[int]:
        size = len(items)

        def place(number: int) -> int:
            if not (-size if self.version == 3 else 0) <= number < size:
                raise _out_of_range(number, name, size)
            return number % size

        if selection.kind == "range":
            chosen = self._range(selection, size, name, scope)
            return items[chosen.start : chosen.stop if chosen.stop >= 0 else None : chosen.step]
        if selection.kind != "set":
            return [items[place(self.whole(selection, scope, "an index"))]]
        if not selection.parts:
            raise InputError(f"{name} cannot be indexed by an empty set")
        return [items[place(self.whole(part, scope, "an index"))] for part in selection.parts]

    def _range(self, selection: Node, size: int, name: str, scope: Scope) -> range:
        """The places that a range selects. Its end need not be one of them, so it may lie outside."""
        first, stride, last = selection.parts
        step = 1 if stride is EMPTY else self.whole(stride, scope, "a step")
        start, stop = (0, size - 1) if step > 0 else (size - 1, 0)
        start = start if first is EMPTY else self.whole(first, scope, "an index")
        stop = stop if last is EMPTY else self.whole(last, scope, "an index")
        chosen = inclusive(start + size * (start < 0), stop + size * (stop < 0), step)
        if not chosen:
            hint = "; to run backwards, give it a negative step" if step > 0 and size else ""
            raise InputError(f"{name} cannot be indexed by an empty range{hint}")
        for reached, written in ((chosen[0], start), (chosen[-1], stop)):
            if not 0 <= reached < size:
                raise _out_of_range(reached - size * (written < 0), name, size)
        if (start < 0) != (stop < 0) and inclusive(start, stop, step):
            self.notes.add(
                f"a negative end of a range counts from the end of the register, so {name} was indexed "
                f"from {chosen[0]} to {chosen[-1]}",
                "range",
            )
        return chosen

    def turns(self, loop: Loop, scope: Scope) -> tuple[int, Iterator[Value]]:
        """How many values a loop's variable takes, and those values in its type."""
        node = loop.values
        if node.kind == "range":
            if node.parts[0] is EMPTY or node.parts[2] is EMPTY:
                raise InputError("the range of a loop needs both its ends")
            start, step, stop = (1 if part is EMPTY else self.whole(part, scope, "a bound") for part in node.parts)
            numbers = inclusive(start, stop, step)
            count, values = max(-((numbers.start - numbers.stop) // step), 0), (Value(INT, k) for k in numbers)
        else:
            if node.kind == "set":
                listed = [self.value(part, scope) for part in node.parts]
            elif (register := self.value(node, scope)).type.kind == "bit":
                listed = [operators.bits_at(register, [k]) for k in range(register.type.width or 0)]
            else:
                raise InputError("a for loop goes over a range, a set or a register of bits")
            count, values = len(listed), (value for value in listed)
        if loop.type is None or ((target := self.type(loop.type, scope)) == INT and node.kind == "range"):
            return count, values
        return count, (assigned(target, value, self.notes) for value in values)

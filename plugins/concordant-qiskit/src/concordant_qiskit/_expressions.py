"""Qiskit's classical expressions as Concordant's. A `Bool` is 0 or 1, and a `Uint` wraps at its width."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from qiskit.circuit import Clbit
from qiskit.circuit.classical import expr, types

from concordant_core import Expression, InputError

Value = Expression | int
_BINARY = {
    "BIT_AND": "&", "BIT_OR": "|", "BIT_XOR": "^", "LOGIC_AND": "and", "LOGIC_OR": "or", "EQUAL": "==",
    "NOT_EQUAL": "!=", "LESS": "<", "LESS_EQUAL": "<=", "GREATER": ">", "GREATER_EQUAL": ">=", "SHIFT_LEFT": "<<",
    "SHIFT_RIGHT": ">>", "ADD": "+", "SUB": "-", "MUL": "*", "DIV": "//",
}  # fmt: skip
_UNARY = {"BIT_NOT": "~", "LOGIC_NOT": "not"}
apply = Expression.apply


def width(kind: Any) -> int:
    if kind.kind not in (types.Bool, types.Uint):
        raise InputError(f"classical values of the type {kind} are not supported: use Bool or Uint")
    return 1 if kind.kind is types.Bool else int(kind.width)


@dataclass(frozen=True)
class Scope:
    """Where a block's clbits and variables are kept. The variable of a loop is a constant in each round."""

    clbits: Mapping[Any, int]
    variables: Mapping[Any, Sequence[int] | int]

    def bits(self, target: Any) -> Sequence[int]:
        """The bits of a clbit, register or variable, with the lowest first."""
        if isinstance(target, expr.Var) and target.standalone:
            if isinstance(bits := self.variables[target], int):
                raise InputError(f"storing to the variable {target.name!r} of a for loop is not supported")
            return bits
        target = target.var if isinstance(target, expr.Var) else target
        return [self.clbits[bit] for bit in ([target] if isinstance(target, Clbit) else target)]

    def value(self, node: Any) -> Value:
        size = width(node.type)
        if isinstance(node, expr.Value):
            return int(node.value)
        if isinstance(node, expr.Var):
            constant = self.variables.get(node)
            return constant if isinstance(constant, int) else Expression.of_bits(self.bits(node))
        return apply("&", self._unwrapped(node, size), 2**size - 1)

    def stored(self, target: Any, value: Value) -> tuple[Sequence[int], Value]:
        """The bits that a `Store` to this target can change, and their new value."""
        if not isinstance(target, expr.Index):
            return self.bits(target), value
        bits, place = self.bits(target.target), self._place(target)
        if isinstance(place, int):
            return [bits[place]], value
        others = apply("&", Expression.of_bits(bits), apply("~", _shifted(1, place, len(bits))))
        return bits, apply("|", others, _shifted(value, place, len(bits)))

    def _unwrapped(self, node: Any, size: int) -> Value:
        if isinstance(node, expr.Cast):
            operand = self.value(node.operand)
            return apply("!=", operand, 0) if node.type.kind is types.Bool else operand
        if isinstance(node, expr.Index):
            return apply(">>", self.value(node.target), self._place(node))
        if isinstance(node, expr.Unary) and node.op.name in _UNARY:
            return apply(_UNARY[node.op.name], self.value(node.operand))
        if isinstance(node, expr.Binary) and node.op.name in _BINARY:
            operator, left, right = _BINARY[node.op.name], self.value(node.left), self.value(node.right)
            return _shifted(left, right, size) if operator == "<<" else apply(operator, left, right)
        raise InputError(f"the classical expression {node} is not supported")

    def _place(self, node: Any) -> Value:
        place, size = self.value(node.index), width(node.target.type)
        if isinstance(place, int) and place >= size:
            raise InputError(f"the index {place} is past the end of a value of {size} bit(s)")
        return place


def _shifted(value: Value, amount: Value, size: int) -> Value:
    """`value << amount` in its lowest `size` bits. A wide amount must not make a wide number."""
    low = apply("&", amount, 2 ** size.bit_length() - 1)
    return apply("if", apply("<", amount, size), apply("<<", value, low), 0)

"""Cirq's conditions as expressions of classical bits. A key stands for its digits, with the first highest."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

import cirq
import sympy
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from concordant_core import Expression, InputError
from concordant_core.interfaces.readers import Condition

Value = Expression | int
Records = Mapping[str, Sequence[Sequence[int]]]
_apply = Expression.apply
_JOINED = {sympy.And: "and", sympy.Or: "or", sympy.Xor: "^"}


class _Ratio(NamedTuple):
    """SymPy's division does not round, so a number is an integer over a positive constant."""

    top: Value
    bottom: int = 1


def holds(condition: Any, records: Records) -> Condition | Value:
    """A condition that an operation can have as it is, or else a value that is 1 where it holds and 0 elsewhere."""
    if isinstance(condition, cirq.KeyCondition):
        bits = _measured(records, str(condition.key), condition.index)
        return Condition(tuple(bits), (0,) * len(bits), negated=True)
    if isinstance(condition, cirq.BitMaskKeyCondition):
        value = Expression.of_bits(_measured(records, str(condition.key), condition.index)[::-1])
        masked = value if condition.bitmask is None else _apply("&", value, int(condition.bitmask))
        return _apply("==" if condition.equal_target else "!=", masked, int(condition.target_value))
    if isinstance(condition, cirq.SympyCondition):
        return _truth(condition.expr, records)
    raise InputError(f"a condition of the class {type(condition).__name__} is not supported")


def _measured(records: Records, key: str, index: int = -1) -> Sequence[int]:
    earlier = records.get(key, ())
    if not -len(earlier) <= index < len(earlier):
        raise InputError(f"a condition reads the key {key!r} at index {index}, which has not been measured by then")
    return earlier[index]


def _truth(node: Any, records: Records) -> Value:
    if isinstance(node, BooleanAtom):
        return int(bool(node))
    if isinstance(node, sympy.Rel):
        (left, right), _ = _together(node.args, records)
        return _apply(node.rel_op, left, right)
    if not isinstance(node, BooleanFunction):
        return _apply("!=", _number(node, records).top, 0)
    parts = [_truth(part, records) for part in node.args]
    if type(node) in _JOINED:
        return reduce(partial(_apply, _JOINED[type(node)]), parts)
    if isinstance(node, sympy.Not | sympy.Implies | sympy.ITE):
        return _apply({1: "not", 2: "<=", 3: "if"}[len(parts)], *parts)
    if isinstance(node, sympy.Equivalent):
        return reduce(partial(_apply, "and"), (_apply("==", parts[0], part) for part in parts[1:]))
    raise _unsupported(node)


def _together(nodes: Sequence[Any], records: Records) -> tuple[list[Value], int]:
    """The numbers' tops over one bottom."""
    ratios = [_number(node, records) for node in nodes]
    common = math.lcm(*(bottom for _, bottom in ratios))
    return [top if bottom == common else _apply("*", top, common // bottom) for top, bottom in ratios], common


def _number(node: Any, records: Records) -> _Ratio:
    if isinstance(node, sympy.Rational | sympy.Float):
        return _Ratio(*Fraction(repr(float(node)) if node.is_Float else str(node)).as_integer_ratio())
    if isinstance(node, sympy.Symbol):
        return _Ratio(Expression.of_bits(_measured(records, node.name)[::-1]))
    if isinstance(node, sympy.Indexed):
        bits, place = _measured(records, node.base.name), node.indices[0]
        if node.rank != 1 or not place.is_Integer or not -len(bits) <= place < len(bits):
            raise InputError(f"a condition reads {node}, but that key has {len(bits)} digit(s)")
        return _Ratio(Expression.of_bits([bits[int(place)]]))
    if isinstance(node, sympy.Mul):
        tops, bottoms = zip(*(_number(part, records) for part in node.args), strict=True)
        return _Ratio(reduce(partial(_apply, "*"), tops), math.prod(bottoms))
    if isinstance(node, sympy.Pow) and node.exp.is_Integer and node.exp >= 0:
        top, bottom = _number(node.base, records)
        return _Ratio(_apply("**", top, int(node.exp)), bottom ** int(node.exp))
    if not isinstance(node, sympy.Add | sympy.Mod | sympy.floor | sympy.Abs | sympy.Min | sympy.Max):
        raise _unsupported(node)
    parts, bottom = _together(node.args, records)
    if isinstance(node, sympy.floor):
        return _Ratio(_apply("//", parts[0], bottom))
    if isinstance(node, sympy.Add | sympy.Mod):
        return _Ratio(reduce(partial(_apply, "+" if node.is_Add else "%"), parts), bottom)
    if isinstance(node, sympy.Abs):
        parts.append(_apply("-", 0, parts[0]))
    better = "<" if isinstance(node, sympy.Min) else ">"
    return _Ratio(reduce(lambda a, b: _apply("if", _apply(better, a, b), a, b), parts), bottom)


def _unsupported(node: Any) -> InputError:
    return InputError(f"{type(node).__name__} is not supported in a condition, as in {str(node)[:60]}")

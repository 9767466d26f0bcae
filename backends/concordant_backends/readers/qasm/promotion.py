"""Where another reading of arithmetic on sized integers may give another value.

The specification wraps an operator at the width of its operands, and also refers to C, which first promotes narrow
operands to `int`. So an expression is worked out in the rival readings too, and they are compared where it is used.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple, TypeAlias, TypeGuard

from concordant_backends.readers.qasm import operators
from concordant_backends.readers.qasm.integers import bounds, wrapped
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.values import BOOL, INT, MACHINE_WIDTH, Type, Value, is_integer, pattern
from concordant_core import InputError

_ARITHMETIC = ("+", "-", "*", "/", "%", "**")
# The low bits of their results depend only on the low bits of their operands.
_MODULAR = ("+", "-", "*", "&", "|", "^", "~")


class Rival(NamedTuple):
    """A value in another reading. So many of its low bits are certainly `shared` with ours; all, if it is the same."""

    value: Value
    shared: float = inf


class Readings(NamedTuple):
    """Our value, and its rivals: where a literal has its neighbour's type, and in C. One is `None` if it has failed."""

    ours: Value
    narrow: Rival | None
    promoted: Rival | None


# A plain value is the same in every reading.
Reckoned: TypeAlias = Value | Readings


def ours(reckoned: Reckoned) -> Value:
    return reckoned.ours if isinstance(reckoned, Readings) else reckoned


def has_one_reading(reckoned: Reckoned) -> TypeGuard[Value]:
    """Whether operators treat it alike in every reading."""
    return isinstance(reckoned, Value) and not _is_sized(reckoned)


def literal(value: Value, symbol: str, neighbour: Reckoned) -> Reckoned:
    """A literal as an operand. Some tools give it the type of the other one."""
    narrow = _readings(neighbour).narrow if value.type == INT and symbol in ("+", "-", "*") else None
    if not narrow or not _is_sized(narrow.value):
        return value
    return Readings(value, Rival(Value(narrow.value.type, value.number)), Rival(value))


def operate(symbol: str, operands: Sequence[Reckoned], notes: Notes) -> Reckoned:
    """A unary or binary operator, in each reading."""
    values, narrow, promoted = zip(*map(_readings, operands), strict=True)
    result = _applied(symbol, values, notes)
    rivals = (
        _rival(symbol, values, result, narrow) if all(narrow) else None,
        _rival(symbol, values, result, _as_in_c(symbol, promoted)) if all(promoted) else None,
    )
    same = all(rival and rival.shared == inf and rival.value.type == result.type for rival in rivals)
    return result if same else Readings(result, *rivals)


def doubt(readings: Readings, into: Type | None) -> str | None:
    """Why the value may be another, if only that counts which a cast `into` this type keeps."""
    if not _agrees(readings.ours, readings.narrow, into):
        return "a sized integer and a literal give an int, as in C, which wraps only when it is assigned or cast"
    if not _agrees(readings.ours, readings.promoted, into):
        return "sized integers wrap at the width of their operands and are compared by value, without C's promotion"
    return None


def _readings(reckoned: Reckoned) -> Readings:
    return reckoned if isinstance(reckoned, Readings) else Readings(reckoned, Rival(reckoned), Rival(reckoned))


def _is_sized(value: Value) -> bool:
    """Single bits count as the integers 0 and 1."""
    kind, width = value.type
    return width is not None and (kind in ("int", "uint") or (kind == "bit" and width > 1))


def _applied(symbol: str, values: Sequence[Value], notes: Notes) -> Value:
    if len(values) == 1:
        return operators.unary(symbol, values[0], notes)
    return operators.binary(symbol, values[0], values[1], notes)


def _rival(symbol: str, values: Sequence[Value], result: Value, operands: Sequence[Rival]) -> Rival | None:
    """What an operator gives in another reading, where on our `values` it gave this `result`."""
    if all(operand.value is value and operand.shared == inf for operand, value in zip(operands, values, strict=True)):
        return Rival(result)
    if not all(map(is_integer, (*values, result))):
        return Rival(result) if all(operand.shared == inf for operand in operands) else None
    try:
        other = _applied(symbol, [operand.value for operand in operands], Notes())
        (low, high), (least, most) = _bounds(result), _bounds(other)
    except InputError:
        return None
    if low == high and least == most:
        return Rival(other, _trailing_zeros(low - least))
    shared = min(_shared(symbol, values, operands), result.type.width or inf, other.type.width or inf)
    # Numbers with the same low bits are equal, unless they can lie that far apart.
    return Rival(other, inf if max(high - least, most - low).bit_length() <= shared else shared)


def _shared(symbol: str, values: Sequence[Value], operands: Sequence[Rival]) -> float:
    """How many low bits of a result are the same in both readings, before it is wrapped."""
    left, right = operands[0], operands[-1]
    shared, (least, most) = min(left.shared, right.shared), _bounds(values[-1])
    if shared == inf or symbol in _MODULAR:
        return shared
    if symbol in ("==", "!="):
        pairs = (map(_bounds, values), (_bounds(left.value), _bounds(right.value)))
        return inf if all(max(b - c, d - a).bit_length() <= shared for (a, b), (c, d) in pairs) else 0
    if right.shared < inf:
        return 0
    if symbol == "%" and least == most:
        return min(shared, _trailing_zeros(most))
    return shared if symbol in ("<<", "**") else max(shared - most, 0) if symbol == ">>" else 0


def _as_in_c(symbol: str, operands: Sequence[Rival]) -> Sequence[Rival]:
    """The operands after C's promotions and conversions. A register of bits is an integer only in arithmetic."""
    count = 1 if symbol in ("<<", ">>") else 2
    types = [operand.value.type for operand in operands[:count] if _is_sized(operand.value)]
    if symbol not in _ARITHMETIC:
        types = [each for each in types if each.kind != "bit"]
    if not types:
        return operands
    width, unsigned = max((MACHINE_WIDTH, False), *((each.width or 0, each.kind != "int") for each in types))

    def converted(operand: Rival) -> Rival:
        if not is_integer(operand.value):
            return operand
        number = pattern(operand.value, "an operand")
        # An integer with no width stays unbounded where C would leave its overflow undefined, or take a longer type.
        stays = (symbol in _ARITHMETIC and not unsigned) or wrapped(number, MACHINE_WIDTH, True) is not number
        if operand.value.type.width is None and stays:
            return operand
        fitted = wrapped(number, width, not unsigned)
        shared = operand.shared if fitted is number else min(operand.shared, width)
        return Rival(Value(Type("uint" if unsigned else "int", width), fitted), shared)

    return [*map(converted, operands[:count]), *operands[count:]]


def _agrees(value: Value, rival: Rival | None, into: Type | None) -> bool:
    if rival is None or rival.shared == inf:
        return rival is not None
    if into == BOOL:
        ranges = (_bounds(value), _bounds(rival.value))
        never_zero = all(low > 0 or high < 0 for low, high in ranges)
        return never_zero or all(max(-low, high).bit_length() <= rival.shared for low, high in ranges)
    return into is not None and into.kind != "angle" and (into.width or inf) <= rival.shared


def _bounds(value: Value) -> tuple[int, int]:
    return bounds(pattern(value, "an operand"))


def _trailing_zeros(number: int) -> float:
    return (number & -number).bit_length() - 1 if number else inf

"""What OpenQASM 3's operators and functions do to values of each type."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence

from concordant_backends.readers.qasm import reals
from concordant_backends.readers.qasm.integers import (
    TESTS,
    Varying,
    Whole,
    apply,
    bounds,
    known,
    part_of,
    quotient,
    range_of,
    remainder,
    wrapped,
)
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.values import (
    BOOL,
    DURATION,
    FLOAT,
    INT,
    Type,
    Value,
    cast,
    is_integer,
    pattern,
    real,
    test,
)
from concordant_core import InputError
from concordant_core.interfaces.readers import Quantity, quoted

# Version 2 has no integers, so its division is spelt `/.` here.
_REAL: dict[str, Callable[[Quantity, Quantity], Quantity]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "/.": operator.truediv,
    "**": operator.pow, "%": reals.modulo,
}  # fmt: skip
_BITWISE, _RING = ("&", "|", "^"), ("+", "-", "*")
SPELT_OUT = {"mod": "%", "pow": "**"}


def unary(symbol: str, value: Value, notes: Notes) -> Value:
    kind, width = value.type
    if symbol == "+" or value.type == DURATION:
        return value
    if symbol == "!" or (symbol == "~" and width == 1 and kind != "int"):
        return Value(BOOL if symbol == "!" else value.type, apply("not", test(value)))
    if symbol == "~":
        if not width:
            raise InputError(f"the operator ~ needs a type with a width, and not {value.type}")
        return Value(value.type, apply("-", sum(range_of(width, kind == "int")), pattern(value, "the operand of ~")))
    if isinstance(value.number, Quantity):
        return cast(value.type, Value(FLOAT, -value.number), notes)
    result = value.type if width and kind in ("int", "uint", "angle") else INT
    return _fitted(result, apply("-", 0, pattern(value, "what is negated")))


def binary(symbol: str, left: Value, right: Value, notes: Notes) -> Value:
    a, b = left.number, right.number
    # Most expressions are indices such as `i + 1`.
    if left.type == right.type == INT and symbol in ("+", "-") and isinstance(a, int) and isinstance(b, int):
        return Value(INT, a + b if symbol == "+" else a - b)
    if DURATION in (left.type, right.type) and symbol not in TESTS:
        return Value(DURATION, 0)
    if symbol in ("<<", ">>"):
        return _shifted(symbol, left, right)
    if is_integer(left) and is_integer(right) and symbol != "/.":
        return _integers(symbol, left, right, notes)
    if "angle" in (left.type.kind, right.type.kind) and (found := _angles(symbol, left, right, notes)):
        return found
    if symbol in TESTS:
        difference = real(left) - real(right)
        side = test(Value(FLOAT, difference)) if symbol in ("==", "!=") else reals.sign(difference)
        return Value(BOOL, apply(symbol, side, 0))
    if symbol not in _REAL:
        raise InputError(f"the operator {symbol} cannot join {left.type} and {right.type}")
    return Value(FLOAT, _REAL[symbol](real(left), real(right)))


def _fitted(result: Type, number: Whole) -> Value:
    return Value(result, wrapped(number, result.width, result.kind == "int") if result.width else number)


def _integers(symbol: str, left: Value, right: Value, notes: Notes) -> Value:
    a, b = pattern(left, "an operand"), pattern(right, "an operand")
    if symbol in TESTS:
        return Value(BOOL, apply(symbol, a, b))
    if symbol == "**" and known(b, "an exponent") < 0:
        return Value(FLOAT, real(left) ** real(right))
    number = quotient(a, b) if symbol == "/" else remainder(a, b) if symbol == "%" else apply(symbol, a, b)
    if symbol == "/" and isinstance(a, int) and isinstance(b, int) and a % b and max(abs(a), abs(b)) < 10**99:
        notes.add(f"{a}/{b} is integer division and gives {number}; write {a}.0/{b} for the fraction", "division")
    sized = [value.type for value in (left, right) if value.type.width]
    if symbol not in _BITWISE:
        # Single bits count as the integers 0 and 1, so that they can be summed.
        sized = [each for each in sized if each.kind not in ("bit", "bool") or each.width != 1]
    if len(sized) == 2:
        return _fitted(max(sized, key=lambda each: (each.width, each.kind == "uint", each.kind != "int")), number)
    if sized and symbol in _BITWISE and wrapped(number, sized[0].width or 0, sized[0].kind == "int") is number:
        return Value(sized[0], number)
    return Value(INT, number)


def _shifted(symbol: str, value: Value, amount: Value) -> Value:
    number, places = pattern(value, "what is shifted"), _amount(amount)
    if bounds(places)[0] < 0 and known(places, "the size of a shift") < 0:
        raise InputError("a shift cannot be negative")
    if value.type == BOOL:
        return Value(INT, apply(symbol, number, places))
    if (width := value.type.width) and bounds(places)[1] > width:
        places = wrapped(apply("if", apply("<", places, width), places, width), width.bit_length(), False)
    return _fitted(value.type, apply(symbol, number, places))


def _amount(value: Value) -> Whole:
    if not is_integer(value):
        raise InputError(f"the size of a shift cannot be of type {value.type}")
    return pattern(value, "the size of a shift")


def _angles(symbol: str, left: Value, right: Value, notes: Notes) -> Value | None:
    """The operations that are defined on angles. In any other, an angle is the real number that it stands for."""
    angle, other = (left, right) if left.type.kind == "angle" else (right, left)
    if is_integer(other) and (symbol == "*" or (symbol == "/" and other is right)):
        if isinstance(angle.number, Quantity):
            return cast(angle.type, Value(FLOAT, _REAL[symbol](angle.number, real(other))), notes)
        factor = pattern(other, "a factor")
        return _fitted(
            angle.type, apply("*", angle.number, factor) if symbol == "*" else quotient(angle.number, factor)
        )
    widths = [value.type.width or 0 for value in (left, right) if value.type.kind == "angle"]
    common = Type("angle", max(widths) if all(widths) else None)
    if other.type.kind != "angle":
        # A float is rounded to be tested for equality. In a sum it is an angle only if that loses nothing.
        if symbol not in ("==", "!=", "+", "-") or other.type.kind == "bit":
            return None
        rounded, exact = cast(common, other, notes), cast(Type("angle"), other, notes)
        if symbol in _RING and test(Value(FLOAT, real(rounded) - real(exact))):
            return None
    elif symbol in ("*", "**", "%"):
        return None
    a, b = cast(common, left, notes).number, cast(common, right, notes).number
    if isinstance(a, Quantity) or isinstance(b, Quantity):
        if symbol == "/" and test(Value(common, b)):
            return Value(Type("uint"), reals.floor(real(Value(common, a)), real(Value(common, b))))
        result = binary(symbol, Value(FLOAT, a), Value(FLOAT, b), notes)
        return result if symbol in TESTS else cast(common, result, notes)
    if symbol == "/":
        return Value(Type("uint", common.width), quotient(a, b))
    return _fitted(BOOL if symbol in TESTS else common, apply(symbol, a, b))


def function(name: str, arguments: Sequence[Value], notes: Notes) -> Value:
    """Any but those that are `SPELT_OUT` operators."""
    wanted = 2 if name in (*SPELT_OUT, "rotl", "rotr") else 1
    if len(arguments) != wanted:
        raise InputError(f"the function {quoted(name)} is not supported with {len(arguments)} argument(s)")
    first, last = arguments[0], arguments[-1]
    if name == "popcount":
        return Value(Type("uint"), apply("popcount", _unsigned(first, name)))
    if name not in ("rotl", "rotr"):
        return Value(FLOAT, reals.function(name, real(first, f"the argument of {quoted(name)}"), notes))
    if not (width := first.type.width):
        raise InputError(f"{name} needs a type with a width, and not {first.type}")
    places = apply("%", _amount(last) if name == "rotr" else apply("-", 0, _amount(last)), width)
    return _fitted(first.type, apply(">>", apply("*", _unsigned(first, name), (1 << width) + 1), places))


def _unsigned(value: Value, name: str) -> Whole:
    number = pattern(value, f"the argument of {name}")
    if value.type.width:
        return wrapped(number, value.type.width, False)
    if bounds(number)[0] < 0 and known(number, f"the argument of {name}") < 0:
        raise InputError(f"{name} of a negative number needs a type with a width")
    return number


def bits_at(value: Value, places: Sequence[int]) -> Value:
    """Some bits of an integer or an angle, as a register."""
    number = pattern(value, "what is indexed")
    if isinstance(number, Varying) and max(places, default=0) < len(number.bits):
        return Value(Type("bit", len(places)), part_of(number, places))
    found: Whole = 0
    for k, place in enumerate(places):
        found = apply("+", apply("<<", apply("&", apply(">>", number, place), 1), k), found)
    return Value(Type("bit", len(places)), found)


def with_bits(value: Value, places: Sequence[int], bits: Whole) -> Value:
    """The value with the bits at these places replaced."""
    number = _unsigned(value, "an index")
    for k, place in enumerate(places):
        number = apply("|", apply("&", number, ~(1 << place)), apply("<<", apply("&", apply(">>", bits, k), 1), place))
    return _fitted(value.type, number)

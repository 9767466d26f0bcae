"""OpenQASM 3's classical types, their values, and the casts between them."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from concordant_backends.readers.qasm import reals
from concordant_backends.readers.qasm.integers import Whole, apply, bounds, known, range_of, truth, wrapped
from concordant_backends.readers.qasm.notes import Notes
from concordant_core import InputError
from concordant_core.interfaces.readers import Quantity


class Type(NamedTuple):
    """`kind` is `bool`, `bit`, `int`, `uint`, `angle`, `float` or `duration`. With no `width`, nothing is lost."""

    kind: str
    width: int | None = None

    def __str__(self) -> str:
        return self.kind + ("" if self.width is None or self == BOOL else f"[{self.width}]")


BOOL, BIT, INT, FLOAT, DURATION = Type("bool", 1), Type("bit", 1), Type("int"), Type("float"), Type("duration")
# What a subroutine with no result gives.
VOID = Type("void")
# The width of `int` where one is needed, as in C.
MACHINE_WIDTH = 32


class Value(NamedTuple):
    """A float, or an angle of no width, has a `Quantity`. An angle with a width has its bits as an unsigned integer."""

    type: Type
    number: Whole | Quantity


def is_integer(value: Value) -> bool:
    return value.type.kind in ("int", "uint", "bit", "bool")


def pattern(value: Value, what: str) -> Whole:
    """The integer, or the bits of an angle."""
    if isinstance(value.number, Quantity) or value.type in (DURATION, VOID):
        raise InputError(f"{what} cannot be of type {value.type}")
    return value.number


def step_of(width: int) -> Quantity:
    """The least angle of this width."""
    return reals.TAU * Quantity.of(Fraction(1, 2**width))


def real(value: Value, what: str = "a real number") -> Quantity:
    if isinstance(value.number, Quantity):
        return value.number
    number = Quantity.of(known(pattern(value, what), what))
    return number * step_of(value.type.width) if value.type.kind == "angle" and value.type.width else number


def whole(value: Value, what: str) -> int:
    if value.type == INT and isinstance(value.number, int):
        return value.number
    if is_integer(value):
        return known(pattern(value, what), what)
    number = real(value, what).fraction(what)
    if number.denominator != 1:
        raise InputError(f"{what} must be a whole number")
    return int(number)


def test(value: Value) -> Whole:
    """1 unless the value is zero."""
    if isinstance(value.number, Quantity):
        return int(bool(value.number.plain or value.number.pi_part))
    return truth(pattern(value, "a truth value"))


def assigned(target: Type, value: Value, notes: Notes) -> Value:
    """The value as a variable of the `target` type takes it. Only a cast may drop bits of a register."""
    if target.kind == "bit" and target.width:
        too_wide = value.type.kind == "bit" and (value.type.width or 0) > target.width
        low, high = range_of(target.width, False)
        if too_wide or (isinstance(value.number, int) and value.type == INT and not low <= value.number <= high):
            raise InputError(f"this {value.type} does not fit in a {target}")
    return cast(target, value, notes)


def cast(target: Type, value: Value, notes: Notes) -> Value:
    kind, width = target
    if target == value.type:
        return Value(target, value.number)
    if DURATION in (target, value.type):
        if target == DURATION:
            return Value(DURATION, 0)
        raise InputError(f"a duration has no value here, so it cannot become a {target}")
    if kind == "bool":
        return Value(BOOL, test(value))
    if kind == "float":
        return Value(FLOAT, real(value))
    if kind == "angle":
        return Value(target, _angle(width, value, notes))
    if value.type.kind == "angle" and (kind != "bit" or value.type.width != width):
        raise InputError(f"an {value.type} cannot become a {target}; cast it to bits of its own width first")
    if value.type == FLOAT and kind == "bit":
        raise InputError(f"a float cannot become a {target}")
    number = reals.truncated(value.number) if isinstance(value.number, Quantity) else pattern(value, "an integer")
    if width:
        return Value(target, wrapped(number, width, kind == "int"))
    if kind == "uint" and bounds(number)[0] < 0 and known(number, "a uint of no width") < 0:
        raise InputError("a negative number cannot become a uint of no width")
    return Value(target, number)


def _angle(width: int | None, value: Value, notes: Notes) -> Whole | Quantity:
    source, own = value.type
    if width and own and (source == "angle" or (source == "bit" and own == width)):
        bits = pattern(value, "an angle")
        if width >= own:
            return apply("<<", bits, width - own)
        # Of the two ways that the specification allows, this rounds to the nearest, and on a tie to the even.
        dropped = own - width
        half = apply("+", apply("&", apply(">>", bits, dropped), 1), (1 << dropped - 1) - 1)
        return wrapped(apply(">>", apply("+", bits, half), dropped), width, False)
    if source == "bit":
        raise InputError(f"a {value.type} can only become an angle of the same width")
    number = snapped(real(value, "an angle"), notes)
    if width:
        return reals.nearest(number, step_of(width)) % (1 << width)
    return number - reals.TAU * Quantity.of(reals.floor(number, reals.TAU))


def snapped(number: Quantity, notes: Notes) -> Quantity:
    """A printed multiple of pi is recognised here, before any arithmetic is done on it."""
    if not number.slack or not number.plain.rational() or number.pi_part.rational() is None:
        return number
    return Quantity.of(number.angle(notes.angles))

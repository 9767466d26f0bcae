"""Order, rounding and the built-in functions of exact real numbers."""

from __future__ import annotations

import math
from fractions import Fraction

from concordant_backends.readers.qasm.notes import Notes
from concordant_core import InputError
from concordant_core.interfaces.readers import Angle, Quantity, quoted

PI, IMAGINARY = Quantity.constant("pi"), Quantity.constant("i")
TAU = PI + PI
# No exact number holds e. The specification makes it a float[64].
EULER = Quantity.of(Fraction(repr(math.e)))
_PI_BELOW = Fraction("3.141592653589793238462643383279502884197169399375105820974944")
_PI_ABOVE = _PI_BELOW + Fraction(1, 10**60)
_INVERSES = {"arcsin": math.asin, "arccos": math.acos, "arctan": math.atan}


def sign(number: Quantity) -> int:
    if number.plain.imag or number.pi_part.imag:
        raise InputError("a complex number cannot be compared or rounded")
    signs = {(number.plain + number.pi_part * pi).sign() for pi in (_PI_BELOW, _PI_ABOVE)}
    if len(signs) > 1:
        raise InputError("this number is too close to a multiple of pi to be compared with it")
    return signs.pop()


def floor(number: Quantity, unit: Quantity = Quantity.of(1)) -> int:  # noqa: B008 - frozen
    """How many times a positive unit goes into the number, rounded down. Signs prove what an estimate proposes."""
    top, bottom = ((each.plain + each.pi_part * _PI_BELOW).real for each in (number, unit))
    estimate = (top / bottom).rational()
    guess = math.floor((top / bottom).bounds(256)[0] if estimate is None else estimate)
    for times in (guess, guess + 1, guess - 1):
        rest = number - unit * Quantity.of(times)
        if sign(rest) >= 0 > sign(rest - unit):
            return times
    raise InputError("this number is too large to be rounded")


def nearest(number: Quantity, unit: Quantity) -> int:
    """The same, rounded to the nearest and on a tie to the even."""
    below = floor(number, unit)
    side = sign(number - unit * Quantity.of(below + Fraction(1, 2)))
    return below + (side > 0 if side else below % 2)


def truncated(number: Quantity, unit: Quantity = Quantity.of(1)) -> int:  # noqa: B008 - frozen
    return -floor(-number, unit) if sign(number) < 0 else floor(number, unit)


def modulo(left: Quantity, right: Quantity) -> Quantity:
    """The remainder with the sign of `left`, as in C."""
    if not (side := sign(right)):
        raise InputError("division by zero")
    unit = right * Quantity.of(side)
    return left - unit * Quantity.of(truncated(left, unit))


def function(name: str, number: Quantity, notes: Notes) -> Quantity:
    if name in ("floor", "ceiling"):
        return Quantity.of(floor(number) if name == "floor" else -floor(-number))
    if name in ("real", "imag"):
        return Quantity(getattr(number.plain, name), getattr(number.pi_part, name), number.slack)
    if name in _INVERSES:
        return _inverse(name, number)
    if name in ("log", "ln") and number == EULER:
        return Quantity.of(1)
    if name not in ("sqrt", "exp", "log", "ln", "cos", "sin", "tan"):
        raise InputError(f"the function {quoted(name)} is not known")
    return number.apply("ln" if name == "log" else name, notes.angles)


def _inverse(name: str, number: Quantity) -> Quantity:
    """The value, where that is a simple multiple of pi. A float proposes it, and the function itself proves it."""
    value = number.number()
    if not value.imag and value * value <= (10**6 if name == "arctan" else 1):
        guess = Fraction(_INVERSES[name](float(value)) / math.pi).limit_denominator(120)
        angle = Quantity.of(Angle(half_turns=guess))
        if (name, abs(guess)) != ("arctan", Fraction(1, 2)) and angle.apply(name.removeprefix("arc")).plain == value:
            return angle
    raise InputError(f"the function {name!r} is not supported here: its value is not exact")

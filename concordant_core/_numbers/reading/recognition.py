"""Exact numbers from the floats that other libraries compute them as."""

from __future__ import annotations

import cmath
import math
from fractions import Fraction

from concordant_core._base.errors import InputError
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.sums.phases import I, as_exact, phase, square_root

_TOLERANCE, _DENOMINATOR, _ROOT_TWO_STEPS = 4e-15, 1024, 32


def _fraction(value: float, tolerance: float = _TOLERANCE) -> Fraction | None:
    guess = Fraction(value).limit_denominator(_DENOMINATOR)
    return guess if abs(guess - value) <= tolerance else None


def _real(value: float) -> Exact | None:
    if (rational := _fraction(value)) is not None:
        return as_exact(rational)
    if square := _fraction(value * value, 2 * abs(value) * _TOLERANCE):
        return square_root(square) * (1 if value > 0 else -1)
    for steps in range(-2 * _ROOT_TWO_STEPS, 2 * _ROOT_TWO_STEPS + 1):
        rest = value * _ROOT_TWO_STEPS - steps * math.sqrt(2)
        if abs(rest - round(rest)) <= _TOLERANCE * _ROOT_TWO_STEPS:
            return (square_root(Fraction(2)) * steps + round(rest)) / _ROOT_TWO_STEPS
    if abs(value) < 1:
        turn = Fraction(math.acos(value) / math.pi).limit_denominator(_DENOMINATOR)
        if abs(math.cos(turn * math.pi) - value) <= _TOLERANCE:
            return phase(turn).real
    return None


def recognise(value: complex) -> Exact:
    """The simple exact number that a float is a rounding of, such as `1/sqrt(2)` for 0.7071067811865476.

    It knows small rationals, their square roots, `a + b*sqrt(2)` and `cos(k*pi/n)`, as real and imaginary
    parts or times `exp(i*k*pi/n)`, to within 4e-15. Anything else is an `InputError`.
    """
    value = complex(value)
    if abs(value) < 1000:
        real, imag = _real(value.real), _real(value.imag)
        if real is not None and imag is not None:
            return real + imag * I
        size = _real(abs(value))
        turn = _fraction(cmath.phase(value) / math.pi, _TOLERANCE / abs(value))
        if size is not None and turn is not None:
            return size * phase(turn)
    raise InputError(
        f"the float {value if value.imag else value.real} is not recognisably exact. Use named gates with angles, or "
        'give the entries as text, as in Circuit.add_matrix([["cos(3/10)", "-sin(3/10)"], ...], 0)'
    )

"""The exact gate that another library's matrix of floats is a rounding of."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache

from concordant_core._base.errors import InputError
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.reading.parsing import exact
from concordant_core._numbers.reading.recognition import recognise
from concordant_core._numbers.sums.phases import ZERO, phase, square_root
from concordant_core._numbers.vectors import inner

Floats = Sequence[Sequence[complex]]

# What a few operations on numbers of size 1 can lose.
ROUNDING = 4e-15
_ANGLE_DIGITS, _DIGITS, _DENOMINATOR, _TURN_DENOMINATOR = 7, 10, 10**6, 1024


def simple_fraction(value: float) -> Fraction | None:
    """The short decimal or small fraction that a float is within rounding of. Only 0 is read as 0."""
    decimals = [Fraction(f"{value:.{digits}g}") for digits in range(1, _DIGITS + 1)]
    slack = min(ROUNDING, abs(value) * 1e-9)
    guesses = [*decimals, Fraction(value).limit_denominator(_DENOMINATOR)]
    near = [guess for guess in guesses if abs(guess - value) <= slack]
    return min(near, key=lambda guess: guess.denominator, default=None)


def _short(radians: float) -> Fraction:
    return Fraction(f"{radians:.{_ANGLE_DIGITS}g}")


def _turned(size: Exact, value: complex) -> Exact | None:
    """`size` times the value's phase, if that is simple and the product rounds to the value."""
    radians = cmath.phase(value)
    quarters = [Fraction(k, 2) for k in range(-2, 3)]
    turns = [(Fraction(radians / math.pi).limit_denominator(_TURN_DENOMINATOR), Fraction(0))]
    turns += [(quarter, _short(radians - quarter * math.pi)) for quarter in quarters]
    for half_turns, rest in turns:
        if abs(cmath.rect(float(size), half_turns * math.pi + rest) - value) <= ROUNDING:
            return size * phase(half_turns, rest)
    return None


def as_root(value: complex) -> Exact | None:
    """The value as the square root of a simple fraction, times a phase."""
    square = simple_fraction(abs(value) ** 2)
    return None if square is None else _turned(square_root(square), value)


def _as_cosine(value: complex) -> Exact | None:
    """The value as the cosine or sine of a short decimal, times a phase."""
    size = min(abs(value), 1.0)
    cosine, sine = (phase(Fraction(0), _short(angle)) for angle in (math.acos(size), math.asin(size)))
    return _turned(cosine.real, value) or _turned(sine.imag, value)


def exact_rows(matrix: Floats, reading: Callable[[complex], Exact | None]) -> list[list[Exact]]:
    """Each entry as `recognise` takes it, or else by this reading."""

    @cache
    def entry(value: complex) -> Exact:
        try:
            return recognise(value) if value else ZERO
        except InputError:
            if (found := reading(value)) is None:
                raise
            return found

    return [[entry(complex(value)) for value in row] for row in matrix]


def rounded_gate(matrix: Floats, dims: Sequence[int], name: str = "matrix") -> Gate:
    """The exactly unitary gate whose entries round to these floats, or an `InputError`.

    An entry is what `recognise` knows, or a phase times the root of a simple fraction or the cosine or sine of a
    short decimal.
    """
    gate = None
    with suppress(InputError):
        gate = Gate.from_matrix(exact_rows(matrix, _as_cosine), dims, name)
    gate = gate or Gate.from_matrix(exact_rows(matrix, as_root), dims, name)
    if gate.norm != 1:
        raise InputError(f"the matrix of {name} is not unitary")
    return gate


def rounded_amplitudes(vector: Sequence[complex]) -> list[Exact]:
    """The exact unit vector whose entries, as for `rounded_gate`, round to these floats. Failing that, the decimals."""
    for reading in (_as_cosine, as_root):
        with suppress(InputError):
            (found,) = exact_rows([vector], reading)
            if inner(found, found) == 1:
                return found
    return [exact(complex(value)) for value in vector]

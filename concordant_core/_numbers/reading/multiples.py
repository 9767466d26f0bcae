"""The multiple of pi that a long decimal was printed from.

Each rule admits so few multiples that an angle with random digits meets one with a chance below 1 in 4,000,000.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

_PI = Fraction("3.14159265358979323846264338327950288419716939937510582")
_SMALL_DENOMINATOR, _SMALL_NUMERATOR = 1024, 2**14
# The rules for powers of two each give up this share of all angles, or less.
_CHANCE = Fraction(1, 2**24)
# A transpiler that merges rotations leaves an error of a few ulps of pi, however small the result is. In half turns:
_MERGED = Fraction(1, 2**50)
_FINEST, _MOST_TERMS, _LEAST_SPARSE = 2**40, 4, Fraction(1, 64)


def multiple_of_pi(radians: Fraction, slack: Fraction) -> Fraction | None:
    """`radians / pi`, if that is a simple fraction to within the decimal's relative error `slack`."""
    ratio = radians / _PI
    guesses = _guesses(ratio, slack * abs(ratio))
    return next((guess for guess, error in guesses if guess and abs(guess - ratio) <= error), None)


def _guesses(ratio: Fraction, printed: Fraction) -> Iterator[tuple[Fraction, Fraction]]:
    """Multiples, each with how far off it may be."""
    if abs((small := ratio.limit_denominator(_SMALL_DENOMINATOR)).numerator) <= _SMALL_NUMERATOR:
        yield small, printed
    merged = max(printed, _MERGED)
    for error in (printed, merged):
        scale = _power_of_two_below(_CHANCE / (2 * error))
        yield round(ratio * scale) / scale, error
    # A wide Fourier adder has angles such as pi/2 - pi/2^33. They are long, but sums of few powers of two.
    steps = abs(round(ratio * _FINEST))
    if _LEAST_SPARSE <= abs(ratio) <= 4 and (steps ^ 3 * steps).bit_count() <= _MOST_TERMS:
        yield Fraction(steps if ratio > 0 else -steps, _FINEST), merged


def _power_of_two_below(value: Fraction) -> Fraction:
    power = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length())
    return power if power <= value else power / 2

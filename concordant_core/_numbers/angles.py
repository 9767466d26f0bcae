"""Exact angles, and the angle of a phase."""

from __future__ import annotations

import cmath
from dataclasses import dataclass, field
from fractions import Fraction

from concordant_core._numbers.exact import Exact
from concordant_core._numbers.sums.phases import PhaseSum, phase
from concordant_core._numbers.sums.printing import linear_text


@dataclass(frozen=True)
class Angle:
    """The exact angle `radians + half_turns * pi`. It is `rounded` if a float or a long decimal went into it."""

    radians: Fraction = Fraction(0)
    half_turns: Fraction = Fraction(0)
    rounded: bool = field(default=False, compare=False, repr=False)

    def phase(self, multiple: Fraction | int = 1) -> Exact:
        """`exp(i * multiple * angle)`."""
        return phase(self.half_turns * multiple, self.radians * multiple)

    def cos(self, multiple: Fraction | int = 1) -> Exact:
        """`cos(multiple * angle)`."""
        return self.phase(multiple).real

    def sin(self, multiple: Fraction | int = 1) -> Exact:
        """`sin(multiple * angle)`."""
        return self.phase(multiple).imag

    def __str__(self) -> str:
        return linear_text([(self.radians, ""), (self.half_turns, "pi")])


HALF_TURN = Angle(half_turns=Fraction(1))


def angle_sum(first: Angle, second: Angle, multiple: Fraction | int = 1) -> Angle:
    """The first plus a multiple of the second, less any whole turns."""
    radians = first.radians + multiple * second.radians if second.radians else first.radians
    return Angle(radians, (first.half_turns + multiple * second.half_turns) % 2, first.rounded or second.rounded)


def angle_of(number: Exact) -> Angle | None:
    """The angle of a number, if its modulus is 1 and the angle is a rational plus a rational multiple of pi."""
    if not isinstance(number, PhaseSum) or not number:
        return None
    (top, bottom, radians, per, _), coefficient = next(iter(number.terms.items()))
    first = Angle(Fraction(radians, per), Fraction(2 * top, bottom))
    rest = Fraction(coefficient < 0)
    if len(number.terms) > 1:
        # A root of unity can be written as minus the sum of others, and is then a root of low order away from each.
        # The float only proposes which, and the last line decides.
        guess = cmath.phase(complex(number * first.phase(-1))) / cmath.pi
        rest = Fraction(guess).limit_denominator(len(number.terms) ** 2 + 6)
    found = Angle(first.radians, (first.half_turns + rest) % 2)
    return found if found.phase() == number else None

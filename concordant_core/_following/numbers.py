"""The numbers in tables: exact, or for rounded angles in fixed point, with a bound on all that is lost."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from fractions import Fraction
from math import isqrt

from concordant_core._circuit.quantum.gates import Gate
from concordant_core._numbers.angles import Angle, angle_of
from concordant_core._numbers.exact import Exact, rounded
from concordant_core._numbers.fixed_point.rounding import squared_length, unit_vector
from concordant_core._numbers.gaussian.rationals import over
from concordant_core._numbers.sums.phases import ONE, ZERO
from concordant_core._numbers.vectors import Sparse, inverse_root, squared_norm, times

BITS = 80
_UNIT = 1 << BITS
# One step may spend this share of the tolerance.
_SHARE = 64
# Pi, to within 1e-39.
_PI = Fraction(3141592653589793238462643383279502884197, 10**39)
# A simple angle is so many half turns at most, in lowest terms; or else it has at most so many binary digits.
_DENOMINATOR, _BINARY_DIGITS = 1024, 40
# Floats that stand for one angle are about this near, in half turns.
_ULPS = Fraction(1, 2**47)


class Numbers:
    """Exact. `slip` adds up the distances by which states have been moved, in units of `2**-BITS`."""

    def __init__(self) -> None:
        self.slip, self.reach = 0, Fraction(0)
        self._matrices: dict[Gate, tuple[list[Sparse], int]] = {}

    def matrix(self, gate: Gate) -> list[Sparse]:
        """The unitary on a gate's targets, to be applied to one state."""
        if gate not in self._matrices:
            before, factor = self.slip, 1 / gate.scale()
            columns = [self.kept(times(column, factor)) for column in gate.columns]
            self._matrices[gate], self.slip = (columns, self.slip - before), before
        self.slip += self._matrices[gate][1]
        return self._matrices[gate][0]

    def kept(self, column: Sparse) -> Sparse:
        """A state of length about 1, as a table keeps it."""
        return column

    def unit(self, column: Sparse) -> Sparse:
        """The multiple of length 1. Any other is as true, and stands in where the root would be long."""
        return times(column, inverse_root(squared_norm(column)) or ONE)

    def replaces(self, new: Sparse, old: Sparse) -> bool:
        """Whether one state may be taken for another."""
        return new == old

    def repeats(self, new: Sequence[Sparse], old: Sequence[Sparse]) -> bool:
        """The same for some states, where that only saves work. So they must be as near as floats can be."""
        return new == old

    def angle(self, number: Exact) -> Angle | None:
        """The angle of a number, if its modulus is 1."""
        return angle_of(number)

    def simple(self, angle: Angle) -> Angle:
        """The angle that a rounded one may stand for. To take it instead, call `snapped`."""
        return angle

    def snapped(self, angle: Angle, times: int = 1) -> Angle:
        """The same, in so many states."""
        return angle


class RoundedNumbers(Numbers):
    """What is within `reach` of another state is replaced by it."""

    def __init__(self, tolerance: Fraction) -> None:
        super().__init__()
        self.reach = tolerance / _SHARE
        self._reach = int(self.reach * _UNIT)

    def kept(self, column: Sparse) -> Sparse:
        found = []
        for index, entry in column:
            a, b = rounded(entry, BITS)
            size = abs(a) + abs(b)
            self.slip += 4 + size * (size <= self._reach)
            if size > self._reach:
                found.append((index, over(a, b, _UNIT)))
        return tuple(found)

    def unit(self, column: Sparse) -> Sparse:
        self.slip += 2 * len(column)
        entries = unit_vector([entry for _, entry in column], BITS)
        return tuple((index, over(a, b, _UNIT)) for (index, _), (a, b) in zip(column, entries, strict=True) if a or b)

    def replaces(self, new: Sparse, old: Sparse) -> bool:
        if is_near := (distance := _distance(new, old)) <= self._reach:
            self.slip += distance
        return is_near

    def repeats(self, new: Sequence[Sparse], old: Sequence[Sparse]) -> bool:
        distances = list(map(_distance, new, old))
        if are_near := max(distances) <= min(self._reach, int(_ULPS * _UNIT)):
            self.slip += sum(distances)
        return are_near

    def angle(self, number: Exact) -> Angle | None:
        # The float only proposes the angle.
        guess = self.simple(Angle(half_turns=Fraction(cmath.phase(roughly(number)) / cmath.pi) % 2, rounded=True))
        return guess if self.replaces(((0, guess.phase()),), ((0, number),)) else None

    def simple(self, angle: Angle) -> Angle:
        if not angle.rounded or is_simple(angle):
            return angle
        value, reach = half_turns_of(angle), self.reach / 4
        small = value.limit_denominator(_DENOMINATOR)
        binary = Fraction(round(value * 2**_BINARY_DIGITS), 2**_BINARY_DIGITS)
        for guess, most in ((small, _ULPS), (binary, _ULPS / 4), (small, reach)):
            if abs(guess - value) <= min(most, reach):
                return Angle(half_turns=guess % 2, rounded=True)
        return angle

    def snapped(self, angle: Angle, times: int = 1) -> Angle:
        if (found := self.simple(angle)) != angle:
            gap = (found.half_turns - half_turns_of(angle) + 1) % 2 - 1
            self.slip += times * (int(abs(gap) * 4 * _UNIT) + 1 + int(abs(angle.radians)))
        return found


def roughly(number: Exact) -> complex:
    """A float, to propose what exact numbers then confirm."""
    a, b = rounded(number, 2 * BITS)
    return complex(a / _UNIT**2, b / _UNIT**2)


def rough_columns(columns: Sequence[Sparse]) -> list[dict[int, complex]]:
    return [{index: roughly(entry) for index, entry in column} for column in columns]


def _distance(first: Sparse, second: Sparse) -> int:
    """Rounded up, in units of the last bit."""
    gaps = dict(first)
    for index, entry in second:
        gaps[index] = gaps.get(index, ZERO) - entry
    return isqrt(squared_length([rounded(gap, BITS) for gap in gaps.values()])) + 4 * len(gaps)


def numbers_within(tolerance: Fraction) -> Numbers:
    return RoundedNumbers(tolerance) if tolerance else Numbers()


def is_simple(angle: Angle) -> bool:
    return not angle.radians and angle.half_turns.denominator <= _DENOMINATOR


def half_turns_of(angle: Angle) -> Fraction:
    """Off by less than 1e-39 for each radian."""
    return (angle.half_turns + angle.radians / _PI) % 2 if angle.radians else angle.half_turns % 2

"""A counter that holds a run's phase exactly."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

from concordant_core._numbers.angles import Angle
from concordant_core._numbers.reading.quantities import check_digits


class PhaseCounter(NamedTuple):
    """Angles as whole numbers, of which the `modulus` stands for a whole turn. `width` bits hold a run's sum.

    Radians and half turns never cancel, as pi is irrational. They are counted modulo two numbers with no common
    factor: `per_turn`, and one that is `beyond` any count of radians that two runs can differ by.
    """

    per_turn: int
    per_radian: int
    beyond: int
    turns: int

    @staticmethod
    def of(angles: Sequence[Angle], turns: int, denominator: int) -> PhaseCounter:
        """One for a run that adds these angles so many times in all, and for `1/denominator` half turns."""
        per_turn = 2 * lcm(denominator, *(angle.half_turns.denominator for angle in angles))
        per_radian = lcm(*(angle.radians.denominator for angle in angles))
        most = int(max((abs(angle.radians) for angle in angles), default=0) * per_radian)
        counter = PhaseCounter(per_turn, per_radian, 2 * turns * most * per_turn + 1, turns)
        check_digits(counter.modulus.bit_length())
        return counter

    @property
    def modulus(self) -> int:
        return self.per_turn * self.beyond

    @property
    def width(self) -> int:
        wraps = self.modulus.bit_count() == 1
        return self.turns and (self.modulus - 1 if wraps else self.modulus * (2 * self.turns + 1)).bit_length()

    def amount(self, angle: Angle) -> int:
        halves, radians = int(angle.half_turns * self.per_turn / 2), int(angle.radians * self.per_radian)
        return (halves * self.beyond + radians * self.per_turn) % self.modulus

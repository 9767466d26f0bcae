from fractions import Fraction

import pytest

from concordant_core._numbers.angles import Angle, angle_of
from concordant_core._numbers.sums.phases import ONE, ZERO, gaussian, phase, square_root


@pytest.mark.parametrize("order", [1, 2, 3, 5, 8, 12, 15, 35, 105])
@pytest.mark.parametrize("offset", [Angle(), Angle(Fraction(7, 3)), Angle(half_turns=Fraction(1, 2**60))])
def test_every_phase_gives_its_angle_back(order, offset):
    for k in range(2 * order):
        angle = Angle(offset.radians, offset.half_turns + Fraction(k, order))
        assert angle_of(angle.phase()) == angle


def test_other_numbers_have_no_angle():
    unit = gaussian(Fraction(3, 5), Fraction(4, 5))
    others = [ZERO, ONE * 2, unit, square_root(Fraction(5)), phase(0, 1) + 1, ONE / (phase(0, 1) + 2)]
    assert [angle_of(number) for number in others] == [None] * len(others)

import random
from fractions import Fraction

import pytest

from concordant_core._numbers.fixed_point.balls import Ball, TooCoarse

BITS = 8


def holds(ball, real, imag=0):
    return (real * 2**BITS - ball.real) ** 2 + (imag * 2**BITS - ball.imag) ** 2 <= ball.radius**2


def test_a_result_holds_what_the_edges_of_its_operands_give():
    rng = random.Random(0)
    for _ in range(500):
        x, y = (Ball(rng.randint(20, 900), rng.randint(-900, 900), rng.randint(0, 19)) for _ in range(2))
        a, c = (Fraction(ball.real + rng.choice([-1, 1]) * ball.radius, 2**BITS) for ball in (x, y))
        b, d = Fraction(x.imag, 2**BITS), Fraction(y.imag, 2**BITS)
        assert holds(x.times(y, BITS), a * c - b * d, a * d + b * c)
        assert holds(x.inverse(BITS), 1 / a)
        assert holds(Ball(-x.real, 0, x.radius).inverse(BITS), -1 / a)
        root = x.root(BITS)
        assert max(root.real - root.radius, 0) ** 2 <= a * 4**BITS <= (root.real + root.radius) ** 2


@pytest.mark.parametrize("operation", [Ball.inverse, Ball.root])
def test_a_ball_that_reaches_zero_has_no_inverse_or_root(operation):
    with pytest.raises(TooCoarse):
        operation(Ball(3, 0, 3), BITS)

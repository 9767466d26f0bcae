import random
from collections import Counter
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._labels.history import History
from concordant_core._labels.trajectories import Trajectories, tossed


class Counting:
    """In place of random bits: lane k gets the binary digits of k, so 256 lanes have every number of 8 digits once."""

    def __init__(self, chance):
        self.place, self.chance = 0, chance

    def getrandbits(self, _):
        self.place += 1
        digit = int(self.chance * 2**self.place) & 1
        return sum((k >> 8 - self.place & 1 != digit if self.place <= 8 else 1) << k for k in range(256))


@pytest.mark.parametrize("chance", [Fraction(k, 256) for k in (0, 1, 77, 128, 255, 256)])
def test_a_toss_is_exact(chance):
    assert tossed(chance, 2**256 - 1, Counting(chance)) == 2 ** int(256 * chance) - 1


def test_labels_are_drawn_independently_from_their_inputs():
    half = cc.exact("sqrt(1/2)")
    inputs = [(Fraction(1, 6), Fraction(0), Fraction(1, 2), Fraction(1, 3)), (half, 1 - half)]
    lanes = Trajectories(History(inputs), [0, 1], 50_000, random.Random(1))
    counts = Counter(zip(lanes.get(0), lanes.get(1), strict=True))
    assert {first for first, _ in counts} == {0, 2, 3}
    for (first, second), count in counts.items():
        expected = 50_000 * float(inputs[0][first] * inputs[1][second])
        assert abs(count - expected) < 4 * expected**0.5
        assert lanes.having([(0, first), (1, second)]).bit_count() == count

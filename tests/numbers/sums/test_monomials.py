import random

import pytest

import concordant_core as cc
from concordant_core._numbers.sums.monomials import square_free

P, Q, R = 65537, 65539, 1_000_003


@pytest.mark.parametrize(
    ("root", "free"), [(P, R), (R, P), (P, P), (6 * P, 10 * Q * R), (1, P * Q * R), (2**61 - 1, 7), (1, 2**61 - 1)]
)
def test_a_square_of_large_primes_is_taken_out(root, free):
    assert square_free(root * root * free) == (root, free)


def test_heavy_factoring_is_declined():
    assert square_free((2**61 - 1) * R) is None


@pytest.mark.parametrize("seed", range(5))
def test_a_product_of_long_sums_is_the_sum_of_the_products_of_their_terms(seed):
    rng, parts = random.Random(seed), ["1", "i", "sqrt(2)", "sqrt(5)", "sqrt(35)", "exp(2*pi*i/3)", "exp(i*pi/8)"]

    def term():
        return cc.exact(f"{rng.randint(-3, 3)}*{rng.choice(parts)}*exp({rng.randint(-9, 9)}*i/{rng.choice([1, 4, 6])})")

    left, right = [term() for _ in range(14)], [term() for _ in range(14)]
    assert sum(left) * sum(right) == sum(x * y for x in left for y in right)
    assert complex(sum(left) * sum(right)) == pytest.approx(sum(map(complex, left)) * sum(map(complex, right)))

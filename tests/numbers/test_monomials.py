import pytest

from concordant_core._numbers.monomials import square_free

P, Q, R = 65537, 65539, 1_000_003


@pytest.mark.parametrize(
    ("root", "free"), [(P, R), (R, P), (P, P), (6 * P, 10 * Q * R), (1, P * Q * R), (2**61 - 1, 7), (1, 2**61 - 1)]
)
def test_a_square_of_large_primes_is_taken_out(root, free):
    assert square_free(root * root * free) == (root, free)


def test_heavy_factoring_is_declined():
    assert square_free((2**61 - 1) * R) is None

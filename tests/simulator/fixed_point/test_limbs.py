"""Limbs in doubles against Python's own integers."""

import random

import numpy as np
import pytest

from concordant_core._simulator.fixed_point.limbs import WIDTH, Matrix, from_limbs, squared_lengths, to_limbs


def integers(rng, shape, bits, extreme):
    """The extreme ones have every limb as large as it can be."""
    largest = 2**bits - sum(2 ** (WIDTH * k - 1) for k in range(1, bits // WIDTH))
    values = [largest if extreme else rng.randrange(-(2**bits), 2**bits) for _ in range(np.prod(shape))]
    return np.array(values, object).reshape(shape)


@pytest.mark.parametrize("extreme", [False, True])
@pytest.mark.parametrize(("size", "count"), [(2, 4), (16, 9), (1024, 4), (4096, 7)])
def test_a_product_is_within_its_slip(size, count, extreme):
    rng, bits = random.Random(size), WIDTH * count
    (a, b), (x, y) = integers(rng, (2, 3, size), bits, extreme), integers(rng, (2, size, 5), bits - 2, extreme)
    matrix = Matrix(np.stack([a, b]), count)
    found = from_limbs(matrix.times(to_limbs(np.stack([x, y]), count)))
    assert abs(found * 2**bits - np.stack([a @ x - b @ y, a @ y + b @ x])).max() <= matrix.slip * 2**bits


@pytest.mark.parametrize("extreme", [False, True])
def test_squared_lengths_are_exact(extreme):
    vectors = integers(random.Random(0), (20_000, 2), WIDTH * 4 - 2, extreme)
    assert squared_lengths(to_limbs(vectors, 4)).tolist() == (vectors**2).sum(axis=0).tolist()

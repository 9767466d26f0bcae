import numpy as np
import pytest

import concordant_core as cc
from concordant_core._algebra.algebra import Algebra
from tests.algebra.test_matrices import floats


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        (["1/3 0", "0 1/3"], 1),
        (["3/5 4/5*i", "-4/5*i -3/5"], 2),
        (["1 1", "1 0"], 2),
        (["0 1+exp(0.61*i)", "1+exp(-0.61*i) 0"], 2),
        (["2 1/2 1/2", "1/2 2 1/2", "1/2 1/2 2"], 2),
        (["1 i 0", "-i 0 1", "0 1 0"], 3),
    ],
)
def test_eigenprojectors_agree_with_numpy(rows, count):
    algebra = Algebra(cc.Config())
    matrix = algebra.matrix([list(map(cc.exact, row.split())) for row in rows])
    values, vectors = np.linalg.eigh(floats(matrix))
    wanted = [vectors[:, near] @ vectors[:, near].conj().T for near in (np.isclose(values, v) for v in values)]
    found = list(map(floats, algebra.eigenprojectors(matrix)))
    assert len(found) == count
    assert all(any(np.allclose(a, b) for b in found) for a in wanted)
    assert all(np.isclose(values, float(value)).any() for value in algebra.eigenvalues(matrix))

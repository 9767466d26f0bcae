"""Every store against NumPy: integers in FLINT, a plain field, a larger field, and sums of phases."""

import numpy as np
import pytest

import concordant_core as cc
from concordant_core._algebra.algebra import Algebra
from concordant_core.interfaces.fields import Gaussians

each_store = pytest.mark.parametrize(
    ("field", "unit"), [("flint", "i"), ("sympy", "i"), ("flint", "exp(i*pi/8)"), ("flint", "exp(0.3*i)")]
)


def floats(matrix):
    return np.array([[complex(x) for x in row] for row in matrix.rows()])


def made(algebra, unit, rows):
    return algebra.matrix([[cc.exact(x.replace("u", f"({unit})")) for x in row.split()] for row in rows])


@each_store
def test_operations_agree_with_numpy(field, unit):
    algebra = Algebra(cc.Config(field=field))
    a, b = made(algebra, unit, ["1/2 u 0", "u/3 0 -2"]), made(algebra, "i", ["1 u", "0 2/7", "u -u"])
    x, y = floats(a), floats(b)
    assert np.allclose(floats((a @ b - b.adjoint() @ b) * cc.exact("sqrt(2)")), (x @ y - y.conj().T @ y) * 2**0.5)
    assert np.isclose(complex((b @ a).trace()), np.trace(y @ x))
    assert a.support() == [0, 1, 3, 5]
    assert algebra.tower.calls["core"] > 0 if "0.3" in unit else "core" not in algebra.tower.calls


@each_store
def test_a_null_space(field, unit):
    algebra = Algebra(cc.Config(field=field))
    matrix = made(algebra, unit, ["0 1 u 2", "0 u u*u 2*u", "0 1 0 1"])
    solutions = floats(matrix.null_space())
    assert np.linalg.matrix_rank(solutions) == len(solutions) == 2
    assert np.allclose(floats(matrix) @ solutions.T, 0)
    assert algebra.identity(3).null_space() is None


@pytest.mark.parametrize("field", ["flint", "sympy"])
def test_a_matrix_keeps_its_entries_when_their_list_changes(field):
    real = [1, 2]
    matrix = Algebra(cc.Config(field=field)).gaussian(1, 2, Gaussians(real, [0, 0], 1))
    real[0] = 7
    assert matrix.rows() == [(1, 2)]

from fractions import Fraction

import numpy as np
import pytest
from qiskit.circuit import library
from qiskit.quantum_info import random_unitary

import concordant_core as cc
from concordant_core._circuit.from_floats.gates import simple_fraction
from concordant_core.interfaces.converters import rounded_gate


@pytest.mark.parametrize(
    ("value", "meant"),
    [(0.1 + 0.2, "3/10"), (1 - 0.999999, "1e-6"), (0.01 / 15, "1/1500"), (1e-30, "1e-30"), (0.0, "0"), (2**0.5, None)],
)
def test_a_simple_fraction_is_found_behind_rounding(value, meant):
    assert simple_fraction(value) == (meant and Fraction(meant))


@pytest.mark.parametrize(
    ("matrix", "corner"),
    [
        (library.HGate().to_matrix(), "sqrt(1/2)"),
        (library.RXGate(0.01).to_matrix(), "-i*sin(1/200)"),
        (library.UGate(2.5, 0.3, -1).to_matrix(), "exp(3/10*i)*sin(5/4)"),
        (np.sqrt([[0.9999, 0.0001], [0.0001, 0.9999]]) * [[1, -1], [1, 1]], "1/100"),
    ],
)
def test_the_gate_that_floats_stand_for(matrix, corner):
    assert rounded_gate(matrix, [2]).rows()[1][0] == cc.exact(corner)


@pytest.mark.parametrize("matrix", [random_unitary(2, 1).data, np.eye(2) / 2, [[1, 1e-11], [0, 1]]])
def test_other_floats_are_refused(matrix):
    with pytest.raises(cc.InputError, match=r"not recognisably exact|not unitary"):
        rounded_gate(matrix, [2])

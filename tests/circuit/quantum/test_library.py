import pytest

from concordant_core._circuit.quantum.library import GATES, named_gate, names_of
from concordant_core._numbers.angles import Angle


def gate(name, controls=0):
    return named_gate(name, [Angle(radians=k + 1) for k in range(GATES[name].params)]).controlled([1] * controls)


@pytest.mark.parametrize(
    ("name", "controls", "names"),
    [
        ("CX", 0, "cx CX cnot"),
        ("x", 1, "cx CX cnot"),
        ("x", 2, "ccx ccnot"),
        ("cnot", 2, "c3x"),
        ("u1", 1, "cp cu1 cphase"),
        ("x", 0, "x"),
        ("s", 1, "cs"),
        ("rccx", 1, "crccx"),
    ],
)
def test_a_gate_has_all_its_names_however_it_was_made(name, controls, names):
    assert names_of(gate(name, controls)) == set(names.split())


def test_names_of_one_gate_have_one_matrix():
    for name in GATES:
        for other in names_of(gate(name)):
            assert (gate(other).rows(), gate(other).control_values) == (gate(name).rows(), gate(name).control_values)

import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit.quantum_info import Choi, Kraus, random_quantum_channel

import concordant_core as cc
from concordant_core._circuit.quantum.channels import image, kraus_terms, named_channel
from concordant_core.interfaces.converters import rounded_channel, rounded_distribution


def floats_of(channel):
    """Its Kraus operators as a library would keep them: the eigenvectors of its Choi matrix."""
    size = int(np.prod(channel.dims))
    operators = [
        float(weight) ** 0.5 * np.array([[complex(dict(c).get(r, 0)) for c in columns] for r in range(size)])
        for weight, columns in kraus_terms(channel)
    ]
    return Kraus(Choi(Kraus(operators))).data


def action(channel):
    size, one = int(np.prod(channel.dims)), cc.exact(1)
    pairs = [((j, one), (k, turn)) for j in range(size) for k in range(j + 1, size) for turn in (one, cc.exact("i"))]
    return [image(channel, state) for state in [*(((k, one),) for k in range(size)), *pairs]]


@pytest.mark.parametrize(
    ("floats", "meant", "noted"),
    [
        ([0.1, 0.9], ["1/10", "9/10"], False),
        ([1 / 3] * 3, ["1/3"] * 3, True),
        ([1 - 0.999, 0.999], ["1/1000", "999/1000"], True),
        ([1.0, 1e-20], [1 - Fraction("1e-20"), "1e-20"], True),
        ([0.99, *[0.01 / 3] * 3], ["99/100", *["1/300"] * 3], True),
    ],
)
def test_the_distribution_that_floats_stand_for(floats, meant, noted):
    notes = []
    assert (rounded_distribution(floats, notes), bool(notes)) == (list(map(Fraction, meant)), noted)


@pytest.mark.parametrize("floats", [[0.5, 0.499], [1.5, -0.5], [float("nan"), 1], []])
def test_what_is_no_distribution_is_refused(floats):
    with pytest.raises(cc.InputError, match="sum to 1"):
        rounded_distribution(floats, [])


@pytest.mark.parametrize(
    ("name", "params", "dims"),
    [
        ("amplitude_damp", ["1/10"], [2]),
        ("amplitude_damp", ["1e-5"], [2]),
        ("amplitude_damp", [1], [2]),
        ("amplitude_damp", ["0.37", "1/3"], [2]),
        ("amplitude_damp", ["0.2", "1/2"], [2]),
        ("phase_damp", ["0.03"], [2]),
        ("phase_flip", ["0.9"], [2]),
        ("pauli_channel", ["0.1", "0.2", "1/7"], [2]),
        ("depolarize", ["0.01"], [2]),
        ("depolarize", ["0.001"], [2, 2]),
    ],
)
def test_a_named_channel_comes_back_exactly_from_its_eigenvectors(name, params, dims):
    channel, notes = named_channel(name, params, dims), []
    assert action(rounded_channel(floats_of(channel), dims, notes)) == action(channel)
    assert len(notes) == 1


def test_leakage_and_a_mixture_of_gates_come_back_exactly():
    leak = rounded_channel([np.diag([1, 0.93**0.5, 1]), 0.07**0.5 * np.outer([0, 0, 1], [0, 1, 0])], [3], [])
    assert image(leak, ((1, cc.exact(1)),)) == {(1, 1): Fraction(93, 100), (2, 2): Fraction(7, 100)}
    mixture = rounded_channel([0.8**0.5 * np.eye(2), 0.1**0.5 * 1j * np.array([[1, 1], [1, -1]])], [2], [])
    assert image(mixture, ((0, cc.exact(1)),))[0, 1] == Fraction(1, 10)


@pytest.mark.parametrize("seed", range(20))
def test_damping_at_any_rate_is_a_channel_within_rounding(seed):
    rate = random.Random(seed).random()
    operators = [np.diag([1, (1 - rate) ** 0.5]), [[0, rate**0.5], [0, 0]]]
    found = floats_of(rounded_channel(operators, [2], []))
    assert abs(Choi(Kraus(found)).data - Choi(Kraus(operators)).data).max() < 1e-14


def test_other_operators_are_refused():
    with pytest.raises(cc.InputError, match="not recognisably exact"):
        rounded_channel(Kraus(random_quantum_channel(2, seed=1)).data, [2], [])
    with pytest.raises(cc.InputError, match=r"miss it by 0\.19"):
        rounded_channel([0.9 * np.eye(2)], [2], [])

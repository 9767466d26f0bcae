"""Choices from bounds on the branches' probabilities."""

import numpy as np
import pytest

from concordant_core._simulator.choices import Shares


@pytest.mark.parametrize("states", [1, 2])
def test_a_number_near_any_end_of_a_share_is_in_doubt(states):
    weights, whole = np.array([[2**80] * states, [0] * states, [3 * 2**80] * states], object), 2**61
    numbers = np.array([0, whole // 8, whole // 4 - 1, whole // 4 + 1, whole // 2, whole - 1])
    chosen, doubtful = Shares(weights, 2**30, 1).choose(numbers, np.zeros(6, np.intp))
    assert doubtful.tolist() == [True, False, True, True, False, True]
    assert chosen[~doubtful].tolist() == [0, 2]

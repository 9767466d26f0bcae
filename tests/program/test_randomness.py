import numpy as np

import concordant_core as cc


def test_shots_and_coins_are_independent():
    bits = cc.compile(cc.Circuit(130, "mixed")).sample(2**16, 3).array() * 2.0 - 1
    across = bits.T @ bits / len(bits) - np.eye(130)
    along = [(bits[:-lag] * bits[lag:]).mean(axis=0) for lag in (1, 64, 512)]
    assert max(np.abs(across).max(), np.abs(along).max()) < 6 / 2**8

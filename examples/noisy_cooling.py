"""The limit of heat-bath cooling when the gate is noisy and every qubit relaxes towards the bath.

Each round compresses three qubits into the first, with depolarizing noise, and then waits. In that time the two hot
qubits relax nearly all the way, and the cooled one a little. Past some error rate, cooling makes it warmer.
"""

from fractions import Fraction
from functools import reduce

import numpy as np

import concordant_core as cc

ROUNDS, BIAS, RELAXED = 24, Fraction(1, 10), [Fraction(1, 50), Fraction(9, 10), Fraction(9, 10)]
WARM = (1 - BIAS) / 2
RATES = [Fraction(percent, 100) for percent in (0, 2, 5, 10, 20, 30, 40)]
COMPRESS = [0, 1, 2, 4, 3, 5, 6, 7]  # exchanges |011> and |100>


def final_bias(rate: Fraction) -> float:
    circuit = cc.Circuit(3, f"mixed:{WARM}")
    for _ in range(ROUNDS):
        circuit.add_permutation(COMPRESS, 0, 1, 2).add_channel("depolarize", 0, 1, 2, params=[rate])
        for qubit, relaxed in enumerate(RELAXED):
            circuit.add_channel("amplitude_damp", qubit, params=[relaxed, WARM])
    return float(cc.compile(circuit).expectation("Z0"))


def limit(rate: Fraction) -> float:
    """The state stays diagonal, so a round is a stochastic matrix. This is the bias of its fixed point."""
    bath, mixing = np.array([[1 - WARM] * 2, [WARM] * 2], float), float(rate) * 64 / 63
    waiting = reduce(np.kron, [(1 - g) * np.eye(2) + g * bath for g in map(float, RELAXED)])
    step = waiting @ ((1 - mixing) * np.eye(8)[:, COMPRESS] + mixing / 8)
    fixed = np.linalg.matrix_power(step, 1024)[:, 0]
    return float(fixed[:4].sum() - fixed[4:].sum())


biases = [final_bias(rate) for rate in RATES]
print(f"the bath's bias is {float(BIAS)}, and perfect cooling reaches {float(2 * BIAS / (1 + BIAS**2)):.6f}")
print(f"gate error  bias after {ROUNDS} rounds")
for rate, bias in zip(RATES, biases, strict=True):
    print(f"{float(rate):10.2f}  {bias:.6f}")
assert all(abs(bias - limit(rate)) < 1e-6 for rate, bias in zip(RATES, biases, strict=True))

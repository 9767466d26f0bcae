"""A three-qubit repetition code that is corrected by Toffoli gates, with no measurement. Stim has no such gate.

In each round every data qubit flips with probability 1/100. Two ancillas take the parities, three Toffolis undo the
flip that those point to, and the ancillas are reset. The code beats a bare qubit only if its gates are good enough.
"""

from fractions import Fraction
from itertools import product

import numpy as np

import concordant_core as cc

ROUNDS, FLIP = 10, Fraction(1, 100)
RATES = [Fraction(count, 10_000) for count in (1, 3, 10, 30, 100, 300)]
DATA, ANCILLAS = (0, 1, 2), (3, 4)
# Each gate has its controls, the values that they must have, and the qubit that it flips.
PARITIES = [((qubit,), (1,), ancilla) for qubit, ancilla in ((0, 3), (1, 3), (1, 4), (2, 4))]
GATES = [*PARITIES, (ANCILLAS, (1, 0), 0), (ANCILLAS, (1, 1), 1), (ANCILLAS, (0, 1), 2)]


def logical_error(rate: Fraction) -> Fraction:
    """The exact probability that most of the data qubits have flipped at the end."""
    circuit = cc.Circuit(5)
    for _ in range(ROUNDS):
        for qubit in DATA:
            circuit.add_channel("bit_flip", qubit, params=[FLIP])
        for controls, values, target in GATES:
            circuit.add("x", target, controls=controls, control_values=values)
        for ancilla in ANCILLAS:
            circuit.reset(ancilla)
    for qubit in DATA:
        circuit.measure(qubit)
    outcomes = cc.compile(circuit.add_noise("gates", "depolarize", [rate])).probabilities()
    return sum(p for outcome, p in outcomes.items() if outcome.count("1") >= 2)


def by_table(rate: float) -> float:
    """The same from a table of the 32 probabilities."""
    table = np.zeros((2,) * 5)
    table[0, 0, 0, 0, 0] = 1
    for _ in range(ROUNDS):
        for qubit in DATA:
            table = (1 - float(FLIP)) * table + float(FLIP) * np.flip(table, qubit)
        for controls, values, target in GATES:
            acts = np.all([np.indices(table.shape)[c] == v for c, v in zip(controls, values, strict=True)], axis=0)
            table, strings = np.where(acts, np.flip(table, target), table), 4 ** (len(controls) + 1)
            mixing = rate * strings / (strings - 1)
            table = (1 - mixing) * table + mixing * table.mean((*controls, target), keepdims=True)
        table = table.sum(ANCILLAS, keepdims=True) * np.array([[1, 0], [0, 0]])
    return sum(table[data].sum() for data in product((0, 1), repeat=3) if sum(data) >= 2)


errors, bare = [float(logical_error(rate)) for rate in RATES], float(1 - (1 - 2 * FLIP) ** ROUNDS) / 2
print(f"after {ROUNDS} rounds a bare qubit has flipped with probability {bare:.6f}")
print("gate error  logical error")
for rate, error in zip(RATES, errors, strict=True):
    print(f"{float(rate):10.4f}  {error:13.6f}")
assert all(abs(error - by_table(float(rate))) < 1e-12 for rate, error in zip(RATES, errors, strict=True))

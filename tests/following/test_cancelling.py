import random
from fractions import Fraction

import numpy as np
import pytest

import concordant_core as cc
from concordant_core._following.cancelling import Middle
from concordant_core._following.numbers import numbers_within

GATES = {"h": 1, "t": 1, "sx": 1, "s": 1, "cx": 2, "cz": 2, "swap": 2, "ccx": 3}


def unitary(operations, count):
    state = np.eye(2**count, dtype=complex).reshape((2,) * count + (-1,))
    for _, (gate, qubits, _, _) in operations:
        small = np.array([[complex(x) for x in row] for row in gate.rows()])
        whole = np.eye(2 ** len(qubits), dtype=complex)
        whole[-len(small) :, -len(small) :] = small / np.linalg.norm(small[:, 0])
        moved = np.moveaxis(state, qubits, range(len(qubits)))
        state = np.moveaxis((whole @ moved.reshape(len(whole), -1)).reshape(moved.shape), range(len(qubits)), qubits)
    return state.reshape(2**count, -1)


@pytest.mark.parametrize("tolerance", [Fraction(0), Fraction(1, 10**9)])
@pytest.mark.parametrize("seed", range(12))
def test_what_is_left_is_the_same_operator(seed, tolerance):
    rng, circuit = random.Random(seed), cc.Circuit(4)
    gates = [(name, rng.sample(range(4), GATES[name])) for name in rng.choices(list(GATES), k=14)]
    back = [({"t": "tdg", "s": "sdg", "sx": "sxdg"}.get(name, name), qubits) for name, qubits in reversed(gates)]
    if seed % 3:
        back.insert(rng.randrange(14), ("swap", [0, 2]) if seed % 3 == 1 else ("sx", [1]))
    for name, qubits in gates + back:
        circuit.add(name, *qubits)
    operations = list(enumerate(circuit.operations))
    left = Middle(operations, 14, circuit.dims, numbers_within(tolerance)).left()
    assert abs(np.vdot(unitary(left, 4), unitary(operations, 4))) == pytest.approx(16)
    assert seed % 3 or all(len(operation.qudits) == 1 for _, operation in left)

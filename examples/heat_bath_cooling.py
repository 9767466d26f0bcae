"""Heat-bath algorithmic cooling: compress three qubits, then let two of them relax to the bath again.

With a bath of bias e, the first qubit's bias tends to 2e/(1 + e^2), past what one compression can reach.
"""

from fractions import Fraction

import numpy as np

import concordant_core as cc

ROUNDS, BIAS = 12, Fraction(1, 10)
BATH = f"mixed:{(1 - BIAS) / 2}"
COMPRESS = [0, 1, 2, 4, 3, 5, 6, 7]  # exchanges |011> and |100>

circuit = cc.Circuit(3, BATH)
for _ in range(ROUNDS):
    circuit.add_permutation(COMPRESS, 0, 1, 2).reset(1, BATH).reset(2, BATH)
program = cc.compile(circuit)
bias = program.expectation("Z0")

# The same with density matrices.
bath = first = np.diag([float(1 + BIAS) / 2, float(1 - BIAS) / 2])
unitary = np.eye(8)[:, COMPRESS]
for _ in range(ROUNDS):
    rho = unitary @ np.kron(first, np.kron(bath, bath)) @ unitary.T
    first = np.trace(rho.reshape(2, 4, 2, 4), axis1=1, axis2=3)

print(program.report)
print(f"bias after {ROUNDS} rounds: {float(bias):.9f}; the limit is {float(2 * BIAS / (1 + BIAS**2)):.9f}")
assert abs(float(bias) - (first[0, 0] - first[1, 1])) < 1e-12

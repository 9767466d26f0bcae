"""Cool one of 243 thermal qubits by recursive majority of three (Schulman and Vazirani).

A qubit's bias is P(0) - P(1), and each round takes a bias e to (3e - e^3)/2.
"""

from fractions import Fraction

import concordant_core as cc

ROUNDS, BIAS = 5, Fraction(1, 10)

circuit = cc.Circuit(3**ROUNDS, f"mixed:{(1 - BIAS) / 2}")
expected = BIAS
for level in range(ROUNDS):
    step = 3**level
    for a in range(0, 3**ROUNDS, 3 * step):
        # The first qubit is flipped where both others differ from it, which leaves it with the majority.
        circuit.add("cx", a, a + step).add("cx", a, a + 2 * step).add("ccx", a + step, a + 2 * step, a)
    expected = (3 * expected - expected**3) / 2

program = cc.compile(circuit)
bias = program.expectation("Z0")
print(program.report)
print(f"the bias goes from {float(BIAS)} to {float(bias):.12f}")
assert bias == expected

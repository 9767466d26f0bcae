"""How often a 64-bit adder's sum is wrong, against the error rate of its gates.

Each of its 384 gates is followed by depolarizing noise on its qubits. The sum is wrong less often than a gate fails,
because some faults are phase flips, and some flip only qubits that the sum no longer needs.
"""

import numpy as np

import concordant_core as cc

BITS, X, Y, SHOTS = 64, 0xC0FFEE42DEADBEEF, 0x1234ABCD0BADF00D, 2**18
RATES = [1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2]
a, b, carry = range(BITS), range(BITS, 2 * BITS), 2 * BITS
start = [value >> k & 1 for value in (X, Y) for k in range(BITS)] + [0]
right = [(X + Y) >> k & 1 for k in range(BITS)]

# Cuccaro's adder. Each gate is a NOT on its last qubit, controlled by the others.
stages = list(zip([carry, *a], b, a, strict=False))
gates = [gate for c, y, x in stages for gate in ((x, y), (x, c), (c, y, x))]
gates += [gate for c, y, x in reversed(stages) for gate in ((c, y, x), (x, c), (c, y))]


def error_rate(rate: float) -> float:
    circuit = cc.Circuit(len(start), start)
    for *controls, target in gates:
        circuit.add("x", target, controls=controls)
    for qubit in b:
        circuit.measure(qubit)
    circuit.add_noise("gates", "depolarize", [rate])
    return float((cc.compile(circuit).sample(SHOTS, seed=1).array() != right).any(axis=1).mean())


errors = [error_rate(rate) for rate in RATES]
print("gate error  some gate fails  the sum is wrong")
for rate, error in zip(RATES, errors, strict=True):
    print(f"{rate:10.0e}  {1 - (1 - rate) ** len(gates):15.4f}  {error:16.4f}")

# The same by drawing each fault: a Pauli string other than 1, whose X and Y letters flip their bits.
rng, runs, rate = np.random.default_rng(1), 40_000, 1e-3
bits = np.repeat(np.array(start, bool)[:, None], runs, axis=1)
for gate in gates:
    bits[gate[-1]] ^= bits[list(gate[:-1])].all(axis=0)
    struck = rng.choice(runs, rng.binomial(runs, rate), replace=False)
    strings = rng.integers(1, 4 ** len(gate), len(struck))
    for k, qubit in enumerate(gate):
        bits[qubit, struck] ^= strings >> k & 1 == 1
drawn = (right != bits[b].T).any(axis=1).mean()
assert abs(errors[RATES.index(rate)] - drawn) < 5 * np.sqrt(drawn * (1 - drawn) / runs)

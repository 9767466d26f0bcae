"""One clean qubit and 240 maximally mixed ones estimate the trace of a unitary (Knill and Laflamme's DQC1).

The unitary is the phase (-1)^f, where f says that each of 40 clauses, on 6 qubits of its own, holds.
"""

from fractions import Fraction

import concordant_core as cc

CLAUSES, WIDTH = 40, 6

clauses = [" | ".join(f"q{1 + WIDTH * c + k}" for k in range(WIDTH)) for c in range(CLAUSES)]
circuit = cc.Circuit(1 + CLAUSES * WIDTH, {"all": "mixed", 0: "+"})
circuit.add_oracle(" & ".join(f"({clause})" for clause in clauses), controls=[0])
circuit.measure(0, basis="x")

program = cc.compile(circuit)
trace = program.expectation("X0")
counts = program.counts(1_000_000, seed=1)
print(program.report)
print(f"normalised trace, exact:   {float(trace):.6f}")
print(f"from a million shots:      {(counts['0'] - counts['1']) / 1e6:.6f}")
assert trace == 1 - 2 * Fraction(2**WIDTH - 1, 2**WIDTH) ** CLAUSES

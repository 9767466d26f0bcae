"""One clean qubit and 200 maximally mixed ones give an Ising ring's partition function at imaginary coupling.

The clean qubit controls the diagonal unitary `exp(iJ Σ Z Z)`, and ends with its normalised trace as <X> + i<Y>. That is
`cos(J)^n + (i sin(J))^n`. The state has discord, and a window would need a state for each of the 2^200 spin strings.
The steered qubit's phase is instead one counter of the bonds whose spins differ.
"""

import math

import concordant_core as cc

SPINS, COUPLING = 200, "1/20"

circuit = cc.Circuit(1 + SPINS, {"all": "mixed", 0: "+"})
for left in range(1, SPINS + 1):
    circuit.add("rzz", left, left % SPINS + 1, params=[f"-2 * {COUPLING}"], controls=[0])
circuit.measure(0, basis="x")

program = cc.compile(circuit)
trace = program.expectation("X0")
counts = program.counts(1_000_000, seed=1)
closed_form = cc.exact(f"cos({COUPLING})") ** SPINS + cc.exact(f"i * sin({COUPLING})") ** SPINS
print(program.report)
print(f"Z / 2^n, exact:        {float(trace):.12f}")
print(f"the closed form:       {float(closed_form):.12f}")
print(f"from a million shots:  {(counts['0'] - counts['1']) / 1e6:.3f}")
assert trace == closed_form
assert math.isclose((counts["0"] - counts["1"]) / 1e6, float(trace), abs_tol=0.005)

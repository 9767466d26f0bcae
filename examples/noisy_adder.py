"""The exact error rate of a 32-bit adder whose input bits each flip with probability 1/100.

Two flips can cancel in the sum, so it is wrong a little less often than its inputs are.
"""

from fractions import Fraction

import concordant_core as cc

BITS, FLIP, X, Y = 32, Fraction(1, 100), 0xC0FFEE42, 0x1234ABCD

circuit = cc.Circuit()
(carry,), a, b = circuit.add_qudits("carry"), circuit.add_qudits("a", BITS), circuit.add_qudits("b", BITS)
for register, value in ((a, X), (b, Y)):
    circuit.set_initial({qubit: f"mixed:{1 - FLIP if value >> k & 1 else FLIP}" for k, qubit in enumerate(register)})
stages = list(zip([carry, *a], b, a, strict=False))
for c, y, x in stages:
    circuit.add("cx", x, y).add("cx", x, c).add("ccx", c, y, x)
for c, y, x in reversed(stages):
    circuit.add("ccx", c, y, x).add("cx", x, c).add("cx", c, y)

program, right = cc.compile(circuit), (X + Y) % 2**BITS
error = program.event_probability(f"b != {right}")
spoilt = f"old(a) != {X} or old(b) != {Y}"
lucky = program.event_probability(f"b == {right}", given=spoilt)
print(f"the sum is wrong with probability {float(error):.9f}")
print(f"an input is wrong with probability {float(program.event_probability(spoilt)):.9f}")
print(f"with a wrong input, the sum is still right with probability {float(lucky):.9f}")

# The same by following the carry from bit to bit.
chance = {0: Fraction(1), 1: Fraction(0)}
for k in range(BITS):
    before, chance = chance, {0: Fraction(0), 1: Fraction(0)}
    for c, p in before.items():
        for flips in ((0, 0), (0, 1), (1, 0), (1, 1)):
            column = c + (X >> k & 1 ^ flips[0]) + (Y >> k & 1 ^ flips[1])
            if column % 2 == right >> k & 1:
                chance[column // 2] += p * FLIP ** sum(flips) * (1 - FLIP) ** (2 - sum(flips))
assert error == 1 - sum(chance.values()) == (1 - lucky) * (1 - (1 - FLIP) ** (2 * BITS))

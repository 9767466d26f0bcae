"""A program with qudits, irrational biases and a measurement in another basis."""

import concordant_core as cc


def mixed_program(sampler="auto"):
    circuit = cc.Circuit([2, 3, 2, 12, 2], ["mixed:1/3", "mixed", "mixed:sin(1)^2", "mixed", "+"])
    circuit.add("sum", 0, 1).add("swap", 0, 2).add("t", 4).add("h", 4).add("x", 0, controls=[3], control_values=[11])
    return cc.compile(circuit, cc.Config(sampler=sampler))

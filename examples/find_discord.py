"""Find the gate that creates discord: here, one that trusts an ancilla which is dirty once in 2^40 inputs."""

import concordant_core as cc

DATA, ANCILLA, PROBE, TARGET = range(40), 40, 41, 42


def build(clean_up: bool) -> cc.Circuit:
    circuit = cc.Circuit(43, {"0-39": "mixed:1/3", PROBE: "+"})
    circuit.add("x", ANCILLA, controls=DATA)
    if clean_up:
        circuit.add("x", ANCILLA, controls=DATA)
    return circuit.add("ccx", ANCILLA, PROBE, TARGET)


print(cc.check(build(clean_up=True)), end="\n\n")
report = cc.check(build(clean_up=False))
print(report)
witness = next(w for w in report.evidence["witnesses"] if w["active"])
print("the data that shows it:", "".join(map(str, witness["state"][:40])))
assert (report.verdict, report.gate, witness["state"][:40]) == ("discordant", 1, [1] * 40)

"""The circuits that the benchmarks generate."""

import json
import random

import concordant_core as cc


def clifford(qubits: int, gates: int, layered: bool = False, seed: int = 0) -> tuple[list[tuple], list[bool]]:
    """30% H, and the rest CX or CZ, whichever permutes the current bases. Also says which qubits end in X."""
    rng, in_x, found = random.Random(seed), [False] * qubits, []
    while len(found) < gates:
        order = rng.sample(range(qubits), qubits if layered else 2)
        turned = order[: round(qubits * 0.3 / 1.7)] if layered else order[:1] * (rng.random() < 0.3)
        rest = order[len(turned) :] if layered or not turned else []
        for qubit in turned:
            in_x[qubit] ^= True
        pairs = [("CX" if in_x[a] == in_x[b] else "CZ", a, b) for a, b in zip(rest[::2], rest[1::2], strict=False)]
        found += [("H", qubit) for qubit in turned] + sorted(pairs)
    return found, in_x


def stim_text(gates: list[tuple], in_x: list[bool], flips: list[float] | None = None) -> str:
    lines = [f"X_ERROR({p}) {q}" for q, p in enumerate(flips or [0.25] * len(in_x))]
    lines += [" ".join(map(str, gate)) for gate in gates]
    return "\n".join(lines + [f"M{'X' * x} {q}" for q, x in enumerate(in_x)]) + "\n"


def qasm_text(qubits: int, gates: list[tuple], measured: bool = True) -> str:
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', f"qreg q[{qubits}];", f"creg c[{qubits}];"]
    lines += [f"{name.lower()} {','.join(f'q[{k}]' for k in on)};" for name, *on in gates]
    return "\n".join(lines + ["measure q -> c;"] * measured) + "\n"


def ripple_adder(bits: int) -> list[tuple]:
    """Cuccaro's adder on a carry, interleaved pairs of bits, and a carry out."""
    up = [g for c in range(0, 2 * bits, 2) for g in (("cx", c + 2, c + 1), ("cx", c + 2, c), ("ccx", c, c + 1, c + 2))]
    down = [
        g for c in range(2 * bits - 2, -1, -2) for g in (("ccx", c, c + 1, c + 2), ("cx", c + 2, c), ("cx", c, c + 1))
    ]
    return [*up, ("cx", 2 * bits, 2 * bits + 1), *down]


def adder_text(qubits: int) -> str:
    return qasm_text(qubits // 2 * 2, ripple_adder(qubits // 2 - 1))


def multiplier_text(bits: int, repeats: int = 1) -> str:
    """A product of two polynomials over GF(2), modulo x^bits - 1."""
    gates = [("ccx", j, bits + k, 2 * bits + (j + k) % bits) for j in range(bits) for k in range(bits)]
    return qasm_text(3 * bits, gates * repeats, measured=False)


def symmetric_clifford(gates: int, qubits: int = 1000) -> str:
    """Random Clifford gates on pure, biased and maximally mixed qubits, many of which need a symmetry."""
    rng, found = random.Random(0), []
    kinds = [rng.choice(["mixed", "mixed", "0", "mixed:1/10"]) for _ in range(qubits)]
    groups = [[q for q in range(qubits) if (kinds[q] == "mixed") == wanted] for wanted in (True, False)]
    for _ in range(gates):
        group = rng.choice(groups)
        name = rng.choice(["h", "s", "cx", "cz"] if group is groups[0] else ["s", "cx", "cz"])
        found.append({"name": name, "targets": rng.sample(group, len(name))})
    return json.dumps(
        {"format": "concordant-circuit", "version": 1, "dims": [2] * qubits, "initial": kinds, "gates": found}
    )


def cleaned_adder(bits: int) -> cc.Circuit:
    """Carries computed as ab + (a + b)c and uncomputed as ab + ac + bc. Then each is used as a clean ancilla."""
    a, b, c, probe = 0, bits, 2 * bits, 3 * bits + 1
    circuit = cc.Circuit(probe + 2, {f"0-{c - 1}": "mixed:1/4", probe: "+"})
    for k in range(bits):
        circuit.add("ccx", a + k, b + k, c + k + 1).add("cx", a + k, b + k).add("ccx", b + k, c + k, c + k + 1)
    for k in reversed(range(bits)):
        circuit.add("cx", a + k, b + k)
        for x, y in ((a, c), (b, c), (a, b)):
            circuit.add("ccx", x + k, y + k, c + k + 1)
        circuit.add("cx", a + k, b + k).add("cx", c + k, b + k)
    for k in range(bits, 0, -1):
        # This would entangle the two probes if the carry could be 1.
        circuit.add("ccx", c + k, probe, probe + 1)
    return circuit

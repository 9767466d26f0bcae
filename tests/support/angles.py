"""Seeded random circuits whose numbers are too long to multiply out, or need a root."""

from tests.support.circuits import BELL, SURD, gate, native

STATES = ["0", "+", "mixed", "mixed", "mixed:1/3", "mixed:1/4"]


def angle(rng):
    return rng.choice([f"{rng.uniform(-3, 3):.{rng.randint(2, 12)}f}"] * 4 + ["pi/5", "3*pi/16", "pi/7", "pi/2"])


def turn(rng, qubit):
    name = rng.choice(["u3", "u3", "u3", "rx", "ry", "rz", "h", "t"])
    return gate(name, qubit, params=[angle(rng) for _ in range({"u3": 3, "h": 0, "t": 0}.get(name, 1))])


def undone(gates):
    """The inverse, with each u3 as three rotations."""
    found = []
    for each in reversed(gates):
        name, back = each["name"], [f"-({x})" for x in each["params"]]
        if name == "u3":
            found += [gate(n, *each["targets"], params=[back[k]]) for n, k in (("rz", 1), ("ry", 0), ("rz", 2))]
        else:
            found.append(gate("tdg" if name == "t" else name, *each["targets"], params=back))
    return found


def joint(rng, count):
    name = rng.choice(["cx", "cx", "cz", "swap", "swap", "cp", "rzz", "ccx", "cswap", "matrix", "wide"])
    if name == "matrix":
        return {"matrix": rng.choice([SURD, BELL]), "targets": rng.sample(range(count), 2)}
    if name == "wide" or (count < 3 and name in ("ccx", "cswap")):
        target, *controls = rng.sample(range(count), count)
        return turn(rng, target) | {"controls": controls}
    made = gate(name, *rng.sample(range(count), 3 if name in ("ccx", "cswap") else 2))
    return made | {"params": [angle(rng)]} if name in ("cp", "rzz") else made


def layered(rng):
    """Layers of rotations on most qubits, some of them undone again, between gates on several."""
    count, gates = rng.randint(2, 6), []
    for _ in range(rng.randint(1, 3)):
        for qubit in range(count):
            turns = [turn(rng, qubit) for _ in range(rng.choice([0, 0, 1, 2, 5, 12]))]
            gates += turns + undone(turns) * (rng.random() < 0.3)
        gates += [joint(rng, count) for _ in range(rng.randint(1, 2))]
    return native([2] * count, rng.choices(STATES, k=count), gates)


def rooted(rng):
    """A correlated pair whose bases turn by half an angle, or by an irrational one, and then by any."""
    start = [gate("h", 0), gate("cx", 0, 1)]
    gates = list(rng.choice([start, start, [{"matrix": SURD, "targets": [0, 1]}]]))
    for _ in range(rng.randint(1, 3)):
        qubits = rng.sample(range(3), 2)
        phase = gate(rng.choice(["cp", "rzz", "crz"]), *rng.sample(range(2), 2), params=[angle(rng)])
        gates += rng.choice([[phase], [phase], [turn(rng, q) for q in qubits], [gate("swap", *qubits)]])
    initial = [rng.choice(["0", "mixed:1/4"]), "mixed", rng.choice(STATES)]
    return native([2, 2, 2], initial, [*gates, joint(rng, 3)][: len(gates) + rng.randrange(2)])


def measured(rng):
    """Rotations with measurements, resets and damping between them."""
    count, gates = rng.randint(1, 3), []
    for _ in range(rng.randint(2, 5)):
        qubit = rng.randrange(count)
        gates += [turn(rng, qubit) for _ in range(rng.choice([1, 1, 2, 6]))]
        noise = gate(rng.choice(["amplitude_damp", "phase_damp", "bit_flip", "depolarize"]), qubit, params=["1/5"])
        choices = [gate("measure", qubit, bit=0), gate("reset", qubit), noise, noise]
        gates.append(rng.choice(choices + [joint(rng, count)] * 2 if count > 1 else choices))
    return native([2] * count, rng.choices(STATES, k=count), [*gates, gate("x", 0)], bits=[2])

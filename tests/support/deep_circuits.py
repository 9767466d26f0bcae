"""Seeded random circuits whose exact numbers grow long, or whose blocks close only nearly."""

import math
import random

from tests.support.circuits import channel, gate, native, state, toffoli

# Large enough for floating point to see what rounding costs.
TOLERANCE = 1e-3


def methods(program):
    return [way["method"] for way in program.report.carried_on]


def angle(rng):
    return f"{rng.uniform(-3, 3):.4f}"


def turn(rng, qubit):
    return gate(rng.choice(["rx", "ry", "rz"]), qubit, params=[angle(rng)])


def layers(count, depth, seed=0):
    rng, gates = random.Random(seed), []
    for layer in range(depth):
        gates += [gate(name, q, params=[f"{rng.uniform(-3, 3):.6f}"]) for q in range(count) for name in ("ry", "rz")]
        gates += [gate("cx", q, q + 1) for q in range(layer % 2, count - 1, 2)]
    return gates


def anything(rng, count, length, bits=2, noisy=True):
    """Unrelated angles among measurements, resets, channels and conditions."""
    dims, gates = [2] * count, []
    for _ in range(length):
        qubit, pair = rng.randrange(count), rng.sample(range(count), 2)
        kinds = {
            "turn": turn(rng, qubit),
            "pair": rng.choice([gate("cx", *pair), gate("swap", *pair), gate("crx", *pair, params=[angle(rng)])]),
            "measure": gate("measure", qubit, bit=rng.randrange(bits), basis=rng.choice("zzxy")),
            "reset": gate("reset", qubit, state=rng.choice(["0", state(rng, 2)])),
            "noise": channel(rng, dims),
        }
        gates.append(rng.choices(list(kinds.values()), [10, 8, 2, 1, 2 * noisy])[0])
        if rng.random() < 0.15:
            gates[-1] = {**gates[-1], "when": {str(rng.randrange(bits)): rng.randrange(2)}}
    measure = [{"qudit": q, "basis": rng.choice("xyzz")} for q in rng.sample(range(count), rng.randint(1, count))]
    measure += [{"bit": bit} for bit in range(bits)]
    return native(dims, [state(rng, 2) for _ in dims], [*gates, gate("x", 0)], measure=measure, bits=[2] * bits)


def tailed(rng):
    return anything(rng, rng.randint(2, 4), rng.randint(8, 20))


def _in_halves(rng, step, miss):
    """A T gate as two rounded angles, whose sum is off by `miss`."""
    whole, part = math.pi / 4 * (1 if step["name"] == "t" else -1), rng.uniform(0.1, 0.6)
    return [gate("rz", *step["targets"], params=[f"{value:.16e}"]) for value in (part, whole - part + miss)]


def rounded(rng):
    """Toffolis with rounded angles, which miss by a rounding, by a little less than the tolerance, or by more."""
    count, gates = rng.randint(3, 4), []
    for _ in range(rng.randint(1, 3)):
        steps = toffoli(*rng.sample(range(count), 3))
        chosen = rng.choice([k for k, step in enumerate(steps) if step["name"] in ("t", "tdg")])
        miss = TOLERANCE * rng.choice([0, 0.3, 1, 1.9, 2.1, 3, 10])
        steps[chosen : chosen + 1] = _in_halves(rng, steps[chosen], miss)
        gates += [*steps, gate(rng.choice(["x", "h", "sx", "s"]), rng.randrange(count))]
    initial = rng.choices(["0", "1", "mixed:1/3", "mixed:1/5", "+"], k=count)
    return native([2] * count, initial, gates, measure=[{"qudit": q, "basis": rng.choice("xyz")} for q in range(count)])


FAMILIES = {"tailed": tailed, "rounded": rounded}

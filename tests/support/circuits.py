"""Seeded random circuits in the native format, concordant or not."""

import json
from fractions import Fraction

import concordant_core as cc

# Equal, nearly equal and coinciding odds (1/2 * 1/3 = 1/6), with an irrational one.
BIASES = ["1/3", "1/3", "1/4", "1/7", "2/3", "3333/10000", "4999/10000", "1/2 - sqrt(2)/4"]
ROTATION = [[5, 0, 0, 0], [0, 3, -4, 0], [0, 4, 3, 0], [0, 0, 0, 5]]
BELL = [[1, 0, 1, 0], [0, 1, 0, 1], [0, 1, 0, -1], [1, 0, -1, 0]]
SURD = [["1-i", 1, 0, 1], [0, 1, "1-i", -1], [0, 1, "-1+i", -1], ["1-i", -1, 0, -1]]


def native(dims, initial=None, gates=(), **more):
    states = {} if initial is None else {"initial": list(initial)}
    return {"format": "concordant-circuit", "version": 1, "dims": list(dims), **states, "gates": list(gates), **more}


def load(circuit, config=None):
    return cc.loads(json.dumps(circuit), config=config)


def gate(name, *targets, **more):
    return {"name": name, "targets": list(targets), **more}


def transpiled_phase(a, b, angle):
    """The gate `cp`, up to a global phase."""
    half, back = [f"({angle})/2"], [f"-({angle})/2"]
    return [
        gate("rz", a, params=half),
        gate("cx", a, b),
        gate("rz", b, params=back),
        gate("cx", a, b),
        gate("rz", b, params=half),
    ]


def toffoli(a, b, t):
    """The textbook Toffoli in Clifford+T."""
    steps = [("h", t), ("cx", b, t), ("tdg", t), ("cx", a, t), ("t", t), ("cx", b, t), ("tdg", t), ("cx", a, t)]
    steps += [("t", b), ("t", t), ("h", t), ("cx", a, b), ("t", a), ("tdg", b), ("cx", a, b)]
    return [gate(*step) for step in steps]


def state(rng, dimension):
    if dimension > 2:
        weights = [rng.choice([0, 1, 1, 2]) for _ in range(dimension - 1)] + [1]
        return rng.choice(
            ["mixed", "mixed", str(rng.randrange(dimension)), {"probs": [f"{w}/{sum(weights)}" for w in weights]}]
        )
    bias = rng.choice(BIASES)
    turned = {"probs": [f"1 - ({bias})", bias], "basis": rng.choice(["x", "y", [[3, 4], [-4, 3]]])}
    return rng.choice(
        ["0", "1", "+", "-i", "mixed", "mixed", "mixed", f"mixed:{bias}", f"mixed:{bias}", "mixed:1/3", turned]
    )


def _qubit_gate(rng, count, names):
    name = rng.choice(names)
    if name == "matrix":
        return {"matrix": rng.choice([ROTATION, ROTATION, BELL, SURD]), "targets": rng.sample(range(count), 2)}
    width = {"cx": 2, "cz": 2, "cy": 2, "ch": 2, "swap": 2, "cp": 2, "rzz": 2, "ccx": 3, "cswap": 3}.get(name, 1)
    made = gate(name, *rng.sample(range(count), width)) if width <= count else gate("h", 0)
    if name in ("rx", "ry", "rz", "cp", "rzz"):
        made["params"] = [rng.choice(["pi", "pi/2", "pi/3", "pi/2^40", "1/2", "-1/2"])]
    return made


def _with_controls(rng, dims, made, most):
    free = [q for q in range(len(dims)) if q not in made["targets"]]
    controls = rng.sample(free, rng.randint(0, min(most, len(free))))
    return {**made, "controls": controls, "control_values": [rng.randrange(dims[c]) for c in controls]}


def _finish(rng, dims, gates, bits=()):
    measure = [
        {"qudit": q, "basis": rng.choice("xyzz") if dims[q] == 2 else "z"}
        for q in rng.sample(range(len(dims)), rng.randint(1, len(dims)))
    ]
    more = {"bits": list(bits)} if bits else {}
    return native(
        dims, [state(rng, d) for d in dims], gates, measure=measure + [{"bit": b} for b in range(len(bits))], **more
    )


def _of(names, least=2, most=4, depth=8):
    def family(rng):
        count = rng.randint(least, most)
        return _finish(rng, [2] * count, [_qubit_gate(rng, count, names.split()) for _ in range(rng.randint(1, depth))])

    return family


def _qudit_gate(rng, dims):
    name = rng.choice(["sum", "sum", "shift", "clock", "fourier", "permutation"])
    targets = rng.sample(range(len(dims)), 2 if name == "sum" else 1)
    if name == "permutation":
        return _with_controls(
            rng, dims, {"permutation": rng.sample(range(dims[targets[0]]), dims[targets[0]]), "targets": targets}, 1
        )
    return _with_controls(rng, dims, gate(name, *targets), rng.random() < 0.25)


def qudits(rng):
    dims = rng.choice([[3, 3], [3, 3, 3], [2, 3], [2, 3, 2], [4, 2], [5, 5]])
    return _finish(rng, dims, [_qudit_gate(rng, dims) for _ in range(rng.randint(1, 5))])


def _formula(rng, count, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(["", "~"]) + f"q{rng.randrange(count)}"
    return "(" + rng.choice([" & ", " & ", " ^ ", " | "]).join(_formula(rng, count, depth - 1) for _ in range(2)) + ")"


def wide(rng):
    dims, gates = [2] * 6, []
    for _ in range(rng.randint(1, 4)):
        oracle = {"name": "phase_oracle", "function": _formula(rng, 6, 3)}
        controlled = _with_controls(rng, dims, _qubit_gate(rng, 6, ["x", "z", "z", "h", "swap"]), 5)
        gates.append(rng.choice([oracle, controlled, controlled, gate("h", rng.randrange(6))]))
    return _finish(rng, dims, gates)


def transpiled(rng):
    count = rng.randint(3, 5)
    pieces = [toffoli(*rng.sample(range(count), 3)) for _ in range(rng.randint(1, 2))]
    gates = [g for piece in pieces for g in [*piece, _qubit_gate(rng, count, ["x", "cx", "h"])]]
    circuit = _finish(rng, [2] * count, gates[: rng.choice([len(gates), rng.randint(5, len(gates))])])
    return circuit | {"initial": [rng.choice(["0", "1", "mixed", "mixed:1/3", "mixed:1/5"]) for _ in range(count)]}


def dynamic(rng):
    dims = rng.choice([[2, 2], [2, 2, 2], [2, 2, 2], [2, 3]])
    gates = []
    for _ in range(rng.randint(2, 9)):
        qudit = rng.randrange(len(dims))
        bit = rng.choice([b for b, d in enumerate(dims) if d == dims[qudit]])
        measure = gate("measure", qudit, bit=bit, basis=rng.choice("zzzxy") if dims[qudit] == 2 else "z")
        reset = gate("reset", qudit, state=rng.choice(["0", state(rng, dims[qudit])]))
        plain = (
            _qudit_gate(rng, dims)
            if 3 in dims
            else _qubit_gate(rng, len(dims), ["h", "h", "x", "cx", "cx", "cz", "t", "s"])
        )
        gates.append(rng.choice([measure, measure, reset, plain, plain, plain]))
        if rng.random() < 0.25:
            gates[-1] = {
                **gates[-1],
                "when": {str(b): rng.randrange(dims[b]) for b in rng.sample(range(len(dims)), rng.randint(1, 2))},
            }
    return _finish(rng, dims, [*gates, gate("shift", 0)], dims)


def rotations(rng):
    """Unrelated angles, which make windows postpone their gates, among classical controls and the odd measurement."""
    count, gates = rng.randint(2, 5), []
    for _ in range(rng.randint(4, 14)):
        made = _qubit_gate(rng, count, ["ry", "rx", "rz", "cp", "cp", "cx", "cx", "cz", "ch", "h", "ccx"])
        if "params" in made:
            made["params"] = [rng.choice(["0.3", "0.71", "-1.9", "pi/5", "pi/16"])]
        gates.append(rng.choices([made, gate("measure", rng.randrange(count), bit=0), gate("reset", 0)], [30, 2, 1])[0])
        if rng.random() < 0.06:
            gates[-1] = {**gates[-1], "when": {"0": rng.randrange(2)}}
    circuit = _finish(rng, [2] * count, [*gates, gate("x", 0)], [2])
    return circuit | {"initial": [rng.choice(["0", "+", "mixed:1/3", "mixed:1/5", "mixed:1/4"]) for _ in range(count)]}


def steered(rng):
    """Reversible logic on four thermal qubits, which turn a fifth between its steps."""
    gates = []
    for _ in range(rng.randint(2, 6)):
        controls = rng.sample(range(4), rng.choice([1, 1, 2, 4]))
        turn = gate(rng.choice(["h", "s", "sx", "x"]), 4, controls=controls)
        gates += [_qubit_gate(rng, 4, ["x", "cx", "cx", "ccx"]), rng.choice([turn, turn, gate("cz", 4, controls[0])])]
    circuit = _finish(rng, [2] * 5, gates)
    return circuit | {"initial": [*rng.choices(["mixed:1/3", "mixed:1/5", "mixed", "0"], k=4), state(rng, 2)]}


def _spelled_out(rng, made):
    """A gate as it is, or as a transpiler might write it."""
    name, targets = made["name"], made["targets"]
    if rng.random() < 0.6 or name not in ("ccx", "cp", "swap", "h"):
        return [made]
    if name == "ccx":
        return toffoli(*targets)
    if name == "h":
        return [gate("s", *targets), gate("sx", *targets), gate("s", *targets)]
    a, b = rng.sample(targets, 2)
    if name == "swap":
        return [gate("cx", a, b), gate("cx", b, a), gate("cx", a, b)]
    return transpiled_phase(a, b, made["params"][0])


def unseen(rng):
    """Superposed inputs and reversible logic, with the odd gate after it that lets coherence show."""
    count = rng.randint(3, 5)
    gates = [_qubit_gate(rng, count, ["h", "h", "ry", "ch"]) for _ in range(rng.randint(1, 4))]
    for _ in range(rng.randint(2, 6)):
        qubit = rng.randrange(count)
        odd = [_qubit_gate(rng, count, ["h", "h", "ch", "sx"]), gate("measure", qubit, bit=0), gate("reset", qubit)]
        made = (
            _qubit_gate(rng, count, ["cx", "cx", "ccx", "cp", "t", "swap", "cz"])
            if rng.random() < 0.8
            else rng.choice(odd)
        )
        when = {"when": {"0": 1}} if rng.random() < 0.08 else {}
        gates += [piece | when for piece in _spelled_out(rng, made)]
    circuit = _finish(rng, [2] * count, [*gates, gate("x", 0)], [2])
    for item in circuit["measure"][:-1]:
        item["basis"] = rng.choice("zzzzzzzx")
    return circuit


def fourier(rng):
    """An adder in the Fourier basis, whose controls are sometimes coherent, and which sometimes has a wrong gate."""
    size, controls = rng.randint(2, 3), rng.randint(1, 2)
    transform = []
    for j in reversed(range(size)):
        transform += [gate("h", j), *(gate("cp", j, k, params=[f"pi/{2 ** (j - k)}"]) for k in reversed(range(j)))]
    swaps = [gate("swap", 0, size - 1)] * rng.randrange(2)
    place = [size - 1, *range(1, size - 1), 0] if swaps else range(size)
    adding = [
        gate("cp", size + k, place[j], params=[f"pi/{2 ** (j - k)}"]) for k in range(controls) for j in range(k, size)
    ]
    inverse = [g | {"params": ["-" + g["params"][0]]} if "params" in g else g for g in reversed(transform)]
    gates = [*transform, *swaps, *adding, *swaps, *inverse]
    if rng.random() < 0.5:
        wrong = _qubit_gate(rng, size + controls, ["cp", "cx", "ccx", "t", "x", "h", "cz", "rzz"])
        turn = gate(rng.choice(["rx", "ry"]), 0, params=[rng.choice(["pi/2", "0.3"])], controls=[size])
        where = rng.randrange(len(gates))
        gates[where : where + rng.randrange(2)] = rng.choice([[wrong], [wrong], [turn], [turn, turn], []])
    circuit = _finish(rng, [2] * (size + controls), [piece for g in gates for piece in _spelled_out(rng, g)])
    states = ["mixed:1/3", "mixed:1/4", "mixed:1/4", "mixed:1/5", "mixed", "1"] * 2 + ["+"]
    return circuit | {"initial": rng.choices(states, k=size + controls)}


def channel(rng, dims):
    rate = rng.choice(["1/10", "1/10", "9/25", "1/2", "3/4", "1", "0"])
    targets = rng.sample(range(len(dims)), rng.choice([1, 1, 1, 2]))
    if len(targets) > 1 and {dims[t] for t in targets} == {2} and rng.random() < 0.4:
        strings = rng.sample(["XX", "ZI", "YZ", "IX", "ZZ"], rng.randint(1, 2))
        return {"paulis": dict.fromkeys(strings, rng.choice(["1/2", "1/5"])), "targets": targets}
    if len(targets) > 1 or dims[targets[0]] > 2:
        return gate("depolarize", *targets, params=[rng.choice([rate, "15/16", "8/9"])])
    return rng.choice(
        [
            gate(rng.choice(["bit_flip", "phase_flip", "depolarize", "phase_damp"]), *targets, params=[rate]),
            gate(rng.choice(["bit_flip", "phase_flip", "depolarize", "phase_damp"]), *targets, params=[rate]),
            gate("amplitude_damp", *targets, params=[rate, *rng.choice([[], ["1/4"], ["1/2"]])]),
            gate("pauli_channel", *targets, params=rng.choices(["0", "1/4", "1/10"], k=3)),
            {"kraus": [[[1, 0], [0, 1]], [[1, 1], [1, -1]]], "weights": ["1/2", "1/4"], "targets": targets},
        ]
    )


def _with_noise(family):
    """A family's circuits, cut short, with channels among their gates."""

    def noisy(rng):
        circuit = family(rng)
        gates = circuit["gates"] = circuit["gates"][-8:]
        for _ in range(rng.randint(1, 3)):
            made = channel(rng, circuit["dims"])
            if "bits" in circuit and rng.random() < 0.3:
                made["when"] = {"0": rng.randrange(2)}
            gates.insert(rng.randrange(len(gates)), made)
        return circuit

    return noisy


def promised(rng):
    """Gates L D B L', with the promise broken in half the circuits by a nudge to one input."""
    dims = rng.choice([[2, 2], [2, 2, 2], [2, 2, 2], [2, 3], [3, 2, 2]])
    size = 3 if dims == [2, 2, 2] and rng.random() < 0.2 else 2
    circuit = json.loads(
        cc.generate(dims, depth=rng.randint(1, 3), gate_size=size, degeneracy=0.8, seed=rng.getrandbits(32))
    )
    if rng.random() < 0.5:
        probs = rng.choice(circuit["initial"])["probs"]
        nudge = Fraction(probs[0]) / rng.choice([2, 1000])
        probs[:2] = str(Fraction(probs[0]) - nudge), str(Fraction(probs[1]) + nudge)
    return circuit


FAMILIES = {
    "clifford": _of("h h s x cx cx cz cy swap sx"),
    "reversible": _of("x cx cx ccx ccx cswap h matrix", 3, 5),
    "algebraic": _of("h t cx ch matrix matrix", 2, 3, 4),
    "angles": _of("h rx ry rz cp rzz cx cz", 2, 3, 5),
    "qudits": qudits,
    "wide": wide,
    "transpiled": transpiled,
    "dynamic": dynamic,
    "rotations": rotations,
    "steered": steered,
    "promised": promised,
    "unseen": unseen,
    "fourier": fourier,
}
FAMILIES |= {
    f"noisy_{name}": _with_noise(FAMILIES[name]) for name in ("clifford", "reversible", "qudits", "dynamic", "unseen")
}

"""Reversible circuits, and the ways in which compilers write their Toffolis."""

import re
from dataclasses import replace
from math import pi

from .sketches import Op, Sketch, moved, op, undone

STYLES = ("plain", "t", "relative", "measured")


def toffoli(a, b, c):
    words = "h c,x bc,tdg c,x ac,t c,x bc,tdg c,x ac,t b,t c,h c,x ab,t a,tdg b,x ab"
    return _spelt(words, a, b, c)


def relative_toffoli(a, b, c):
    return _spelt("h c,t c,x bc,tdg c,x ac,t c,x bc,tdg c,h c", a, b, c)


def margolus(a, b, c):
    half = [op("ry", c, text="pi/4"), op("x", b, c), op("ry", c, text="pi/4")]
    return [*half, op("x", a, c), *undone(half)]


def four_t_and(a, b, c):
    """It is right only on a target that is 0."""
    return _spelt("h c,t c,x ac,x bc,x ca,x cb,tdg a,tdg b,t c,x ca,x cb,h c,s c", a, b, c)


def _spelt(words, a, b, c):
    wires = {"a": a, "b": b, "c": c}
    return [op(name, *map(wires.get, on)) for name, on in map(str.split, words.split(","))]


def logic(rng, wires, depth, count):
    """Gates as tuples of qubits, and blocks `[a, b, inner]` in which the next ancilla, `-1 - level`, holds an AND."""

    def some(free, held, level, count):
        found = []
        for _ in range(count):
            if level < depth and rng.random() < 0.5:
                a, b = rng.sample([*free, *held], 2)
                if rest := [k for k in free if k not in (a, b)]:
                    inner = some(rest, [*{*held, a, b}, -1 - level], level + 1, rng.randrange(2))
                    found.append([a, b, [(-1 - level, rng.choice(rest)), *inner]])
            else:
                target = rng.choice(free)
                others = [k for k in (*free, *held) if k != target]
                found.append((*rng.sample(others, rng.choice([0, 1, 1, 2, 2])), target))
        return found

    return some(list(wires), [], 0, count)


def written(rng, steps, ancillas, styles, level=0, first_bit=0):
    """The gates, with each AND in one of the styles. `plain` and `hmr` use only what kickmix has."""
    ops = []
    for step in steps:
        style = rng.choice(styles)
        qubits = [ancillas[-1 - k] if k < 0 else k for k in (step if isinstance(step, tuple) else step[:2])]
        if isinstance(step, tuple):
            ops += toffoli(*qubits) if len(step) == 3 and style not in ("plain", "hmr") else [op("x", *qubits)]
            continue
        (a, b), c = qubits, ancillas[level]
        used = first_bit + sum(bool(each.bit) for each in ops)
        makers = {"t": [toffoli], "relative": [relative_toffoli, margolus, four_t_and], "measured": [four_t_and]}
        make = rng.choice(makers[style])(a, b, c) if style in makers else [op("x", a, b, c)]
        ops += make + written(rng, step[2], ancillas, styles, level + 1, used + 1)
        if style in ("measured", "hmr") and used < 3:
            when = ((bit := f"m{used}", 1),)
            clear = rng.choice([op("x", c, when=when), op("reset", c)])
            ops += [op("hmr", c, bit=bit)] if style == "hmr" else [op("h", c), op("measure", c, bit=bit), clear]
            ops.append(op("z", a, b, when=when))
        else:
            ops += undone(make)
    return ops


def transpiled(rng, sketch):
    """Each stretch of gates as Qiskit writes it, in Euler angles and one kind of gate on two qubits."""
    pair, level, ops, stretch = rng.choice(["cx", "cz", "ecr"]), rng.randrange(3), [], []
    for each in [*sketch.ops, None]:
        if each and each.is_plain_gate():
            stretch.append(each)
            continue
        ops += (_by_qiskit(stretch, len(sketch.dims), pair, level) if stretch else []) + [each] * bool(each)
        stretch = []
    return replace(sketch, ops=ops, form=rng.choice(["qasm", "qasm", "defined"]))


def _by_qiskit(ops, width, pair, level):
    from qiskit import QuantumCircuit, qasm2, transpile
    from qiskit.circuit.library import get_standard_gate_name_mapping

    circuit, gates = QuantumCircuit(width), get_standard_gate_name_mapping()
    for each in ops:
        gate = gates[each.name].base_class(*([eval(each.text, {"pi": pi})] if each.text else []))
        state = sum(value << place for place, (_, value) in enumerate(each.controls))
        gate = gate.control(len(each.controls), ctrl_state=state, annotated=False) if each.controls else gate
        circuit.append(gate, each.qudits())
    options = {"optimization_level": level, "seed_transpiler": 1, "routing_method": "none"}
    done = transpile(circuit, basis_gates=[pair, "rz", "sx", "x"], qubits_initially_zero=False, **options)
    found = []
    for name, angle, on in re.findall(r"^(\w+)(?:\((.*)\))? (q\[.*);", qasm2.dumps(done), re.MULTILINE):
        qubits = tuple(map(int, re.findall(r"\d+", on)))
        if name == "ecr":
            found += [op("s", qubits[0]), op("sx", qubits[1]), op("x", *qubits), op("x", qubits[0])]
        elif name != "qreg":
            found.append(op(name[1], *qubits) if len(qubits) == 2 else Op(name, qubits, angle))
    return found


def frame(rng):
    """Two registers of inputs, and one of ancillas."""
    sizes = {"a": rng.randint(2, 3), "b": rng.randint(1, 2), "w": rng.randint(1, 2)}
    return Sketch(
        {name: [2] * size for name, size in sizes.items()},
        starts=dict.fromkeys(range(sizes["a"] + sizes["b"]), "mixed"),
        form=rng.choice(["calls", "qasm", "defined"]),
    )


def reversible(rng):
    sketch = frame(rng)
    inputs, ancillas = list(sketch.starts), sketch.wires["w"]
    ops = written(rng, logic(rng, inputs, len(ancillas), rng.randint(1, 4)), ancillas, rng.sample(STYLES, 2))
    for _ in range(rng.choice([0, 0, 1, 2])):
        # These leave phases that a question has to ask for.
        extra = rng.choice([relative_toffoli(*rng.sample(inputs, 3)), [op("t", *rng.sample(inputs, 2))]])
        ops = rng.choice([ops + extra, extra + ops])
    if len(ops) < 60 and not any(each.bit for each in ops) and rng.random() < 0.3:
        # What was worked out for the first time is used again, on other qubits.
        places = rng.sample(inputs, len(inputs)) + ancillas
        ops += [moved(each, places.__getitem__) for each in ops]
    sketch = replace(sketch, ops=ops)
    return transpiled(rng, sketch) if rng.random() < 0.4 else sketch

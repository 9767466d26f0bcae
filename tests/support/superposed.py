"""Circuits that pass through superpositions which no Toffoli makes, and mostly come back to basis states."""

from dataclasses import replace

from .decomposed import frame, toffoli, transpiled
from .sketches import CHANNELS, LONG, Op, Sketch, op, undone


def transform(wires):
    """The Fourier transform without its swaps. Wire k then turns by `pi / 2**k` for each unit of the number."""
    ops = []
    for k in reversed(range(len(wires))):
        ops += [op("h", wires[k]), *(op("p", wires[j], wires[k], text=f"pi/{2 ** (k - j)}") for j in range(k))]
    return ops


def in_cx(ops):
    """Each phase under one control, written with two CX."""
    found = []
    for each in ops:
        if each.name == "p" and [value for _, value in each.controls] == [1]:
            (a, b), half = each.qudits(), f"({each.text})/2.0"
            found += [op("p", a, text=half), op("x", a, b), op("p", b, text=f"-{half}"), op("x", a, b)]
            each = op("p", b, text=half)
        found.append(each)
    return found


def fourier_adder(rng):
    """It adds multiples of products of the bits of `a`."""
    size = rng.randint(2, 5)
    sketch = Sketch(
        {"a": [2] * rng.randint(1, min(4, 7 - size)), "b": [2] * size}, form=rng.choice(["calls", "qasm", "defined"])
    )
    (a, b), middle = sketch.wires.values(), []
    terms = [([wire], 2**k) for k, wire in enumerate(a)] * (rng.random() < 0.7)
    terms += [(rng.sample(a, rng.randint(0, len(a))), rng.randrange(1, 2**size)) for _ in range(rng.randint(0, 2))]
    for controls, amount in terms:
        turns = ((wire, amount % 2 ** (k + 1), 2**k) for k, wire in enumerate(b))
        middle += [op("p", *controls, wire, text=f"{top}*pi/{bottom}") for wire, top, bottom in turns if top]
    rng.shuffle(middle)
    ops = transform(b) + middle + undone(transform(b))
    inputs = a + b if rng.random() < 0.8 else a
    sketch = replace(sketch, ops=in_cx(ops) if rng.random() < 0.3 else ops, starts=dict.fromkeys(inputs, "mixed"))
    return transpiled(rng, sketch) if rng.random() < 0.25 and len(sketch.dims) < 7 else sketch


def controlled(rng, name, wires, most, text=""):
    target, *others = rng.sample(wires, rng.randint(1, min(most + 1, len(wires))))
    return Op(name, (target,), text, tuple((k, int(rng.random() < 0.8)) for k in others))


def any_phase(rng, wires):
    if len(wires) > 2 and rng.random() < 0.15:
        return Op("oracle", tuple(rng.sample(wires, 3)), rng.choice(["{0} & {1} ^ {2}", "{0} & ({1} | ~{2})"]))
    return controlled(rng, "p", wires, 4, rng.choice(["pi", "pi", "pi/2", "pi/4", "-pi/8", "pi/3", "1", LONG]))


def any_gate(rng, wires):
    name = rng.choice(["h", "h", "x", "x", "z", "s", "t", "sx", "y", "ry", "rz"])
    text = rng.choice(["pi/2", "pi/4", "pi/3"]) * name.startswith("r")
    return controlled(rng, name, wires, 2 if name in "xz" else int(rng.random() < 0.3), text)


def _steering(rng, wires):
    """Some qubits leave Z and control others. What they gather on the way is a sign, or is taken away again."""
    own = rng.sample(wires, rng.randint(1, 2))
    others = [k for k in wires if k not in own]
    enter = [op(name, k) for k in own for name in rng.choice([["h"], ["h"], ["sx"], ["h", "t"], ["h", "s"]])]
    spread = []
    for _ in range(rng.randint(1, 4)):
        gate = controlled(rng, "x", wires if rng.random() < 0.3 else others, 1)
        steerer = [(k, rng.choice([0, 1, 1])) for k in own if k not in gate.qudits()][:1]
        gate = gate._replace(controls=(*gate.controls, *steerer))
        spread += toffoli(*gate.qudits()) if len(gate.controls) == 2 and rng.random() < 0.3 else [gate]
    phases = [any_phase(rng, wires) for _ in range(rng.randint(0, 4))]
    back = undone(rng.sample(phases, len(phases)))
    back = in_cx(back) if rng.random() < 0.3 else back
    sign = [op("z", *rng.sample(others, rng.randint(0, min(3, len(others)))), rng.choice(own))]
    inner = rng.choice([[], [], [controlled(rng, "z", wires, 2)], [op("s", own[0])] * 2])
    return enter + spread + phases + inner + back + undone(spread) + sign * rng.randrange(2) + undone(enter)


def _measuring(rng, wires, spare, bit):
    """A gadget that measures a superposed ancilla, and mends what that does."""
    (a, b, c), when = rng.sample(wires, 3), ((bit, 1),)
    read, clear = op("measure", spare, bit=bit), rng.choice([op("reset", spare), op("x", spare, when=when)])
    h, uneven = op("h", spare), op("ry", spare, text="pi/3")
    coin = rng.choice(
        [[h], [uneven], [op("ry", a, spare, text="pi/3"), h], [op("h", a, spare)], [uneven, op("z", a, spare)]]
    )
    guarded = [any_gate(rng, wires)._replace(when=when) for _ in range(2)]
    moved = [op("x", a, spare), op("h", a), op("measure", a, bit=bit), op("z", spare, when=when), op("reset", a)]
    return rng.choice(
        [
            [h, op("t", spare), op("x", a, spare), read, op("s", a, when=when), clear, op("tdg", a)],
            [*moved, Op("swap", (a, spare))],
            [*coin, read, *guarded, *undone(guarded), clear],
            [*coin, read, clear],
            [op("h", a), op("x", a, spare), read, clear, op("h", a)],
            [op("h", a), op("x", a, b, spare), read, op("x", spare, when=when), op("h", a)],
            [h, read, op("misread", spare, text=rng.choice(["1/4", "1"]), bit=bit), op("x", spare, when=when)],
            [h, read, op("store", spare, bit=f"{bit}b", when=when), op("x", spare, when=((f"{bit}b", 1),))],
            [*coin, op("reset", spare)],
            [h, op("x", spare, a), op("z", spare, b, c), read, op("z", b, c, when=when), op("x", a, when=when), clear],
            [op("x", a, b, spare), op("measure", spare, text="y", bit=bit), op("reset", spare)],
            [
                op("x", a, b, spare),
                op("measure", spare, text="x", bit=bit),
                op("z", a, b, when=when),
                op("reset", spare),
            ],
            [h, read, clear, op("x", a, spare), op("measure", spare, bit=f"{bit}b", when=when), op("x", a, spare)],
        ]
    )


def steered(rng):
    sketch = frame(rng)
    wires = list(range(len(sketch.dims)))
    ops = [each for _ in range(rng.randint(1, 2)) for each in _steering(rng, wires)]
    return _started_otherwise(rng, replace(sketch, ops=ops))


def measured(rng):
    """Measurements, resets and noise, often while other qubits are superposed."""
    sketch = frame(rng)
    *wires, spare = range(len(sketch.dims))
    ops = _steering(rng, wires) if rng.random() < 0.5 else _there_and_back(rng, wires)
    for number in range(rng.choice([1, 1, 2])):
        place = rng.choice([0, len(ops), rng.randint(0, len(ops))])
        while place < len(ops) and (spare in ops[place].qudits() or ops[place].when):
            place += 1
        ops[place:place] = _measuring(rng, wires, spare, f"m{number}")
    if rng.random() < 0.2:
        ops.insert(rng.randint(0, len(ops)), op(rng.choice(CHANNELS), rng.choice([*wires, spare]), text="1/4"))
    ops += [op("measure", k, bit=f"r{k}") for k in rng.sample(wires, rng.choice([0, 0, 1]))]
    return replace(sketch, ops=ops)


def _there_and_back(rng, wires):
    there = [any_gate(rng, wires) for _ in range(rng.randint(1, 6))]
    return there + [controlled(rng, rng.choice("xz"), wires, 1)] * rng.randrange(2) + undone(there)


def _started_otherwise(rng, sketch):
    starts = dict(sketch.starts)
    if rng.random() < 0.35:
        starts[sketch.wires["w"][0]] = rng.choice(["+", "-", "1", "mixed in x", "mixed in y"])
    return replace(sketch, starts=starts)


def cancelling(rng):
    """Rounded phases on products, taken away again on parities. No one node's angles come to a simple one."""
    sketch = frame(rng)
    inputs = list(sketch.starts)
    phases = [op("p", *rng.sample(inputs, rng.randint(2, 3)), text=LONG) for _ in range(rng.randint(1, 3))]
    back = replace(sketch, ops=in_cx(undone(phases)))
    back = transpiled(rng, back) if any(len(each.controls) > 1 for each in phases) else back
    return replace(sketch, ops=phases + toffoli(*inputs[:3]) * 2 * rng.randrange(2) + back.ops)


def dense_block(rng):
    sketch = frame(rng)
    wires = rng.sample(range(len(sketch.dims)), 4)
    sketch = _started_otherwise(rng, replace(sketch, ops=_there_and_back(rng, wires) + _there_and_back(rng, wires)))
    return transpiled(rng, sketch) if rng.random() < 0.25 else sketch


def any_qudit_gate(rng, dims, names):
    name, (a, b, c) = rng.choice(names), rng.sample(range(len(dims)), 3)
    controls = ((c, rng.randrange(dims[c])),) * (rng.random() < 0.4)
    return Op(name, (a, b) if name == "sum" and dims[a] == dims[b] else (a,), controls=controls)._replace(
        name="shift" if name == "sum" and dims[a] != dims[b] else name
    )


def qudits(rng):
    size = rng.choice([3, 3, 4, 5])
    sketch = Sketch({"a": [size, rng.choice([2, 3])], "b": [size], "w": [rng.choice([2, size])]})
    dims, ops = sketch.dims, []
    for _ in range(rng.randint(1, 3)):
        target, control = rng.sample(range(4), 2)
        there = [any_qudit_gate(rng, dims, ["fourier", "sum", "shift", "clock"]) for _ in range(rng.randint(1, 3))]
        turn = Op("clock", (target,), controls=((control, rng.randrange(dims[control])),))
        plain = [any_qudit_gate(rng, dims, ["sum", "shift", "clock"])]
        adding = [op("fourier", target), turn, *undone([op("fourier", target)])]
        ops += rng.choice([there + undone(there, dims), adding, adding, plain])
    if dims[3] == size and rng.random() < 0.4:
        mends = [op("clock", 0, when=(("m0", k),)) for k in range(size) for _ in range(size - k)]
        ops = [Op("sum", (0, 3)), op("fourier", 3), op("measure", 3, bit="m0"), op("reset", 3), *mends, *ops]
    return replace(sketch, ops=ops, starts=dict.fromkeys(range(3), "mixed"))

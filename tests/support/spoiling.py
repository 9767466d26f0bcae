"""One gate of a sketch changed, dropped, added or moved. The result may still be right."""

from dataclasses import replace

from .sketches import BRANCHING, Op, op

# Exact ones, and then rounded ones on either side of each tolerance that the trials use.
_TINY = ["pi/4096", "1.0/1024", *(f"1.2345678901234567e-{k}" for k in (3, 5, 7, 7, 8, 11, 12))]
_INSTEAD = {"t": "tdg", "tdg": "t", "s": "sdg", "sdg": "z", "x": "y", "z": "s", "h": "sx", "sx": "sxdg", "rz": "rx"}
_INSTEAD |= {"shift": "clock", "clock": "shift", "fourier": "shift", "hmr": "measure"}


def spoilt(rng, sketch):
    ops, dims = list(sketch.ops), sketch.dims
    place, kind = rng.randrange(len(ops) or 1), rng.choice(["drop", "move", "add", "add", "change", "change"])
    if kind == "add" or not ops:
        ops.insert(rng.choice([0, len(ops), place, place]), _stray(rng, dims))
    elif kind == "drop":
        del ops[place]
    elif kind == "move":
        ops.insert(max(place + rng.choice([-3, -1, 1, 2, 5]), 0), ops.pop(place))
    else:
        ops[place] = _changed(rng, ops[place], dims)
    return replace(sketch, ops=ops)


def nudged(rng, sketch):
    """With rotations that a loose tolerance forgives, and that the bound must then cover."""
    ops = list(sketch.ops)
    for _ in range(rng.randint(1, 4)):
        qubits, angle = rng.sample(range(len(sketch.dims)), rng.randint(1, 2)), rng.choice(_TINY[4:8])
        ops.insert(rng.randint(0, len(ops)), op(rng.choice(["rx", "ry", "p"]), *qubits, text=angle))
    return replace(sketch, ops=ops)


def _stray(rng, dims):
    a, b, *others = rng.sample(range(len(dims)), len(dims))
    rare = tuple((k, rng.randrange(dims[k])) for k in (b, *others))
    if set(dims) != {2}:
        return Op(rng.choice(["clock", "shift", "fourier"]), (a,), controls=rare[: rng.randrange(4)])
    tiny = op(rng.choice(["p", "rz", "rx"]), a, text=rng.choice(_TINY))
    plain = [op("s", a), op("t", a), op("z", a), op("z", a, b), op("x", a, b), op("h", a), op("reset", a)]
    return rng.choice([*plain, tiny, tiny, tiny, tiny, *(Op(name, (a,), controls=rare[:4]) for name in "zxh")])


def _changed(rng, each, dims):
    options = [each._replace(name=_INSTEAD.get(each.name, each.name))]
    if each.controls:
        (qudit, value), *rest = each.controls
        options += [each._replace(controls=((qudit, (value + 1) % dims[qudit]), *rest))] * 2
    if each.when:
        options += [each._replace(when=()), each._replace(when=tuple((bit, int(not x)) for bit, x in each.when))]
    if each.name in ("p", "rx", "ry", "rz"):
        options += [each._replace(text=f"{each.text} + {x}") for x in ("pi", "pi/8", *rng.sample(_TINY, 3))]
    free = [k for k, size in enumerate(dims) if k not in each.qudits() and size == dims[each.targets[0]]]
    if free:
        options.append(each._replace(targets=(rng.choice(free), *each.targets[1:])))
    if free and each.name not in BRANCHING:
        options.append(each._replace(controls=(*each.controls, (rng.choice(free), 1))))
    return rng.choice([other for other in options if other != each] or options)

"""Questions about one sketch. Claims and phases are tables of what it did before one of its gates was changed."""

from dataclasses import replace
from math import prod

import numpy as np

from .distances import Question, registers_in
from .kraus import Branches, inputs_of
from .sketches import NOISY, Op, undone
from .spoiling import nudged, spoilt

# Phases are asked for in these parts of a half turn.
_PARTS = 24


def _inputs(sketch):
    """The size of each register that an expression can read, and that has more values than one."""
    readable, wires = registers_in(sketch, [0] * len(sketch.dims)), sketch.wires
    return {name: prod(sketch.registers[name]) for name in readable if sketch.starts.get(wires[name][0]) == "mixed"}


def _table(sketch, olds, values):
    """An expression that has these values on these inputs."""
    sizes, width = _inputs(sketch), max(*values, 1).bit_length()
    weights = {name: width * prod(list(sizes.values())[:k]) for k, name in enumerate(sizes)}
    places = {sum(old[k] * weight for k, weight in weights.items()): x for old, x in zip(olds, values, strict=True)}
    index = " + ".join(f"{weight} * old({name})" for name, weight in weights.items())
    return f"(({sum(x << place for place, x in places.items())} >> ({index})) & {2**width - 1})"


def about(rng, sketch):
    """What the sketch mostly does, as a question."""
    run = Branches(sketch, inputs := inputs_of(sketch))
    ends = run.likeliest()
    olds, news = ([registers_in(sketch, labels) for labels in each] for each in (inputs, ends))
    claims = []
    for name in rng.sample(list(olds[0]), rng.randint(0, min(2, len(olds[0])))):
        values = [new[name] for new in news]
        is_kept = values == [old[name] for old in olds]
        claims.append(f"{name} == {f'old({name})' if is_kept else _table(sketch, olds, values)}")
    kept = [k for k in range(len(sketch.dims)) if all(x[k] == y[k] for x, y in zip(inputs, ends, strict=True))]
    angles = np.angle([run.unread[0][(*end, place)] for place, end in enumerate(ends)])
    parts = [round(x * _PARTS / np.pi) % (2 * _PARTS) for x in angles - angles[0]]
    phase = f"{_table(sketch, olds, parts)} / {_PARTS}" if any(parts) and rng.random() < 0.9 else "0"
    is_open = rng.random() < 0.15 or any(each.name in NOISY for each in sketch.ops)
    clean = [k for k in kept if rng.random() < 0.7]
    return Question(sketch, claims, clean=clean or [0] * (is_open and not claims), phase="any" if is_open else phase)


def half_spoilt(rng, question):
    return replace(question, sketch=spoilt(rng, question.sketch)) if rng.random() < 0.55 else question


def nearly(rng, question):
    return replace(question, sketch=nudged(rng, question.sketch))


def keyed(rng, sketch):
    """A gate acts only on inputs that no sample meets, so just the provers can tell whether it is taken away again."""
    question, dims, ops = about(rng, sketch), sketch.dims, list(sketch.ops)
    place = rng.randint(0, len(ops))
    busy = [k for each in ops[max(place - 2, 0) : place + 1] for k in each.qudits()]
    target = rng.choice(busy or [0])
    name = rng.choice(["z", "z", "s", "t", "x", "x", "h"] if dims[target] == 2 else ["shift", "clock", "fourier"])
    others = rng.sample([k for k in range(len(dims)) if k != target], rng.randrange(2))
    gate = Op(name, (target,), controls=tuple((k, 1) for k in (*others, len(dims))))
    later = place + rng.choice([0, 0, 1, 3])
    ops[later:later] = undone([gate], dims) * (rng.random() < 0.55)
    ops.insert(place, gate)
    registers, starts = {**sketch.registers, "key": [2]}, {**sketch.starts, len(dims): "mixed"}
    return replace(question, sketch=replace(sketch, registers=registers, ops=ops, starts=starts))


def assumptions(rng, sketch):
    """Some leave out the lowest input, some allow one, and a few allow none."""
    sizes = _inputs(sketch)
    (a, size), (b, other) = rng.choice(list(sizes.items())), rng.choice(list(sizes.items()))
    a, b, x = f"old({a})", f"old({b})", rng.randrange(size)
    options = [[f"{a} > {x // 2}"], [f"{a} != 0", f"{b} != {rng.randrange(other)}"], [f"{a} <= {x}"], [f"{a} & 1"]]
    options += [[f"({a} + {b}) % 3 == 1"], [f"{a} == {x}"], [f"{a} % 2 == {b} % 2"], [f"{a} >= {size // 2}"]]
    one = [f"old({name}) == {rng.randrange(count)}" for name, count in sizes.items()]
    return rng.choice([*options, *options, one, one, [f"{a} > {x}", f"{a} * {a} <= {x * x}"]])


def assuming(rng, sketch):
    """Often the circuit is wrong just where the assumptions fail, or at one input that they may allow."""
    question = replace(about(rng, sketch), assume=assumptions(rng, sketch))
    if rng.random() < 0.5:
        return half_spoilt(rng, question)
    dims, wires = sketch.dims, sketch.wires["a"]
    controls = tuple((k, rng.choice([0, rng.randrange(dims[k])])) for k in wires)
    target = rng.choice([k for k in range(len(dims)) if k not in wires])
    names = ["x", "h", "t", "y"] if dims[target] == 2 else ["shift", "fourier", "clock"]
    ops = [Op(rng.choice(names), (target,), controls=controls)]
    if rng.random() < 0.5:
        # A phase on every input with this value of `a`, whatever the target holds.
        ops = [Op(name, (target,), controls=controls) for name in ("clock", "shift") * dims[target]]
        sketch = replace(sketch, form="calls")
    if rng.random() < 0.6:
        value = registers_in(sketch, {**dict.fromkeys(range(len(dims)), 0), **dict(controls)})["a"]
        question = replace(question, assume=[f"old(a) != {value}"])
    return replace(question, sketch=replace(sketch, ops=ops + sketch.ops))

"""Questions of whether two sketches do the same."""

from dataclasses import replace

from . import decomposed, superposed
from .asking import about, assumptions
from .distances import Question
from .sketches import NOISY, Op, Sketch, fits_kickmix, moved, op
from .spoiling import spoilt


def _reversible(rng):
    """One function in two styles, each with ancillas of its own."""
    frame = decomposed.frame(rng)
    depth, inputs = len(frame.wires["w"]), list(frame.starts)
    steps, pair = decomposed.logic(rng, inputs, depth, rng.randint(1, 3)), []
    for name in "wv":
        registers = {"a": frame.registers["a"], "b": frame.registers["b"], name: [2] * rng.randint(depth, 2)}
        is_kickmix, sketch = rng.random() < 0.3, replace(frame, registers=registers)
        styles = ["hmr", "hmr", "plain"] if is_kickmix else rng.sample(decomposed.STYLES, 2)
        sketch = replace(sketch, ops=decomposed.written(rng, steps, sketch.wires[name][::-1], styles))
        if is_kickmix:
            sketch = replace(sketch, form="kickmix")
        pair.append(decomposed.transpiled(rng, sketch) if not is_kickmix and rng.random() < 0.2 else sketch)
    # Phases that are not real show whether the second circuit is conjugated.
    phases = [op(rng.choice("st"), k) for k in rng.sample(inputs, rng.randrange(3))]
    return [replace(each, ops=each.ops + phases) for each in pair]


def _routed(rng, ops, wires):
    """With swaps on the way, as a router adds them. The qubits mostly go home at the end."""
    places, found = list(wires), []

    def swap(a, b):
        found.extend(rng.choice([[Op("swap", (a, b))], [op("x", a, b), op("x", b, a), op("x", a, b)]]))
        places[:] = [{a: b, b: a}.get(place, place) for place in places]

    for each in ops:
        if rng.random() < 0.4:
            swap(*rng.sample(wires, 2))
        found.append(moved(each, places.__getitem__))
    for qubit in wires:
        if places[qubit] != qubit and rng.random() < 0.9:
            swap(qubit, places[qubit])
    return found


def superposing(rng):
    """The outputs are no basis states."""
    sketch = Sketch({"a": [2] * rng.randint(1, 3), "b": [2] * rng.randint(1, 2)}, form="qasm")
    wires = list(range(len(sketch.dims)))
    gates = [superposed.any_gate(rng, wires) for _ in range(rng.randint(1, 7))]
    ops = superposed.transform(wires) if rng.random() < 0.4 else gates
    first = replace(sketch, ops=ops, starts=dict.fromkeys(wires, "mixed"))
    second = replace(first, ops=_routed(rng, ops, wires) if rng.random() < 0.4 else superposed.in_cx(ops))
    if rng.random() < 0.55:
        return first, decomposed.transpiled(rng, second)
    if len(wires) > 2 and rng.random() < 0.6:
        made = decomposed.written(rng, [[0, 1, [(-1, 2)]]], [len(wires)], decomposed.STYLES)
        second = replace(second, registers={**sketch.registers, "v": [2]}, ops=second.ops + made)
        first = replace(first, ops=[*ops, op("x", 0, 1, 2)])
    return first, second


def _twice(rng):
    sketch = rng.choice([superposed.qudits, superposed.measured, superposed.steered, superposed.fourier_adder])(rng)
    sketch = replace(sketch, ops=[each for each in sketch.ops if each.name not in (*NOISY, "store")])
    return sketch, sketch


def _read(rng, first, second):
    """Closing measurements in one or both, and now and then of other qudits."""
    wires = rng.sample(first.wires["a"] + first.wires["b"], 2)
    readings = [[op("measure", k, bit=f"out{place}") for place, k in enumerate(wires)]] * 2
    if rng.random() < 0.3 and len({first.dims[k] for k in wires}) == 1:
        readings[1] = rng.choice([[], [op("measure", k, bit=f"out{place}") for place, k in enumerate(wires[::-1])]])
    return [replace(x, ops=x.ops + y) for x, y in zip((first, second), readings, strict=True)]


def _with_superposed_ancilla(rng, sketch):
    """Even a closing measurement leaves it dirty."""
    spare = len(sketch.dims)
    ops = sketch.ops + [op("measure", spare, bit="seen")] * rng.randrange(2)
    return replace(sketch, registers={**sketch.registers, "u": [2]}, ops=ops, starts={**sketch.starts, spare: "+"})


def pair(rng):
    both = list(rng.choice([_reversible, _reversible, superposing, superposing, _twice])(rng))
    rng.shuffle(both)
    asked = about(rng, both[0]) if rng.random() < 0.15 else Question(both[0])
    phase = "any" if rng.random() < 0.15 else "0"
    if rng.random() < 0.1 and set(both[0].dims) == {2}:
        both[0], phase = replace(both[0], ops=[op("t", 0), *both[0].ops]), "(old(a) & 1) / 4"
    if rng.random() < 0.25:
        both = _read(rng, *both)
    if rng.random() < 0.1 and both[1].form != "kickmix":
        both[1] = _with_superposed_ancilla(rng, both[1])
    side, luck = rng.randrange(2), rng.random()
    if luck < 0.45:
        both[side] = spoilt(rng, both[side])
    elif luck < 0.6 and set(both[side].dims) == {2}:
        # Few random changes leave every output as it was, and so reach the check of the phase.
        stray = rng.choice([op("z", 0, 1), op("s", 0), op("z", 1)])
        both[side] = replace(both[side], ops=[stray, *both[side].ops])
    first, second = (x if x.form != "kickmix" or fits_kickmix(x.ops) else replace(x, form="calls") for x in both)
    assume = assumptions(rng, first) if rng.random() < 0.2 else []
    if "kickmix" not in (first.form, second.form) and first.dims == second.dims and rng.random() < 0.25:
        second = replace(second, registers={"whole": second.dims})
    else:
        second = second.reordered(rng.sample(list(second.registers), len(second.registers)))
    if first.form != "kickmix" and set(first.starts.values()) == {"mixed"} and not asked.claims and rng.random() < 0.3:
        # The inputs are then the second circuit's, or else all that the two share.
        first = replace(first, starts={})
        second = second if second.form == "kickmix" or rng.random() < 0.5 else replace(second, starts={})
    clean = [rng.choice(first.wires["a"])] * (rng.random() < 0.15)
    # A kickmix file has no name for its ancillas.
    claims = [claim for claim in asked.claims if first.form != "kickmix" or claim[0] in "ab"]
    return Question(first, claims, assume, clean, phase, second)

"""How far each input of a question is from passing each check, by dense operators."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from .kraus import NOISE, Branches, basis_of, channel_gaps, closing, inputs_of
from .sketches import Sketch


@dataclass(frozen=True)
class Question:
    """`clean` has qudits by number."""

    sketch: Sketch
    claims: list = field(default_factory=list)
    assume: list = field(default_factory=list)
    clean: list = field(default_factory=list)
    phase: str = "0"
    against: Sketch | None = None


def registers_in(sketch, labels):
    """The registers that start in Z."""
    found, dims = {}, sketch.dims
    for name, wires in sketch.wires.items():
        if all(basis_of(sketch.starts.get(qudit, "0")) is None for qudit in wires):
            found[name] = sum(int(labels[k]) * int(np.prod(dims[wires[0] : k])) for k in wires)
    return found


def value_of(text, old, new=None):
    return eval(re.sub(r"old\((\w+)\)", r"old_\1", text), {**(new or {}), **{f"old_{k}": v for k, v in old.items()}})


def shared_qudits(first, second):
    """Each of the first circuit's, with the second's."""
    names = [name for name, dims in first.registers.items() if len(second.registers.get(name, ())) == len(dims)]
    pairs = (pair for name in names for pair in zip(first.wires[name], second.wires[name], strict=True))
    return dict(pairs) or {k: k for k in range(len(first.dims))}


class Distances:
    """`gaps` has an array over the inputs for each check. `olds` are those inputs' registers, and may be empty."""

    def __init__(self, question):
        self._question, first, second = question, question.sketch, question.against
        shared = shared_qudits(first, second) if second else {}
        if second:
            starts = {k: second.starts.get(j, "0") if second.starts else "mixed" for k, j in shared.items()}
            first = replace(first, starts=first.starts or starts)
            second = replace(second, starts=second.starts | {j: first.starts.get(k, "0") for k, j in shared.items()})
        every = inputs_of(first)
        inputs = [x for x in every if all(value_of(text, registers_in(first, x)) for text in question.assume)]
        self.olds, self.has_lowest = [registers_in(first, x) for x in inputs], every[0] in inputs[:1]
        if not inputs:
            return
        run = Branches(first, inputs)
        ancillas = [k for k in range(len(first.dims)) if k not in shared] if second else []
        self.gaps = {"claim": self._false_claims(run), "clean": _dirt(run, {*question.clean, *ancillas})}
        if second:
            sources, (lowest, *_) = {j: k for k, j in shared.items()}, inputs_of(second)
            own = [tuple(x[sources[j]] if j in sources else y for j, y in enumerate(lowest)) for x in inputs]
            other = Branches(second, own)
            dirt = _dirt(other, set(range(len(second.dims))) - sources.keys())
            self.gaps["clean"] = np.maximum(self.gaps["clean"], dirt)
            self.gaps["output"] = _output_gaps(run, other, shared)
            self._found, wanted = _restored(run, list(shared)), _restored(other, list(shared.values()))
        else:
            self._found, wanted = np.array(run.unread), np.zeros((1, *run.chances.shape))
            wanted[(0, *np.array(run.likeliest()).T, range(len(inputs)))] = 1
        if question.phase != "any":
            top, _, bottom = question.phase.partition("/")
            half_turns = [float(Fraction(value_of(top, old), int(bottom or 1)) % 2) for old in self.olds]
            self._wanted = wanted * np.exp(1j * np.pi * np.array(half_turns))
            self.gaps["phase"] = channel_gaps(self._found, self._wanted)

    def gap_at(self, check, place):
        """Phases are compared with those of the lowest input. If that is left out, any other may stand in."""
        if check != "phase" or not self.has_lowest:
            return self.gaps[check][place]
        return channel_gaps(self._found[..., [0, place]], self._wanted[..., [0, place]]).max()

    def _false_claims(self, run):
        failing = np.zeros(len(run.inputs))
        for *labels, place in np.argwhere(run.chances > (NOISE / 10) ** 2) if self._question.claims else ():
            new = registers_in(run.sketch, labels)
            if not all(value_of(claim, self.olds[place], new) for claim in self._question.claims):
                failing[place] += run.chances[(*labels, place)]
        return np.sqrt(failing)


def _dirt(run, wires):
    labels, starts = np.indices(run.chances.shape), np.array(run.inputs).T
    changed = sum(labels[k] != starts[k] for k in wires) > 0
    return np.sqrt((run.chances * changed).reshape(-1, len(run.inputs)).sum(0))


def _split(state, shared):
    """With one axis for the shared qudits, one for the others and one for the inputs."""
    state = np.moveaxis(state, shared, range(len(shared)))
    return state.reshape(int(np.prod(state.shape[: len(shared)])), -1, state.shape[-1])


def _restored(run, shared):
    """The operators on the shared qudits, where the others end as they began."""
    others = [k for k in range(len(run.sketch.dims)) if k not in shared]
    place = np.ravel_multi_index([run.inputs[0][k] for k in others] or [0], [run.sketch.dims[k] for k in others] or [1])
    return np.array([_split(state, shared)[:, place] for state in run.unread])


def _output_gaps(first, second, shared):
    """The density matrices of the shared qudits must agree, and so must the chances of the bits that both only read."""

    def outputs(sketch):
        last = closing(sketch.ops)
        return sketch.bits.keys() - {op.bit for k, op in enumerate(sketch.ops) if k not in last}

    bits, states, chances = sorted(outputs(first.sketch) & outputs(second.sketch)), 0, {}
    for sign, run, qudits in ((1, first, list(shared)), (-1, second, list(shared.values()))):
        columns = np.concatenate([_split(state, qudits) for state in run.unread], axis=1).transpose(2, 0, 1)
        states = states + sign * columns @ columns.conj().transpose(0, 2, 1)
        for values, state in run.read:
            key = tuple(values[bit] for bit in bits)
            chances[key] = chances.get(key, 0) + sign * (abs(state) ** 2).reshape(-1, len(run.inputs)).sum(0)
    return np.maximum(abs(states).max((1, 2)), abs(np.array(list(chances.values()))).max(0)) / 2

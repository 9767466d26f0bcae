"""A sketch as dense Kraus operators, one for each record of results. It uses nothing of the product."""

import itertools
from fractions import Fraction
from functools import reduce

import numpy as np

from .sketches import BRANCHING

# Well above what floats lose in a few hundred gates.
NOISE = 2e-13
_X, _Y, _Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
_H, _SX = (_X + _Z) / 2**0.5, np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2
_FIXED = {"x": _X, "y": _Y, "z": _Z, "h": _H, "sx": _SX, "sxdg": _SX.conj(), "swap": np.eye(4)[[0, 2, 1, 3]]}
_FIXED |= {name: np.diag([1, 1j**k]) for name, k in {"s": 1, "sdg": -1, "t": 0.5, "tdg": -0.5}.items()}
_BASES = {"x": _H, "y": _FIXED["s"] @ _H}


def _fourier(size):
    return np.exp(2j * np.pi * np.outer(range(size), range(size)) / size) / size**0.5


def _matrix(op, dims):
    name, size = op.name, dims[-1]
    if name in _FIXED:
        return _FIXED[name]
    if name == "oracle":
        return np.diag([(-1) ** (eval(op.text.format(*row)) & 1) for row in np.ndindex(*dims)])
    if name == "sum":
        return np.eye(dims[0] * size)[:, [x * size + (x + y) % size for x, y in np.ndindex(*dims)]]
    if not op.text:
        fourier = _fourier(size)
        return {"shift": np.roll(np.eye(size), 1, 0), "clock": np.diag(fourier[1]) * size**0.5, "fourier": fourier}[
            name
        ]
    angle = eval(op.text, {"pi": np.pi})
    if name == "p":
        return np.diag([1, np.exp(1j * angle)])
    return np.cos(angle / 2) * np.eye(2) - 1j * np.sin(angle / 2) * _FIXED[name[1]]


def _operators(op, dims):
    if op.name not in BRANCHING:
        return [_matrix(op, dims)]
    if op.name == "measure":
        return [np.outer(vector, vector.conj()) for vector in _BASES.get(op.text, np.eye(dims[0])).T]
    if op.name in ("reset", "hmr"):
        return [np.outer(np.eye(dims[0])[0], vector.conj()) for vector in _fourier(dims[0])]
    if op.name == "store":
        return [np.eye(2)]
    chance = float(Fraction(op.text))
    if op.name == "misread":
        return [(1 - chance) ** 0.5 * np.eye(2), chance**0.5 * np.eye(2)]
    if op.name == "amplitude_damp":
        return [np.diag([1, (1 - chance) ** 0.5]), np.array([[0, chance**0.5], [0, 0]])]
    return [(1 - chance) ** 0.5 * np.eye(2), chance**0.5 * (_X if op.name == "bit_flip" else _Z)]


def _applied(matrix, state, targets, controls=()):
    after, where = state.copy(), [slice(None)] * state.ndim
    for qudit, value in controls:
        where[qudit] = slice(value, value + 1)
    part = np.moveaxis(after[tuple(where)], targets, range(len(targets)))
    part[...] = (matrix @ part.reshape(len(matrix), -1)).reshape(part.shape)
    return after


def closing(ops):
    """The places of the measurements whose qudit and result nothing uses again, but others like them."""
    found, used = set(), set()
    for place, op in reversed(list(enumerate(ops))):
        if op.name == "measure" and not op.when and used.isdisjoint([*op.targets, op.bit]):
            found.add(place)
        else:
            used |= {op.bit} if op.name == "misread" else set() if op.name == "store" else set(op.qudits())
            used |= {bit for bit, _ in op.when}
    return found


def inputs_of(sketch):
    """The labels of each input, in the bases that the qudits start in. The lowest comes first."""
    states = ((sketch.starts.get(qudit, "0"), size) for qudit, size in enumerate(sketch.dims))
    return list(itertools.product(*(range(size) if "mixed" in x else [int(x in ("1", "-"))] for x, size in states)))


def basis_of(state):
    return _BASES.get("x" if state in ("+", "-") else state[-1])


class Branches:
    """`read` has the bits and the operator of each record, and `unread` the operators without closing measurements.

    An operator has an axis for each qudit, in the basis that it starts in, and a last one for the inputs.
    """

    def __init__(self, sketch, inputs):
        self.sketch, self.inputs, dims = sketch, inputs, sketch.dims
        start = np.zeros((*dims, len(inputs)), complex)
        start[(*np.array(inputs).T, range(len(inputs)))] = 1
        turned = [(basis, [k]) for k, state in sketch.starts.items() if (basis := basis_of(state)) is not None]
        start = reduce(lambda state, each: _applied(each[0], state, each[1]), turned, start)
        last = closing(sketch.ops)
        before = self._run(
            [op for k, op in enumerate(sketch.ops) if k not in last], [(dict.fromkeys(sketch.bits, 0), start)]
        )
        after = self._run([sketch.ops[k] for k in sorted(last)], before)

        def back(state):
            return reduce(lambda state, each: _applied(each[0].conj().T, state, each[1]), turned, state)

        self.unread, self.read = [back(state) for _, state in before], [(bits, back(state)) for bits, state in after]
        self.chances = sum(abs(state) ** 2 for _, state in self.read)

    def _run(self, ops, branches):
        dims = self.sketch.dims
        for op in ops:
            operators, after = _operators(op, [dims[k] for k in op.targets]), []
            for bits, state in branches:
                if any(bits[bit] != value for bit, value in op.when):
                    after.append((bits, state))
                    continue
                for result, matrix in enumerate(operators):
                    new = _applied(matrix, state, op.targets, op.controls)
                    if len(operators) == 1 or abs(new).max() > NOISE / 100:
                        value = 1 if op.name == "store" else result ^ (op.name == "misread" and bits[op.bit])
                        after.append(({**bits, op.bit: value} if op.bit else bits, new))
            branches = after
        return branches

    def likeliest(self):
        """For each input, the labels that it most often ends with."""
        best = self.chances.reshape(-1, len(self.inputs)).argmax(0)
        return list(zip(*np.unravel_index(best, self.sketch.dims), strict=True))


def channel_gaps(first, second):
    """For each input, a number that is 0 for all just if two channels are equal, and is at most their distance.

    A channel is an array of operators, with the inputs last. The numbers are the lengths of the rows of the difference
    of Choi matrices, so no global phase and no choice of Kraus operators changes them.
    """
    count = first.shape[-1]
    both = np.concatenate([each.reshape(len(each), -1) for each in (first, second)]).T
    signs = np.repeat([1, -1], [len(first), len(second)])
    rows = (both * signs) @ np.linalg.qr(both, mode="r").conj().T
    return np.sqrt((abs(rows) ** 2).sum(1).reshape(-1, count).sum(0) / count) / 2

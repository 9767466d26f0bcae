"""Seeded random concordant circuits of gates `L D B L'`, as in lemma IV.1 of arXiv:1507.07196."""

from __future__ import annotations

import json
import random
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import lcm, prod
from typing import NamedTuple

from concordant_core._base.errors import InputError
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.quantum.states import whole
from concordant_core._config.config import Config
from concordant_core._labels.history import History
from concordant_core._labels.steps import simplify
from concordant_core._numbers.exact import text
from concordant_core._numbers.fixed_point.rounding import squared_length
from concordant_core._numbers.gaussian.rationals import numeral, over
from concordant_core._numbers.gaussian.rays import Pair, overlap, tensor_rows
from concordant_core._numbers.vectors import Basis
from concordant_core._proof.state.register import placed
from concordant_core._proof.symmetries.diagnosis import Diagnosis, Panel

_QUARTER_TURNS = (1, 0), (0, 1), (-1, 0), (0, -1)


class _Unitary(NamedTuple):
    """Columns of Gaussian integers, over one denominator."""

    columns: list[list[Pair]]
    denominator: int

    def texts(self) -> list[list[str]]:
        return [[numeral(a, b, self.denominator) for a, b in column] for column in self.columns]


def _draw(rng: random.Random, size: int) -> _Unitary:
    """A product of two reflections and random quarter turns."""
    turns = [[_QUARTER_TURNS[rng.randrange(4)] for _ in range(size)] for _ in range(size)]
    columns = [[turn if r == c else (0, 0) for r, turn in enumerate(column)] for c, column in enumerate(turns)]
    denominator = 1
    for _ in range(2):
        mirror = [(rng.randint(-2, 2), rng.randint(-2, 2)) for _ in range(size)]
        if length := squared_length(mirror):
            denominator *= length
            for column in columns:
                x, y = overlap(mirror, column)
                pairs = zip(column, mirror, strict=True)
                column[:] = [
                    (length * a - 2 * (x * c - y * d), length * b - 2 * (x * d + y * c)) for (a, b), (c, d) in pairs
                ]
    return _Unitary(columns, denominator)


def random_unitary(rng: random.Random, size: int) -> Basis:
    """The columns of a random unitary with Gaussian rational entries."""
    columns, denominator = _draw(rng, size)
    return tuple(tuple(over(a, b, denominator) for a, b in column) for column in columns)


def _distribution(rng: random.Random, dimension: int, degeneracy: float) -> tuple[Fraction, ...]:
    weights = rng.sample(range(1, 20 + dimension), dimension)
    if rng.random() < degeneracy:
        weights = rng.choice(
            [[1] * dimension, [1] * dimension, [1] + [0] * (dimension - 1), [2] + [1] * (dimension - 1)]
        )
    return tuple(Fraction(weight, sum(weights)) for weight in weights)


def _matrix(
    rng: random.Random,
    old: Sequence[_Unitary],
    classes: Sequence[Sequence[int]],
    table: Sequence[int],
    new: Sequence[_Unitary],
) -> list[list[str]]:
    """The rows of `L D B L'`, where B is drawn with the classes as its blocks."""
    size = len(table)
    blocks = [(members, _draw(rng, len(members))) for members in map(sorted, classes)]
    common = lcm(*(block.denominator for _, block in blocks))
    # The columns of D B.
    middle = [[(0, 0)] * size for _ in range(size)]
    for members, (columns, denominator) in blocks:
        for label, column in zip(members, columns, strict=True):
            for row, (a, b) in zip(members, column, strict=True):
                middle[label][table[row]] = a * (common // denominator), b * (common // denominator)
    before, after = (_rows_of_product(unitaries) for unitaries in (old, new))
    mirrored = [[(a, -b) for a, b in column] for column in middle]
    rows = [[overlap(column, row) for column in mirrored] for row in after]
    denominator = common * prod(unitary.denominator for unitary in (*old, *new))
    return [[numeral(*overlap(other, row), denominator) for other in before] for row in rows]


def _rows_of_product(unitaries: Sequence[_Unitary]) -> Sequence[Sequence[Pair]]:
    return tensor_rows([list(zip(*unitary.columns, strict=True)) for unitary in unitaries])


def generate(
    dims: Sequence[int],
    *,
    depth: int = 10,
    gate_size: int = 2,
    degeneracy: float = 0.6,
    blocks: Sequence[int] | None = None,
    seed: int = 0,
) -> str:
    """A random concordant circuit, as the text of a native file.

    Each of the `depth` gates acts on `gate_size` qudits. It undoes their bases (L'), mixes labels that the
    state cannot tell apart (B), permutes the labels (D), and turns to new random bases (L). `degeneracy`,
    from 0 to 1, is the chance that a qudit starts with a repeated or zero probability, and that a D undoes
    an earlier one, which brings symmetries back. `blocks` fixes the sizes of B's blocks instead, and then
    every qudit starts maximally mixed.
    """
    config, rng = Config(diagnosers=("eastin", "exhaustive")), random.Random(whole(seed, "the seed"))
    dims = Circuit(dims).dims
    if not 1 <= whole(gate_size, "the gate size") <= len(dims):
        raise InputError(f"the gate size must be from 1 to the number of qudits, {len(dims)}")
    if whole(depth, "the depth") < 0 or not 0 <= degeneracy <= 1:
        raise InputError("the depth cannot be negative, and the degeneracy must lie from 0 to 1")
    config.limits.check("gates", depth, "the depth")
    config.limits.check("finder_dimension", prod(sorted(dims)[-gate_size:]), "the dimension of the largest gate")
    history = History((Fraction(1, d),) * d if blocks else _distribution(rng, d, degeneracy) for d in dims)
    bases = [_draw(rng, d) for d in dims]
    initial = [
        {
            "probs": list(map(text, probs)),
            "basis": basis.texts(),
        }
        for probs, basis in zip(history.inputs, bases, strict=True)
    ]
    panel, gates = Panel(config, Counter()), []
    undo: list[tuple[list[int], list[int]]] = []
    for _ in range(depth):
        if undo and rng.random() < degeneracy:
            targets, table = undo.pop()
        else:
            targets = rng.sample(range(len(dims)), gate_size)
            table = rng.sample(range(size := prod(dims[t] for t in targets)), size)
            undo.append((targets, sorted(range(size), key=table.__getitem__)))
        if blocks:
            classes = _cut(rng, blocks, len(table))
        else:
            proved = Diagnosis(panel, history, targets, None, range(len(table))).proved(lambda: False)
            classes = proved[0] if proved else ()
        new = [_draw(rng, dims[t]) for t in targets]
        matrix = _matrix(rng, [bases[t] for t in targets], classes, table, new)
        gates.append({"matrix": matrix, "targets": targets})
        history.steps += placed(simplify([dims[t] for t in targets], table), targets)
        for target, basis in zip(targets, new, strict=True):
            bases[target] = basis
    head = json.dumps({"format": "concordant-circuit", "version": 1, "dims": dims})[:-1]
    lists = (
        f' "{key}": [\n  ' + ",\n  ".join(map(json.dumps, items)) + "\n ]"
        for key, items in (("initial", initial), ("gates", gates))
    )
    return ",\n".join([head, *lists]) + "}\n"


def _cut(rng: random.Random, blocks: Sequence[int], size: int) -> Sequence[Sequence[int]]:
    if sum(blocks) != size or min(blocks) < 1:
        raise InputError(f"the block sizes must be positive and add up to the gate's dimension, {size}")
    labels = iter(rng.sample(range(size), size))
    return [[next(labels) for _ in range(block)] for block in blocks]

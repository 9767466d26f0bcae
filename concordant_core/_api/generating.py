"""Seeded random concordant circuits of gates `L D B L'`, as in lemma IV.1 of arXiv:1507.07196."""

from __future__ import annotations

import json
import random
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import prod

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.gates import Sparse
from concordant_core._circuit.states import whole
from concordant_core._config import Config
from concordant_core._errors import InputError
from concordant_core._labels.digits import all_labels
from concordant_core._labels.history import History
from concordant_core._labels.steps import simplify
from concordant_core._numbers.exact import text
from concordant_core._numbers.phases import ZERO, I, gaussian
from concordant_core._numbers.vectors import Basis, Vector, inner, standard_basis
from concordant_core._proof.diagnosis import Diagnosis, Panel
from concordant_core._proof.register import placed
from concordant_core._states.columns import apply, product_state, sparse


def random_unitary(rng: random.Random, size: int) -> Basis:
    """The columns of a product of two reflections and random quarter turns, with Gaussian rational entries."""
    columns = [[x * I ** rng.randrange(4) for x in column] for column in standard_basis(size)]
    for _ in range(2):
        mirror: Vector = tuple(
            gaussian(Fraction(rng.randint(-2, 2)), Fraction(rng.randint(-2, 2))) for _ in range(size)
        )
        if any(mirror):
            shares = [2 * inner(mirror, column) / inner(mirror, mirror) for column in columns]
            columns = [
                [x - share * m for x, m in zip(c, mirror, strict=True)]
                for c, share in zip(columns, shares, strict=True)
            ]
    return tuple(map(tuple, columns))


def _distribution(rng: random.Random, dimension: int, degeneracy: float) -> tuple[Fraction, ...]:
    weights = rng.sample(range(1, 20 + dimension), dimension)
    if rng.random() < degeneracy:
        weights = rng.choice(
            [[1] * dimension, [1] * dimension, [1] + [0] * (dimension - 1), [2] + [1] * (dimension - 1)]
        )
    return tuple(Fraction(weight, sum(weights)) for weight in weights)


def _mixer(rng: random.Random, classes: Sequence[Sequence[int]], size: int) -> list[Sparse]:
    columns: list[Sparse] = [()] * size
    for members in map(sorted, classes):
        for label, column in zip(members, random_unitary(rng, len(members)), strict=True):
            columns[label] = tuple((members[k], x) for k, x in sparse(column))
    return columns


def _matrix(
    old: Sequence[Basis], mixer: Sequence[Sparse], table: Sequence[int], new: Sequence[Basis]
) -> list[list[str]]:
    dims = tuple(map(len, old))
    labels, places = all_labels(dims), tuple(range(len(dims)))
    ends = [product_state(basis[k] for basis, k in zip(new, labels[y], strict=True)) for y in table]
    columns = []
    for x in labels:
        column = product_state(tuple(v[k].conjugate() for v in basis) for basis, k in zip(old, x, strict=True))
        columns.append(dict(apply(ends, apply(mixer, column, dims, places), dims, places)))
    return [[str(column.get(r, ZERO)).replace(" ", "") for column in columns] for r in range(len(labels))]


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
    bases = [random_unitary(rng, d) for d in dims]
    initial = [
        {
            "probs": list(map(text, probs)),
            "basis": [[str(x).replace(" ", "") for x in vector] for vector in basis],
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
        new = [random_unitary(rng, dims[t]) for t in targets]
        matrix = _matrix([bases[t] for t in targets], _mixer(rng, classes, len(table)), table, new)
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

"""The contracts of diagnosers and counters, against brute force on small random histories."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod

from concordant_core._config.config import Config
from concordant_core._config.hooks import Backend
from concordant_core._labels.digits import Labels, all_labels, join, split
from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step
from concordant_core._numbers.exact import Real
from concordant_core.interfaces.counters import Factor
from concordant_core.testing._contract import Subject

# Among them: pure, uniform, equal, and odds that coincide in a product (2 * 3 = 6).
_WEIGHTS: dict[int, list[tuple[int, ...]]] = {
    2: [(1, 1), (1, 1), (1, 1), (1, 0), (0, 1), (2, 1), (2, 1), (3, 1), (6, 1), (1, 2)],
    3: [(1, 1, 1), (1, 1, 1), (0, 1, 0), (1, 0, 1), (2, 1, 1), (1, 2, 4)],
}
_SHAPES = [(2, 2, 2, 2), (2, 2, 2, 2, 2), (3, 3, 3), (2, 3, 2)]


def _step(rng: random.Random, dims: Sequence[int], affine: bool) -> Step:
    a, b, c = rng.sample(range(len(dims)), 3)
    d = dims[a]
    if affine and d == dims[b]:
        if d == 2 and rng.random() < 0.7:
            return Step((a,), NOT, (b,), (rng.randrange(2),))
        factor, shift = rng.randrange(d), rng.randrange(d)
        return Step((a, b), tuple(y * d + (x + factor * y + shift) % d for x in range(d) for y in range(d)))
    targets, controls = rng.choice([((a,), (b, c)), ((a,), (b,)), ((a, b), (c,)), ((a,), ())])
    size = prod(dims[t] for t in targets)
    return Step(
        targets, tuple(rng.sample(range(size), size)), controls, tuple(rng.randrange(dims[w]) for w in controls)
    )


def growing_history(rng: random.Random) -> Iterator[History]:
    """One history, again and again as it gains steps and a wire."""
    dims, affine, uniform = rng.choice(_SHAPES), rng.random() < 0.6, rng.random() < 0.1
    history = History()
    for dimension in dims:
        weights = _WEIGHTS[dimension][0] if uniform else rng.choice(_WEIGHTS[dimension])
        history.add_wire(tuple(Fraction(weight, sum(weights)) for weight in weights))
        if len(history.dims) > 2:
            for _ in range(2):
                history.steps += [_step(rng, history.dims, affine) for _ in range(rng.randint(0, 2))]
                yield history


def _end(history: History, start: Sequence[int]) -> Labels:
    labels = list(start)
    for targets, table, controls, values in history.steps:
        if tuple(labels[wire] for wire in controls) == values:
            dims = [history.dims[wire] for wire in targets]
            for wire, label in zip(targets, split(table[join((labels[w] for w in targets), dims)], dims), strict=True):
                labels[wire] = label
    return tuple(labels)


def _law(history: History) -> dict[Labels, Real]:
    return {
        _end(history, x): prod((history.inputs[w][k] for w, k in enumerate(x)), start=Fraction(1))
        for x in product(*history.support)
    }


def _shown(history: History) -> tuple[str, str]:
    return f"inputs {[list(map(str, row)) for row in history.inputs]}", f"steps {history.steps}"


def check_diagnoser(backend: str | Backend, config: Config | None = None) -> None:
    """Check each answer and witness against brute force. The diagnoser may decline, but not always."""
    subject, rng, answered = Subject("diagnoser", backend, config), random.Random(0), 0
    for _ in range(120):
        diagnoser = subject.create()
        subject.require(isinstance(getattr(diagnoser, "costly", None), bool), "it must have a boolean attribute costly")
        for history in growing_history(rng):
            law = _law(history)
            for _ in range(4):
                wires = tuple(rng.sample(range(len(history.dims)), rng.randint(1, 3)))
                first, second = rng.sample(all_labels(tuple(history.dims[wire] for wire in wires)), 2)
                answer = diagnoser.compare(history, wires, first, second)
                if answer is None:
                    continue
                answered += 1
                context = f"wires {wires}, labels {first} and {second}", *_shown(history)
                telling = {end for end in law if law[end] != law.get(_exchanged(end, wires, first, second), 0)}
                rule = (
                    "it called two labels the same that differ"
                    if answer.same
                    else "it told apart two labels that are the same"
                )
                subject.require(answer.same == (not telling), rule, *context)
                if answer.witness is not None:
                    start = [answer.witness.get(wire, support[0]) for wire, support in enumerate(history.support)]
                    subject.require(
                        _end(history, start) in telling, "its witness does not tell the labels apart", start, *context
                    )
    subject.require(answered, "it declined every question")


def _exchanged(end: Labels, wires: Sequence[int], first: Labels, second: Labels) -> Labels:
    own = tuple(end[wire] for wire in wires)
    new = dict(zip(wires, second if own == first else first if own == second else own, strict=True))
    return tuple(new.get(wire, label) for wire, label in enumerate(end))


def check_counter(backend: str | Backend, config: Config | None = None) -> None:
    """Check laws and means against brute force. The counter may decline, but not always."""
    subject, rng, answered = Subject("counter", backend, config), random.Random(0), 0
    values = [Fraction(x) for x in ("0", "0", "1", "1", "-1", "1/3", "-2/5")]
    for _ in range(60):
        for history in growing_history(rng):
            law, every = _law(history), range(len(history.dims))
            wires = tuple(rng.sample(every, rng.randint(0, len(every))))
            marginal: dict[Labels, Real] = {}
            for end, p in law.items():
                key = tuple(end[wire] for wire in wires)
                marginal[key] = marginal.get(key, Fraction(0)) + p
            found = subject.create().law(history, wires, 1000)
            subject.require(
                found in (None, marginal),
                "law must give the labels that occur, exactly",
                wires,
                found,
                *_shown(history),
            )
            factors = []
            for _ in range(rng.randint(1, 4)):
                own = tuple(rng.sample(every, rng.choice([1, 1, 1, 1, 2])))
                labels = all_labels(tuple(history.dims[wire] for wire in own))
                factors.append(Factor(own, {x: rng.choice(values) for x in labels if rng.random() < 0.9}))
            terms = (
                prod((f.values.get(tuple(end[w] for w in f.wires), 0) for f in factors), start=p)
                for end, p in law.items()
            )
            mean = subject.create().mean(history, factors)
            subject.require(mean in (None, sum(terms)), "mean must be exact", factors, mean, *_shown(history))
            answered += found is not None or mean is not None
    subject.require(answered, "it declined every question")

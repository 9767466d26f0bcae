"""Noisy histories, and their laws by a plain Markov chain."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import prod

import concordant_core as cc
from concordant_core._labels.steps import NOT, Step
from concordant_core.interfaces.counters import History

FAIR = Fraction(1, 2)


def counter(name, **options):
    return cc.Config(options={f"counter.{name}": options}).create("counter", name)


def coin(history, p):
    return history.add_wire((1 - p, p))


def flip(history, target, *controls):
    history.steps.append(Step((target,), NOT, controls, (1,) * len(controls)))


def scramble(history, wires, p):
    """With probability p, the wires become fair coins."""
    hit = coin(history, p)
    for wire in wires:
        flip(history, wire, hit, coin(history, FAIR))


def noisy_history(inputs, gates, p):
    """Each gate is a target and its controls, which are scrambled after it."""
    history = History((1 - q, q) for q in inputs)
    for gate in gates:
        flip(history, *gate)
        scramble(history, gate, p)
    return history


def markov_law(inputs, gates, p, wires):
    every = list(product((0, 1), repeat=len(inputs)))
    law = {x: prod(q if bit else 1 - q for bit, q in zip(x, inputs, strict=True)) for x in every}
    for target, *controls in gates:
        law = {(*x[:target], x[target] ^ all(x[c] for c in controls), *x[target + 1 :]): w for x, w in law.items()}
        rest, totals = [k for k in range(len(inputs)) if k != target and k not in controls], Counter()
        for x, w in law.items():
            totals[tuple(x[k] for k in rest)] += w
        law = {
            x: (1 - p) * w + p * totals[tuple(x[k] for k in rest)] / 2 ** (1 + len(controls)) for x, w in law.items()
        }
    marginal = Counter()
    for x, w in law.items():
        marginal[tuple(x[k] for k in wires)] += w
    return {x: w for x, w in marginal.items() if w}


def random_gates(rng, width, count, most):
    return [tuple(rng.sample(range(width), rng.randint(1, most))) for _ in range(count)]


def adder_gates(size):
    """Wire 0 is the carry in, then each digit has b and a, and the last wire is the carry out."""
    up = [g for c in range(0, 2 * size, 2) for g in ((c + 1, c + 2), (c, c + 2), (c + 2, c, c + 1))]
    down = [g for c in reversed(range(0, 2 * size, 2)) for g in ((c + 2, c, c + 1), (c, c + 2), (c + 1, c))]
    return [*up, (2 * size + 1, 2 * size), *down]


def only(counter, circuit, **options):
    return cc.compile(circuit, cc.Config(counters=[counter], options={f"counter.{counter}": options}))

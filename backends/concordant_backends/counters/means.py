"""What several counters do with factors."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from concordant_backends.counters.graphs import Graph, Literal
from concordant_core.interfaces.counters import Counter, Factor, History, Real


class BitFactor(NamedTuple):
    """A factor that is `values[k]` where the literals spell k, most significant first."""

    literals: list[Literal]
    values: list[Real]


def on_graph(history: History, factors: Sequence[Factor], most: int) -> tuple[Graph, list[BitFactor]] | None:
    """The factors as functions of a graph's nodes, unless one would have more than `most` values."""
    if any(1 << sum(len(history.rows[wire]) for wire in factor.wires) > most for factor in factors):
        return None
    graph = Graph(history, [wire for factor in factors for wire in factor.wires])
    outputs, found = iter(graph.outputs), []
    for factor in factors:
        own = [next(outputs) for _ in factor.wires]
        values = [factor.values.get(x, Fraction(0)) for x in product(*(range(1 << len(bits)) for bits in own))]
        found.append(BitFactor([literal for bits in own for literal in bits], values))
    return graph, found


def mean_by_law(counter: Counter, history: History, factors: Sequence[Factor], most: int) -> Real | None:
    """The mean of the product of the factors, from the law of their wires."""
    wires = tuple(dict.fromkeys(wire for factor in factors for wire in factor.wires))
    law = counter.law(history, wires, most)
    if law is None:
        return None
    places = [[wires.index(wire) for wire in factor.wires] for factor in factors]
    mean: Real = Fraction(0)
    for labels, term in law.items():
        for factor, at in zip(factors, places, strict=True):
            term = term and term * factor.values.get(tuple([labels[k] for k in at]), 0)
        mean += term
    return mean

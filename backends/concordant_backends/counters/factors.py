"""The factors of a mean: as functions of a graph's nodes, or weighed against a law."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from concordant_backends.counters.graphs import Graph, Literal
from concordant_core.interfaces.counters import Factor, History, Labels, Real


class BitFactor(NamedTuple):
    """A factor that is `values[k]` where the literals spell k, most significant first."""

    literals: list[Literal]
    values: list[Any]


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


def wires_of(factors: Sequence[Factor]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(wire for factor in factors for wire in factor.wires))


def mean_by_law(law: Mapping[Labels, Real] | None, factors: Sequence[Factor]) -> Real | None:
    """The mean of the product of the factors, given the law of `wires_of` them."""
    if law is None:
        return None
    place = {wire: k for k, wire in enumerate(wires_of(factors))}
    mean: Real = Fraction(0)
    for labels, term in law.items():
        for factor in factors:
            term = term and term * factor.values.get(tuple([labels[place[wire]] for wire in factor.wires]), 0)
        mean += term
    return mean

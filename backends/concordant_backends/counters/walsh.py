"""The counter `walsh`: parities pulled back through the graph, as sums of parities, until only a number is left.

A CNOT takes a parity to a parity. Other gates take it to several, but where they only draw noise, summing out their
coins leaves one again. So this reaches a few digits of a noisy affine circuit at any width.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import product
from math import prod
from typing import Any, TypeAlias

from concordant_backends.counters.factors import on_graph
from concordant_backends.counters.graphs import Gate, Graph, Literal
from concordant_backends.counters.weights import law_from_means, numerators, over, walsh_transform
from concordant_core.interfaces.counters import Factor, History, Labels, Real

# For each set of nodes, as a mask, the coefficient of -1 to the power of their sum.
Polynomial: TypeAlias = dict[int, Any]


def _sum(terms: Iterable[tuple[int, Any]]) -> Polynomial:
    found: Polynomial = {}
    for mask, coefficient in terms:
        found[mask] = found[mask] + coefficient if mask in found else coefficient
    return {mask: coefficient for mask, coefficient in found.items() if coefficient}


def _product(left: Polynomial, right: Polynomial) -> Polynomial:
    return _sum((a ^ b, x * y) for a, x in left.items() for b, y in right.items())


class _Pullback:
    """A function of the nodes, which starts as 1. It is the polynomial times some fractions that are kept apart."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.terms: Polynomial = {0: 1}
        self._denominator = 1
        self._apart: Counter[tuple[Any, int]] = Counter()
        self._bits: dict[int, int] = {0: 0}
        self._taken = 0
        self._latest_first: list[int] = []

    def flip_by(self, literals: Iterable[Literal]) -> None:
        """Multiply by the sign of these literals' parity."""
        for literal in literals:
            self.terms = _product(self.terms, {self._bit(literal >> 1): -1 if literal & 1 else 1})

    def weigh(self, literals: Sequence[Literal], values: Sequence[Real]) -> None:
        """Multiply by `values[k]` where the literals spell k."""
        weights, scale = numerators(values)
        parities = [(0, 1)]
        for literal in reversed(literals):
            parities += [(mask ^ self._bit(literal >> 1), -sign if literal & 1 else sign) for mask, sign in parities]
        own = _sum((mask, sign * c) for (mask, sign), c in zip(parities, walsh_transform(weights), strict=True))
        self.terms = _product(self.terms, own)
        self._denominator *= scale << len(literals)

    def mean(self, most_terms: int, work: int) -> Real | None:
        while self._latest_first and self.terms:
            node = -heappop(self._latest_first)
            bit = self._bits.pop(node)
            work -= len(self.terms)
            if work < 0 or len(self.terms) > most_terms:
                return None
            if any(mask & bit for mask in self.terms):
                self._substitute(bit, *self._meaning(node))
            self._taken ^= bit
        self._apart[self.terms.get(0, 0), self._denominator] += 1
        return prod((over([n], d)[0] ** count for (n, d), count in self._apart.items()), start=Fraction(1))

    def _meaning(self, node: int) -> tuple[Polynomial, int]:
        """The node's sign in terms of earlier nodes, and the denominator. For a coin, that is its mean."""
        if node in self._graph.coins:
            (weight,), scale = numerators([self._graph.coins[node]])
            return {0: scale - 2 * weight}, scale
        return self._gate(self._graph.gates[node])

    def _gate(self, gate: Gate) -> tuple[Polynomial, int]:
        """The sign of an AND is `1 - 2 Π (1 - s) / 2`, for the signs s of its controls."""
        every = [(self._bit(gate.target), -1)]
        for control in gate.controls:
            every += [(mask ^ self._bit(control >> 1), sign if control & 1 else -sign) for mask, sign in every]
        scale = len(every) // 2
        return _sum([*every, (every[0][0], scale)]), scale

    def _substitute(self, bit: int, meaning: Polynomial, scale: int) -> None:
        others = [(mask, c * scale) for mask, c in self.terms.items() if not mask & bit]
        own = [(mask ^ bit ^ m, c * x) for mask, c in self.terms.items() if mask & bit for m, x in meaning.items()]
        self.terms = _sum(others + own)
        self._denominator *= scale
        if len(self.terms) == 1:
            # Noise gives the same few factors again and again, and a power is cheaper than a growing product.
            ((mask, coefficient),) = self.terms.items()
            self._apart[coefficient, self._denominator] += 1
            self.terms, self._denominator = {mask: 1}, 1

    def _bit(self, node: int) -> int:
        if node not in self._bits:
            self._bits[node] = ~self._taken & (self._taken + 1)
            self._taken |= self._bits[node]
            heappush(self._latest_first, -node)
        return self._bits[node]


class Walsh:
    def __init__(self, terms: int, work: int) -> None:
        self._terms, self._work = terms, work

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        """The probabilities are the transform of the means of all the parities."""
        sizes = [len(history.rows[wire]) for wire in wires]
        share = self._work >> sum(sizes)
        if share <= sum(sizes) ** 2:
            return None
        graph, means = Graph(history, wires), []
        literals = [literal for output in graph.outputs for literal in output]
        # The parity of them all comes first, since it is the likeliest to be out of reach.
        for chosen in product((True, False), repeat=len(literals)):
            pullback = _Pullback(graph)
            pullback.flip_by(literal for literal, taken in zip(literals, chosen, strict=True) if taken)
            if (mean := pullback.mean(self._terms, share)) is None:
                return None
            means.append(mean)
        values = law_from_means(means[::-1])
        law = {x: p for x, p in zip(product(*(range(1 << size) for size in sizes)), values, strict=True) if p}
        return law if len(law) <= most else None

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        found = on_graph(history, factors, self._terms)
        if found is None:
            return None
        pullback = _Pullback(found[0])
        for factor in found[1]:
            pullback.weigh(*factor)
            if len(pullback.terms) > self._terms:
                return None
        return pullback.mean(self._terms, self._work)

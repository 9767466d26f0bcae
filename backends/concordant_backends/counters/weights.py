"""Weights over a common denominator, since adding fractions costs far more than adding integers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from math import lcm, prod
from typing import Any

from concordant_backends.counters.factors import BitFactor
from concordant_backends.counters.graphs import Graph
from concordant_core.interfaces.counters import Real

# An irrational weight costs about this many integer ones.
_IRRATIONAL_COST = 64
# An operation on integers of this many bits takes twice as long as on small ones.
_LONG = 4096


def numerators(values: Collection[Real]) -> tuple[list[Any], int]:
    """The values times a common denominator, which makes integers of the rational ones, and that denominator."""
    scale = lcm(*(p.denominator for p in values if isinstance(p, Fraction)))
    return [p.numerator * (scale // p.denominator) if isinstance(p, Fraction) else p * scale for p in values], scale


def over(weights: Iterable[Any], denominator: int) -> list[Real]:
    """Many outcomes share a weight, and reducing a fraction is the dearest part, so each is reduced once."""
    weights = list(weights)
    values = {w: Fraction(w, denominator) if isinstance(w, int) else w / denominator for w in set(weights)}
    return list(map(values.__getitem__, weights))


def walsh_transform(values: list[Any]) -> list[Any]:
    """The Walsh–Hadamard transform, not normalised."""
    for _ in range(len(values).bit_length() - 1):
        pairs = list(zip(values[::2], values[1::2], strict=True))
        values = [a + b for a, b in pairs] + [a - b for a, b in pairs]
    return values


def law_from_means(means: Sequence[Real]) -> list[Real]:
    """The probability of each value of some bits, from the mean sign of each of their parities."""
    weights, scale = numerators(means)
    return over(walsh_transform(weights), scale * len(means))


def cost(values: Iterable[Real]) -> int:
    """What one operation on weights made of these values costs, against one on small integers."""
    return 1 if all(isinstance(p, Fraction | int) for p in values) else _IRRATIONAL_COST


class Weights:
    """The weights of each coin's two values, and the factors' values, over one denominator for them all.

    An operation on the products that they make costs about `cost * length` operations on small integers.
    """

    def __init__(self, graph: Graph, factors: Sequence[BitFactor] = ()) -> None:
        # Coins share their probabilities as objects, and hashing a fraction is slow.
        distinct = {id(p): p for p in graph.coins.values()}
        scaled = {key: numerators([1 - p, p]) for key, p in distinct.items()}
        self.coins = {node: scaled[id(p)][0] for node, p in graph.coins.items()}
        self._scales = Counter(scaled[id(p)][1] for p in graph.coins.values())
        self.factors: list[BitFactor] = []
        for literals, values in factors:
            whole, scale = numerators(values)
            self.factors.append(BitFactor(literals, whole))
            self._scales[scale] += 1
        self.cost = cost([*distinct.values(), *(value for _, values in factors for value in values)])
        self.length = 1 + sum((scale - 1).bit_length() * count for scale, count in self._scales.items()) / _LONG

    def values(self, weights: Iterable[Any]) -> list[Real]:
        """Sums of products with one weight from each coin and each factor, as the numbers that they stand for."""
        return over(weights, prod(scale**count for scale, count in self._scales.items()))

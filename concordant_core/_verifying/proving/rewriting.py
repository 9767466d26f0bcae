"""A sum of angles on nodes as a polynomial, rewritten from the last node back to the variables.

`a AND b` is `ab`, and `a XOR b` is `a + b - 2ab`. The phases of a decomposed gate, and those of relative-phase Toffolis
far apart, cancel term by term once they are written in the same nodes. Each XOR doubles an angle, so terms stay short.
"""

from __future__ import annotations

import heapq
from collections.abc import Mapping
from typing import TypeAlias

from concordant_core._circuit.classical.logic import Literal
from concordant_core._verifying.proving.sampled_network import Network

Product: TypeAlias = frozenset[int]
_ONE = Product()


class Rewriting:
    """Amounts are modulo the `modulus`. `signs` has the products whose amount has become a half turn."""

    def __init__(self, network: Network, modulus: int, turns: Mapping[int, int]) -> None:
        self._network, self._modulus = network, modulus
        self._by_last: dict[int, dict[Product, int]] = {}
        self._waiting: list[int] = []
        self.signs: list[Product] = []
        for node, amount in turns.items():
            self._add(Product([node]) if node else _ONE, amount)

    def run(self, budget: int) -> bool:
        """Whether only variables are left, within so many terms."""
        nodes, half = self._network.nodes, self._modulus // 2
        while self._waiting and (node := -heapq.heappop(self._waiting)):
            if node in self._network.ranks:
                continue
            parts = _polynomial(*nodes[node])
            for product, amount in self._by_last.pop(node).items():
                if amount == half:
                    self.signs.append(product)
                    continue
                if (budget := budget - len(parts) * len(product)) < 0:
                    return False
                rest = product - {node}
                for other, factor in parts:
                    self._add(rest | other, amount * factor)
        return True

    def terms(self) -> list[tuple[Product, int]]:
        """Those that are left, but for half turns."""
        terms, half = [item for terms in self._by_last.values() for item in terms.items()], self._modulus // 2
        self.signs += [product for product, amount in terms if amount == half]
        return [(product, amount) for product, amount in terms if amount != half]

    def _add(self, product: Product, amount: int) -> None:
        if (last := max(product, default=0)) not in self._by_last:
            self._by_last[last] = {}
            heapq.heappush(self._waiting, -last)
        terms = self._by_last[last]
        if amount := (terms.pop(product, 0) + amount) % self._modulus:
            terms[product] = amount


def _polynomial(operator: str, left: Literal, right: Literal) -> list[tuple[Product, int]]:
    first, second = ([(_ONE, 1), (Product([x >> 1]), -1)] if x & 1 else [(Product([x >> 1]), 1)] for x in (left, right))
    both = [(a | b, x * y) for a, x in first for b, y in second]
    return both if operator == "and" else [*first, *second, *((product, -2 * x) for product, x in both)]

"""A sum of angles on nodes as a polynomial, rewritten from the last node back to the variables.

`a AND b` is `ab`, and `a XOR b` is `a + b - 2ab`. The phases of a decomposed gate, and those of relative-phase Toffolis
far apart, cancel term by term once they are written in the same nodes. Each XOR doubles an angle, so terms stay short.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Mapping
from typing import TypeAlias

from concordant_core._circuit.classical.logic import Literal
from concordant_core._networks.sampled_network import Network

Product: TypeAlias = frozenset[int]
_ONE = Product()
# The work that rewriting may take, for each turn.
_WORK = 400


class Rewriting:
    """Amounts are modulo the `modulus`. A term whose amount `is_plain` is left as it is, among the `plain` ones."""

    def __init__(
        self, network: Network, modulus: int, turns: Mapping[int, int], is_plain: Callable[[int], bool]
    ) -> None:
        self._network, self._modulus, self._is_plain = network, modulus, is_plain
        self._by_last: dict[int, dict[Product, int]] = {}
        self._waiting: list[int] = []
        self._budget = _WORK * len(turns)
        self.plain: list[tuple[Literal, int]] = []
        for node, amount in turns.items():
            self._add(Product([node]) if node else _ONE, amount)

    def run(self) -> list[tuple[Literal, int]] | None:
        """The other terms, whose last nodes are variables. `None` says that they did not cancel soon enough."""
        network, plain, others = self._network, [], []
        while self._waiting:
            node = -heapq.heappop(self._waiting)
            parts = _polynomial(*network.nodes[node]) if node and node not in network.ranks else []
            for product, amount in self._by_last.pop(node).items():
                if self._is_plain(amount):
                    plain.append((product, amount))
                elif not parts:
                    others.append((product, amount))
                else:
                    self._budget -= len(parts) * len(product)
                    if self._budget < 0:
                        return None
                    for other, factor in parts:
                        self._add(product - {node} | other, amount * factor)
        self.plain = [(network.every([2 * node for node in product]), amount) for product, amount in plain]
        return [(network.every([2 * node for node in product]), amount) for product, amount in others]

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

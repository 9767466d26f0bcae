"""Functions of the inputs and the coins, as shared AND and XOR nodes.

Each node also has a *form*: the set of atoms (variables and ANDs) whose sum it is. Nodes with one form are one node, so
whatever is undone by the same products in another order of sums vanishes by itself.
"""

from __future__ import annotations

import heapq
import random
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import reduce

from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal, Logic, Node

VARIABLE, PRODUCT, SUM = range(3)
_SAMPLES = 256
ALL_SAMPLES = (1 << _SAMPLES) - 1
# Forms are dropped once they hold this many bits, wherever the circuit is.
_MOST_BITS = 1 << 32


class Network:
    """Node k is `kinds[k]` of the literals `left[k]` and `right[k]`. A literal is twice its node, plus 1 if negated.

    `samples` has each node's value on some random trajectories, one in each lane of `full`. `tossed` says whether a
    coin takes part in a node. `weight` is the size of the forms in bits, and `eras` has the first node after each time
    that they were dropped.
    """

    def __init__(self) -> None:
        self.kinds, self.tossed = bytearray(1), bytearray(1)
        self.left, self.right, self.samples = [0], [0], [0]
        self.eras, self.weight, self.full = [0], 0, ALL_SAMPLES
        self._random = random.Random(0)
        self._forms, self._nodes = {0: 0}, {0: 0}
        self._products: dict[tuple[int, int], tuple[int, tuple[Literal, ...]]] = {}
        self._atoms = 0

    def forget(self) -> None:
        """Drop the forms, which grow with the circuit. A node from before that is used again counts as an atom."""
        self._forms, self._nodes, self._products = {0: 0}, {0: 0}, {}
        self._atoms = self.weight = 0
        self.eras.append(len(self.kinds))

    def variable(self, rank: int, coin: bool) -> Literal:
        """A new variable. Provers get variables in order of `rank`."""
        return 2 * self._new(VARIABLE, rank, 0, self._random.getrandbits(_SAMPLES), coin)

    def sample(self, literal: Literal) -> int:
        return self.samples[literal >> 1] ^ self.full if literal & 1 else self.samples[literal >> 1]

    def add_samples(self, count: int, zeros: Mapping[int, int], ones: Mapping[int, int]) -> None:
        """Add so many trajectories, which are random but for the lanes in which a variable must be 0 or must be 1."""
        samples, old = self.samples, self.full.bit_length()
        self.full = full = (1 << old + count) - 1
        for node, (kind, left, right) in enumerate(zip(self.kinds, self.left, self.right, strict=True)):
            if kind == SUM:
                samples[node] = samples[left >> 1] ^ samples[right >> 1]
            elif kind == PRODUCT:
                first, second = samples[left >> 1], samples[right >> 1]
                samples[node] = (first ^ full if left & 1 else first) & (second ^ full if right & 1 else second)
            elif node:
                samples[node] |= (self._random.getrandbits(count) & ~zeros.get(node, 0) | ones.get(node, 0)) << old

    def xor(self, first: Literal, second: Literal) -> Literal:
        a, b = first >> 1, second >> 1
        if not a or not b or a == b:
            return first ^ second
        forms = self._forms
        form = (forms.get(a) or self._atom(a)) ^ (forms.get(b) or self._atom(b))
        fresh = len(self.kinds)
        if (node := self._nodes.setdefault(form, fresh)) == fresh:
            self._new(SUM, 2 * a, 2 * b, self.samples[a] ^ self.samples[b], self.tossed[a] | self.tossed[b])
            forms[node] = form
            self.weight += self._atoms
            if self.weight > _MOST_BITS:
                self.forget()
        return 2 * node | (first ^ second) & 1

    def both(self, first: Literal, second: Literal) -> Literal:
        """Products of any two of x, y and x + y, negated or not, differ only by a sum. So one atom serves for all."""
        a, b = first >> 1, second >> 1
        if not a or not b or a == b:
            low, high = sorted((first, second))
            return FALSE if low == FALSE or low == high ^ 1 else high
        third = self.xor(first, second)
        low, middle, _ = sorted((a, b, third >> 1))
        # Each product is 1 at one of four points, where three literals are 1. Two points share just one of those.
        point = first, second, third ^ 1
        if known := self._products.get((low, middle)):
            node, other = known
            shared = set(point).intersection(other)
            if len(shared) == 3:
                return 2 * node
            if {literal >> 1 for literal in point} == {literal >> 1 for literal in other}:
                return self.xor(2 * node, shared.pop())
        sample, tossed = self.sample(first) & self.sample(second), self.tossed[a] | self.tossed[b]
        self._products[low, middle] = (node := self._new(PRODUCT, first, second, sample, tossed)), point
        return 2 * node

    def every(self, literals: Iterable[Literal]) -> Literal:
        return reduce(self.both, literals, TRUE)

    def of_logic(self, logic: Logic, bit: Callable[[int], Literal]) -> list[Literal]:
        """The literal of each node of some logic, given that of each bit."""
        found = [FALSE]
        for operator, left, right in logic.nodes:
            if operator == "is":
                found.append(bit(left) ^ right ^ 1)
            else:
                join = self.both if operator == "and" else self.xor
                found.append(join(found[left >> 1] ^ left & 1, found[right >> 1] ^ right & 1))
        return found

    def with_zeros(self, literal: Literal, variables: Collection[int], done: dict[int, Literal]) -> Literal:
        """A function where these variable nodes are 0. `done` is kept between calls with the same variables."""
        stack = [literal >> 1]
        while stack:
            if (node := stack[-1]) in done:
                stack.pop()
            elif self.kinds[node] == VARIABLE:
                done[node] = FALSE if node in variables else 2 * node
            else:
                left, right = self.left[node], self.right[node]
                if missing := [part for part in (left >> 1, right >> 1) if part not in done]:
                    stack += missing
                elif (parts := (done[left >> 1] ^ left & 1, done[right >> 1] ^ right & 1)) == (left, right):
                    done[node] = 2 * node
                else:
                    done[node] = self.both(*parts) if self.kinds[node] == PRODUCT else self.xor(*parts)
        return done[literal >> 1] ^ literal & 1

    def cone(self, goals: Sequence[Literal], first: int = 0, most: int | None = None) -> tuple[Logic, list[int]]:
        """The goals as logic, and the node of each of its bits.

        Only the latest `most` nodes are opened, and none before `first`. The rest count as variables, so what is
        impossible there is impossible here.
        """
        kinds, left, right = self.kinds, self.left, self.right
        seen = {0, *(goal >> 1 for goal in goals)}
        waiting, gates, leaves = sorted(-node for node in seen if node), list[int](), []
        while waiting:
            node = -heapq.heappop(waiting)
            if kinds[node] == VARIABLE or node < first or len(gates) == most:
                leaves.append(node)
                continue
            gates.append(node)
            for part in (left[node] >> 1, right[node] >> 1):
                if part not in seen:
                    seen.add(part)
                    heapq.heappush(waiting, -part)
        leaves.sort(key=lambda node: (left[node], node) if kinds[node] == VARIABLE else (0, node))
        gates.reverse()
        moved = {node: 2 * place for place, node in enumerate([0, *leaves, *gates])}
        nodes = [Node("is", bit, 1) for bit in range(len(leaves))]
        for node in gates:
            a, b = left[node], right[node]
            nodes.append(Node("xor" if kinds[node] == SUM else "and", moved[a >> 1] | a & 1, moved[b >> 1] | b & 1))
        return Logic(tuple(nodes), tuple(moved[goal >> 1] | goal & 1 for goal in goals)), leaves

    def _atom(self, node: int) -> int:
        self._forms[node] = form = 1 << self._atoms
        self._nodes[form] = node
        self._atoms += 1
        self.weight += self._atoms
        return form

    def _new(self, kind: int, left: int, right: int, sample: int, tossed: int) -> int:
        self.kinds.append(kind)
        self.left.append(left)
        self.right.append(right)
        self.samples.append(sample)
        self.tossed.append(tossed)
        return len(self.left) - 1

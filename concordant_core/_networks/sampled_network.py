"""The builder of a proof's logic: functions of the inputs and the coins, with their values on random trajectories.

Each node also has a *form*: the set of atoms (variables and ANDs) whose sum it is. Nodes with one form are one node, so
whatever is undone by the same products in another order of sums vanishes by itself.
"""

from __future__ import annotations

import heapq
import random
from collections.abc import Callable, Mapping, Sequence
from typing import cast

from concordant_core._circuit.classical.logic import Literal, Logic, LogicBuilder, Node, node_words, renumbered

_SAMPLES = 256
ALL_SAMPLES = (1 << _SAMPLES) - 1
# Forms are dropped once they hold this many bits, wherever the circuit is.
_MOST_BITS = 1 << 32


class Network(LogicBuilder):
    """Its leaves are made by `variable`, not by `test`. Each has its node's number as its digit, and a rank in `ranks`.

    `samples` has each node's value on some random trajectories, one in each lane of `full`. `tossed` has the marks of
    the coins that take part in a node. `weight` is the size of the forms in bits, and `eras` has the first node after
    each time that they were dropped.
    """

    def __init__(self) -> None:
        super().__init__()
        self.ranks: dict[int, int] = {}
        self.samples, self.tossed = [0], [0]
        self.eras, self.weight, self.full = [0], 0, ALL_SAMPLES
        self._random = random.Random(0)
        self._forms, self._by_form = {0: 0}, {0: 0}
        self._products: dict[tuple[int, int], tuple[int, tuple[Literal, ...]]] = {}
        self._atoms = 0

    def forget(self) -> None:
        """Drop the forms, which grow with the circuit. A node from before that is used again counts as an atom."""
        self._forms, self._by_form, self._products = {0: 0}, {0: 0}, {}
        self._atoms = self.weight = 0
        self.eras.append(len(self.nodes))

    def variable(self, rank: int, mark: int = 0) -> Literal:
        """A new variable, which is a coin if it has a `mark`. Provers get variables in order of `rank`."""
        self.ranks[node := len(self.nodes)] = rank
        return 2 * self._new(("is", node, 1), self._random.getrandbits(_SAMPLES), mark)

    def sample(self, literal: Literal) -> int:
        return self.samples[literal >> 1] ^ self.full if literal & 1 else self.samples[literal >> 1]

    def add_samples(self, count: int, zeros: Mapping[int, int], ones: Mapping[int, int]) -> None:
        """Add so many trajectories, which are random but for the lanes in which a variable must be 0 or must be 1."""
        old = self.full.bit_length()

        def word(node: int) -> int:
            added = self._random.getrandbits(count) & ~zeros.get(node, 0) | ones.get(node, 0)
            return self.samples[node] | added << old

        self.full = (1 << old + count) - 1
        self.samples = self.words(word, self.full)

    def words(self, word: Callable[[int], int], full: int) -> list[int]:
        """Each node's value in some runs, given that of each variable by its node."""
        return node_words(Logic(cast("tuple[Node, ...]", self.nodes[1:]), ()), word, full)

    def xor(self, left: Literal, right: Literal) -> Literal:
        a, b = left >> 1, right >> 1
        if not a or not b or a == b:
            return left ^ right
        forms = self._forms
        form = (forms.get(a) or self._atom(a)) ^ (forms.get(b) or self._atom(b))
        fresh = len(self.nodes)
        if (node := self._by_form.setdefault(form, fresh)) == fresh:
            self._new(("xor", 2 * a, 2 * b), self.samples[a] ^ self.samples[b], self.tossed[a] | self.tossed[b])
            forms[node] = form
            self.weight += self._atoms
            if self.weight > _MOST_BITS:
                self.forget()
        return 2 * node | (left ^ right) & 1

    def both(self, left: Literal, right: Literal) -> Literal:
        """Products of any two of x, y and x + y, negated or not, differ only by a sum. So one atom serves for all."""
        a, b = left >> 1, right >> 1
        if not a or not b or a == b:
            return super().both(left, right)
        third = self.xor(left, right)
        low, middle, _ = sorted((a, b, third >> 1))
        # Each product is 1 at one of four points, where three literals are 1. Two points share just one of those.
        point = left, right, third ^ 1
        if known := self._products.get((low, middle)):
            node, other = known
            shared = set(point).intersection(other)
            if len(shared) == 3:
                return 2 * node
            if {literal >> 1 for literal in point} == {literal >> 1 for literal in other}:
                return self.xor(2 * node, shared.pop())
        sample, tossed = self.sample(left) & self.sample(right), self.tossed[a] | self.tossed[b]
        self._products[low, middle] = (node := self._new(("and", left, right), sample, tossed)), point
        return 2 * node

    def cone(self, goals: Sequence[Literal], first: int = 0, most: int | None = None) -> tuple[Logic, list[int]]:
        """The goals as logic, and the node of each of its bits.

        Only the latest `most` nodes are opened, and none before `first`. The rest count as variables, so what is
        impossible there is impossible here.
        """
        nodes, ranks = self.nodes, self.ranks
        seen = {0, *(goal >> 1 for goal in goals)}
        waiting, gates, leaves = sorted(-node for node in seen if node), list[int](), []
        while waiting:
            node = -heapq.heappop(waiting)
            if node in ranks or node < first or len(gates) == most:
                leaves.append(node)
                continue
            gates.append(node)
            _, left, right = nodes[node]
            for part in (left >> 1, right >> 1):
                if part not in seen:
                    seen.add(part)
                    heapq.heappush(waiting, -part)
        leaves.sort(key=lambda node: (ranks.get(node, 0), node))
        kept = {node: ("is", bit, 1) for bit, node in enumerate(leaves)}
        return renumbered(kept | {node: nodes[node] for node in reversed(gates)}, goals), leaves

    def parities(self, nodes: Sequence[int]) -> list[int]:
        """Sets of these nodes, with a bit for each, whose sums are plainly 0."""
        pivots, found = dict[int, tuple[int, int]](), []
        for place, node in enumerate(nodes):
            form, members = self._forms.get(node) or self._atom(node), 1 << place
            while known := pivots.get(form.bit_length()):
                form, members = form ^ known[0], members ^ known[1]
            if form:
                pivots[form.bit_length()] = form, members
            else:
                found.append(members)
        return found

    def _atom(self, node: int) -> int:
        self._forms[node] = form = 1 << self._atoms
        self._by_form[form] = node
        self._atoms += 1
        self.weight += self._atoms
        return form

    def _new(self, fields: tuple[str, int, int], sample: int, tossed: int) -> int:
        self.nodes.append(fields)
        self.samples.append(sample)
        self.tossed.append(tossed)
        return len(self.nodes) - 1

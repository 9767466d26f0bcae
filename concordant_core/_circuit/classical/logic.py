"""Boolean functions of classical digits, as shared AND and XOR nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import count
from typing import Any, NamedTuple, TypeAlias

# Twice the number of a node, plus 1 if it is negated. Node 0 is the constant 0.
Literal: TypeAlias = int
FALSE, TRUE = 0, 1
# A label in binary, the most significant bit first.
Code: TypeAlias = tuple[Literal, ...]
# One bit for each of many runs: a Python integer, or a NumPy array of unsigned integers.
Word: TypeAlias = Any


class Node(NamedTuple):
    """`and` or `xor` of two literals; or `is`, which says that the digit `left` has the value `right`."""

    operator: str
    left: int
    right: int


class Logic(NamedTuple):
    """`nodes[k]` is node k + 1, and uses only earlier ones. The `outputs` need every node."""

    nodes: tuple[Node, ...]
    outputs: tuple[Literal, ...]

    def digits(self) -> list[int]:
        return sorted({node.left for node in self.nodes if node.operator == "is"})

    def holds(self, digits: Mapping[int, int]) -> bool:
        """Whether the first output is 1 where the digits have these values."""
        return outputs_at(self, digits)[0]


def outputs_at(logic: Logic, digits: Mapping[int, int]) -> list[bool]:
    """Each output, where the digits have these values."""
    words = _words(logic, lambda digit, value: digits[digit] == value, True)
    return [bool(words[output >> 1] != output & 1) for output in logic.outputs]


def node_words(logic: Logic, bit: Callable[[int], Word], full: Word) -> list[Word]:
    """The value of each node, given that of each bit."""
    return _words(logic, lambda digit, value: bit(digit) if value else bit(digit) ^ full, full)


def evaluate(logic: Logic, bit: Callable[[int], Word], full: Word) -> list[Word]:
    """The value of each output, given that of each bit."""
    words = node_words(logic, bit, full)
    return [words[output >> 1] ^ full if output & 1 else words[output >> 1] for output in logic.outputs]


def _words(logic: Logic, test: Callable[[int, int], Word], full: Word) -> list[Word]:
    words = [full ^ full]
    for operator, left, right in logic.nodes:
        if operator == "is":
            words.append(test(left, right))
            continue
        first = words[left >> 1] ^ full if left & 1 else words[left >> 1]
        second = words[right >> 1] ^ full if right & 1 else words[right >> 1]
        words.append(first & second if operator == "and" else first ^ second)
    return words


class LogicBuilder:
    """Makes logic from literals, and gives literals: twice a node's number, plus 1 if it is negated.

    Constants are folded away, and each node is made once. `nodes[k]` has the fields of node k, and node 0 is `FALSE`.
    It can `start` with the nodes of some logic, whose literals then hold here too. A subclass may override `both` and
    `xor`, to find more functions that have a node already.
    """

    def __init__(self, start: Sequence[Node] = ()) -> None:
        # Plain tuples are several times quicker to make than `Node`s.
        self.nodes: list[tuple[str, int, int]] = [("false", 0, 0), *start]
        self._literals: dict[tuple[str, int, int], Literal] = dict(zip(start, count(2, 2), strict=False))

    def test(self, digit: int, value: int) -> Literal:
        """That a digit has this value."""
        return self._once(("is", digit, value))

    def both(self, left: Literal, right: Literal) -> Literal:
        """AND."""
        low, high = (left, right) if left < right else (right, left)
        if low == FALSE or low == high ^ 1:
            return FALSE
        return high if low in (TRUE, high) else self._once(("and", low, high))

    def xor(self, left: Literal, right: Literal) -> Literal:
        """XOR. Its node has no negated operand."""
        low, high = (left & ~1, right & ~1) if left < right else (right & ~1, left & ~1)
        return left ^ right if low in (FALSE, high) else self._once(("xor", low, high)) ^ (left ^ right) & 1

    def join(self, operator: str, left: Literal, right: Literal) -> Literal:
        """`both` or `xor`, by a node's name for it."""
        return self.both(left, right) if operator == "and" else self.xor(left, right)

    def either(self, left: Literal, right: Literal) -> Literal:
        """OR."""
        return self.both(left ^ 1, right ^ 1) ^ 1

    def every(self, literals: Iterable[Literal]) -> Literal:
        """AND of any number. Their order makes no difference to the result."""
        distinct = set(literals)
        if len(distinct) > 2 and any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        return reduce(self.both, sorted(distinct)) if distinct else TRUE

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        """OR of any number."""
        return self.every(literal ^ 1 for literal in literals) ^ 1

    def choose(self, test: Literal, then: Literal, otherwise: Literal) -> Literal:
        """`then` where the test is 1, and elsewhere `otherwise`."""
        return self.xor(otherwise, self.both(test, self.xor(then, otherwise)))

    def spell(self, bits: Sequence[Literal], number: int) -> Literal:
        """That these bits, the most significant first, are the binary code of a number."""
        return self.every([bit ^ ~number >> place & 1 for place, bit in enumerate(reversed(bits))])

    def total(self, terms: Iterable[tuple[Literal, int]], width: int) -> list[Literal]:
        """So many bits, from the lowest, of the sum of the amounts whose literals are 1. No amount is negative."""
        columns: list[list[Literal]] = [[] for _ in range(width + 1)]
        for literal, amount in terms:
            for place in range(min(amount.bit_length(), width)):
                if amount >> place & 1:
                    columns[place].append(literal)
        bits = []
        for place in range(width):
            bit, *rest = columns[place] or [FALSE]
            for first, second in zip(rest[::2], [*rest[1::2], FALSE], strict=False):
                differ = self.xor(bit, first)
                columns[place + 1].append(self.choose(differ, second, bit))
                bit = self.xor(differ, second)
            bits.append(bit)
        return bits

    def include(self, logic: Logic, test: Callable[[int, int], Literal]) -> list[Literal]:
        """Build some logic here, with `test(digit, value)` for each `is`. Item k of the result is its literal k."""
        found = [FALSE, TRUE]
        for operator, left, right in logic.nodes:
            literal = test(left, right) if operator == "is" else self.join(operator, found[left], found[right])
            found += literal, literal ^ 1
        return found

    def substituted(
        self, literal: Literal, images: dict[int, Literal], may_change: Callable[[int], object] = bool
    ) -> Literal:
        """The function with some nodes replaced by their `images`. Those gain what is worked out, for the next call.

        A node is left as it is unless it `may_change`.
        """

        def image(literal: Literal) -> Literal:
            return images.get(literal >> 1, literal & ~1) ^ literal & 1

        for node in self.under([literal], lambda node: node not in images and may_change(node)):
            operator, left, right = self.nodes[node]
            images[node] = 2 * node
            if operator != "is" and (operands := (image(left), image(right))) != (left, right):
                images[node] = self.join(operator, *operands)
        return image(literal)

    def under(self, literals: Iterable[Literal], is_wanted: Callable[[int], object] = bool) -> list[int]:
        """The nodes that these literals need, in order. Node 0 is left out, and the search stops at any not wanted."""
        nodes, found, pending = self.nodes, set[int](), [literal >> 1 for literal in literals]
        while pending:
            if (node := pending.pop()) and node not in found and is_wanted(node):
                found.add(node)
                operator, left, right = nodes[node]
                if operator != "is":
                    pending += left >> 1, right >> 1
        return sorted(found)

    def finish(self, outputs: Sequence[Literal]) -> Logic:
        """The logic with these outputs, and just the nodes that they need."""
        return renumbered({node: self.nodes[node] for node in self.under(outputs)}, outputs)

    def _once(self, fields: tuple[str, int, int]) -> Literal:
        fresh = 2 * len(self.nodes)
        if (literal := self._literals.setdefault(fields, fresh)) == fresh:
            self.nodes.append(fields)
        return literal


def renumbered(nodes: Mapping[int, tuple[str, int, int]], outputs: Iterable[Literal]) -> Logic:
    """Some of a builder's nodes as logic, in the order given."""
    moved = {node: 2 * place for place, node in enumerate([0, *nodes])}
    kept = [
        Node(operator, a, b) if operator == "is" else Node(operator, moved[a >> 1] | a & 1, moved[b >> 1] | b & 1)
        for operator, a, b in nodes.values()
    ]
    return Logic(tuple(kept), tuple([moved[output >> 1] | output & 1 for output in outputs]))

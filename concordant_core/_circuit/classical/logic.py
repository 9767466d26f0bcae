"""Boolean functions of classical digits, as shared AND and XOR nodes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from concordant_core._base.limits import active_limits

# Twice the number of a node, plus 1 if it is negated. Node 0 is the constant 0.
Literal: TypeAlias = int
FALSE, TRUE = 0, 1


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
        values = [False, True]
        for operator, left, right in self.nodes:
            if operator == "is":
                value = digits[left] == right
            else:
                value = values[left] and values[right] if operator == "and" else values[left] != values[right]
            values += value, not value
        return values[self.outputs[0]]


def check_work(work: int) -> None:
    active_limits().check("expression", work, "the size of this expression in operations on bits")


class LogicBuilder:
    """Folds constants, and makes each node once."""

    def __init__(self) -> None:
        # The keys are plain tuples, which are several times quicker to make than `Node`s.
        self._literals: dict[tuple[str, int, int], Literal] = {}
        self._work = 0

    def test(self, digit: int, value: int) -> Literal:
        return self._node("is", digit, value)

    def both(self, left: Literal, right: Literal) -> Literal:
        low, high = (left, right) if left < right else (right, left)
        if low == FALSE or low == high ^ 1:
            return FALSE
        return high if low in (TRUE, high) else self._node("and", low, high)

    def every(self, literals: Iterable[Literal]) -> Literal:
        return reduce(self.both, literals, TRUE)

    def either(self, left: Literal, right: Literal) -> Literal:
        return self.both(left ^ 1, right ^ 1) ^ 1

    def xor(self, left: Literal, right: Literal) -> Literal:
        low, high = (left & ~1, right & ~1) if left < right else (right & ~1, left & ~1)
        plain = FALSE if low == high else high if low == FALSE else self._node("xor", low, high)
        return plain ^ (left ^ right) & 1

    def choose(self, test: Literal, then: Literal, otherwise: Literal) -> Literal:
        return self.xor(otherwise, self.both(test, self.xor(then, otherwise)))

    def spend(self, work: int) -> None:
        """Count operations on single bits before they are done, so that a huge expression is refused at once."""
        self._work += work
        check_work(self._work)

    def finish(self, outputs: Sequence[Literal]) -> Logic:
        needed = {literal >> 1 for literal in outputs}
        for (operator, left, right), literal in reversed(self._literals.items()):
            if literal >> 1 in needed and operator != "is":
                needed.update((left >> 1, right >> 1))
        number = {old: new for new, old in enumerate(sorted(needed | {0}))}

        def moved(literal: Literal) -> Literal:
            return 2 * number[literal >> 1] | literal & 1

        nodes = (node for node, literal in self._literals.items() if literal >> 1 in needed)
        return Logic(
            tuple(Node(op, a, b) if op == "is" else Node(op, moved(a), moved(b)) for op, a, b in nodes),
            tuple(map(moved, outputs)),
        )

    def _node(self, operator: str, left: int, right: int) -> Literal:
        return self._literals.setdefault((operator, left, right), 2 * len(self._literals) + 2)

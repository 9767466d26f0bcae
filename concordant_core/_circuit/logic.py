"""Boolean functions of classical digits, as shared AND and XOR nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from concordant_core._limits import active_limits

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


class LogicBuilder:
    """Folds constants, and makes each node once."""

    def __init__(self) -> None:
        self._literals: dict[Node, Literal] = {}
        self._work = 0

    def test(self, digit: int, value: int) -> Literal:
        return self._node(Node("is", digit, value))

    def both(self, left: Literal, right: Literal) -> Literal:
        low, high = sorted((left, right))
        if low == FALSE or low == high ^ 1:
            return FALSE
        return high if low in (TRUE, high) else self._node(Node("and", low, high))

    def either(self, left: Literal, right: Literal) -> Literal:
        return self.both(left ^ 1, right ^ 1) ^ 1

    def xor(self, left: Literal, right: Literal) -> Literal:
        low, high = sorted((left & ~1, right & ~1))
        plain = FALSE if low == high else high if low == FALSE else self._node(Node("xor", low, high))
        return plain ^ (left ^ right) & 1

    def choose(self, test: Literal, then: Literal, otherwise: Literal) -> Literal:
        return self.xor(otherwise, self.both(test, self.xor(then, otherwise)))

    def spend(self, work: int) -> None:
        """Count operations on single bits before they are done, so that a huge expression is refused at once."""
        self._work += work
        active_limits().check("expression", self._work, "the size of this expression in operations on bits")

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
            tuple(n if n.operator == "is" else Node(n.operator, moved(n.left), moved(n.right)) for n in nodes),
            tuple(map(moved, outputs)),
        )

    def _node(self, node: Node) -> Literal:
        return self._literals.setdefault(node, 2 * len(self._literals) + 2)

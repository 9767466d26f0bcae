"""The prover `bdd`: outputs as decision diagrams, which stay small for sums and comparisons."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from operator import and_, xor
from typing import TYPE_CHECKING

from concordant_core.interfaces.provers import Decision, Logic, Question

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction, BDDManager

# One operation may take this part of the nodes.
_STEPS = 32


class Diagrams:
    def __init__(self, nodes: int) -> None:
        self._nodes = nodes

    def screen(self, question: Question) -> None:
        return None

    def decide(self, logic: Logic, effort: Fraction) -> Decision:
        # Most circuits never get here, and should not wait for the library to load.
        from concordant_backends.diagrams import with_diagrams

        bits = sum(node.operator == "is" for node in logic.nodes)
        nodes, impossible = int(self._nodes * effort), set[int]()
        for order in dict.fromkeys((tuple(reversed(range(bits))), tuple(_as_needed(logic, bits))[::-1])):
            work = partial(_witness, logic=logic, order=order, nodes=nodes, impossible=impossible)
            if found := with_diagrams(work, bits, nodes):
                return found
        return Decision(impossible)


def _as_needed(logic: Logic, bits: int) -> Iterator[int]:
    """The bits in the order in which a walk from the outputs meets them. It goes down the longer chain first."""
    depths = [0] * (bits + 1)
    for _, left, right in logic.nodes[bits:]:
        depths.append(1 + max(depths[left >> 1], depths[right >> 1]))
    stack, seen = sorted((output >> 1 for output in logic.outputs), key=depths.__getitem__, reverse=True), {0}
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            if node <= bits:
                yield node - 1
            else:
                stack += sorted((literal >> 1 for literal in logic.nodes[node - 1][1:]), key=depths.__getitem__)
    yield from (bit for bit in range(bits) if bit + 1 not in seen)


def _witness(
    manager: BDDManager, logic: Logic, order: Sequence[int], nodes: int, impossible: set[int]
) -> Decision | None:
    """`order` has the bits from the top of a diagram down. `impossible` keeps what is proved if the nodes run out.

    Every diagram is kept to the end, so no collection of garbage can change how far the nodes last.
    """
    from concordant_backends.diagrams import guarded

    apply = guarded(manager, nodes // _STEPS)
    level_of = {bit: level for level, bit in enumerate(order)}
    functions = [manager.false(), *(manager.var(level_of[bit]) for bit in range(len(order)))]
    negations: dict[int, BDDFunction] = {}

    def function(literal: int) -> BDDFunction:
        if literal & 1 and literal not in negations:
            negations[literal] = ~functions[literal >> 1]
        return negations[literal] if literal & 1 else functions[literal >> 1]

    for place, output in sorted(enumerate(logic.outputs), key=lambda item: item[1]):
        for operator, left, right in logic.nodes[len(functions) - 1 : output >> 1]:
            functions.append(apply(and_ if operator == "and" else xor, function(left), function(right)))
        if (cube := function(output).pick_cube()) is not None:
            return Decision(impossible, [order[level] for level, value in enumerate(cube) if value])
        impossible.add(place)
    return Decision(impossible)

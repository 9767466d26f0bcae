"""Logic as reversible steps."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from concordant_core._circuit.classical.logic import Literal, Logic
from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step

# A wire, and the label that it must have.
Guard = tuple[int, int]


class Computed(NamedTuple):
    """Steps that change only spare wires, and for each output the guard that says it is 1, or else its constant."""

    steps: list[Step]
    outputs: list[Guard | bool]


def flip(target: int, *guards: Guard) -> Step:
    return Step((target,), NOT, tuple([wire for wire, _ in guards]), tuple([label for _, label in guards]))


def computed(logic: Logic, history: History, wire_of: Callable[[int], int], spare: Callable[[], int]) -> Computed:
    """`wire_of` gives the wire of each digit that the logic reads, and `spare` a qubit wire that holds 0.

    Different digits may share a wire. The steps in reverse clear the spare wires again.
    """
    steps: list[Step] = []
    nodes: list[Guard] = []

    def guard(literal: Literal) -> Guard:
        wire, label = nodes[(literal >> 1) - 1]
        return wire, label ^ literal & 1

    for operator, left, right in logic.nodes:
        if operator == "is" and history.dims[wire_of(left)] == 2:
            nodes.append((wire_of(left), right))
            continue
        nodes.append((target := spare(), 1))
        if operator == "is":
            steps.append(flip(target, (wire_of(left), right)))
            continue
        first, second = guard(left), guard(right)
        if operator == "xor":
            steps += flip(target, first), flip(target, second)
        elif first[0] != second[0]:
            steps.append(flip(target, first, second))
        elif first == second:
            steps.append(flip(target, first))
    return Computed(steps, [guard(literal) if literal > 1 else bool(literal) for literal in logic.outputs])

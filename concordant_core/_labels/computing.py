"""Logic as reversible steps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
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


def consistent(guards: Sequence[Guard]) -> list[list[Guard]]:
    """The guards as one term with no wire twice, or as no term if they contradict each other."""
    unique = list(dict.fromkeys(guards))
    return [unique] if len(dict(unique)) == len(unique) else []


def wide_nodes(logic: Logic) -> dict[int, tuple[str, list[int]]]:
    """Each node's operator and operands, where a chain of ANDs or of XORs is one node, and so needs just one wire.

    A node takes over the operands of the one before it, if that is of its kind and nothing else reads it.
    """
    readers = [0] * (len(logic.nodes) + 1)
    for operator, left, right in logic.nodes:
        if operator != "is":
            readers[left >> 1] += 1
            readers[right >> 1] += 1
    for output in logic.outputs:
        readers[output >> 1] += 1
    found: dict[int, tuple[str, list[int]]] = {}
    for before, (operator, left, right) in enumerate(logic.nodes):
        if operator != "is" and right == 2 * before and readers[before] == 1 and found[before][0] == operator:
            found[before + 1] = found.pop(before)
            found[before + 1][1].append(left)
        else:
            found[before + 1] = operator, [left, right]
    return found


def computed(logic: Logic, history: History, wire_of: Callable[[int], int], spare: Callable[[], int]) -> Computed:
    """`wire_of` gives the wire of each digit that the logic reads, and `spare` a qubit wire that holds 0.

    Different digits may share a wire. The steps in reverse clear the spare wires again.
    """
    steps: list[Step] = []
    nodes: dict[int, Guard] = {}

    def guard(literal: Literal) -> Guard:
        wire, label = nodes[literal >> 1]
        return wire, label ^ literal & 1

    for node, (operator, operands) in wide_nodes(logic).items():
        if operator == "is":
            guards = [(wire_of(operands[0]), operands[1])]
            if history.dims[guards[0][0]] == 2:
                nodes[node] = guards[0]
                continue
        else:
            guards = list(map(guard, operands))
        nodes[node] = (target := spare()), 1
        steps += [flip(target, *term) for term in (zip(guards) if operator == "xor" else consistent(guards))]
    return Computed(steps, [guard(literal) if literal > 1 else bool(literal) for literal in logic.outputs])

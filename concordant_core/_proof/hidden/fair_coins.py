"""What fair coins can do to the labels of a history that is affine in them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step


class Parity(NamedTuple):
    """The sum of a gate's labels at these `places` and of the labels of `others`, which is free of fair coins."""

    places: tuple[int, ...]
    others: tuple[int, ...]


def unmoved_parities(
    history: History, steps: Iterable[Step], wires: Sequence[int], visible: Iterable[int]
) -> list[Parity]:
    """Flipping the qubits on `wires` by t is a symmetry if t is even on the places of every parity returned.

    For then some flip of fair coins, which costs no probability, adds t to them and moves no other `visible` wire. That
    flip must also leave alone the operands of every step that is not affine.
    """
    masks: dict[int, int] = {}
    coins = 0
    # Sums of masks that must not move, by their highest bit, each with the visible wires that it is the sum of.
    fixed: dict[int, tuple[int, int]] = {}

    def mask(wire: int) -> int:
        nonlocal coins
        if wire not in masks:
            fair = history.dims[wire] == 2 and history.inputs[wire][0] == history.inputs[wire][1]
            masks[wire], coins = fair << coins, coins + fair
        return masks[wire]

    def fix(value: int, sum_of: int) -> int | None:
        """Returns the wires of a sum that comes to nothing."""
        while value:
            if value.bit_length() not in fixed:
                fixed[value.bit_length()] = value, sum_of
                return None
            other, its_wires = fixed[value.bit_length()]
            value, sum_of = value ^ other, sum_of ^ its_wires
        return sum_of

    for step in steps:
        targets, table, controls, _ = step
        if table == NOT and all(history.dims[wire] == 2 for wire in controls) and len(controls) < 2:
            masks[targets[0]] = mask(targets[0]) ^ (mask(controls[0]) if controls else 0)
        elif (affine := history.affine(step)) and affine.prime == 2:
            old = list(map(mask, controls + targets))
            for wire, row in zip(controls + targets, affine.matrix, strict=True):
                masks[wire] = 0
                for entry, value in zip(row, old, strict=True):
                    masks[wire] ^= value * entry
        else:
            for wire in controls if table == NOT else controls + targets:
                fix(mask(wire), 0)
    order = [*wires, *visible]
    for place in range(len(wires), len(order)):
        fix(mask(order[place]), 1 << place)
    sums = (fix(mask(wire), 1 << place) for place, wire in enumerate(wires))
    members = ([k for k in range(found.bit_length()) if found >> k & 1] for found in sums if found)
    return [
        Parity(tuple(k for k in each if k < len(wires)), tuple(order[k] for k in each if k >= len(wires)))
        for each in members
    ]

"""What it costs to follow every branch of a tail.

As vectors, branches only multiply. As density matrices they are larger, but merge once no wire tells them apart.
"""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from typing import NamedTuple

from concordant_core._labels.steps import Step
from concordant_core._program.tails import Course, PostponedChannel, Readoff, branches_of, wires_written


class Cost(NamedTuple):
    """Bounds on the entries that all the instructions go through, and on those that are there at once."""

    work: int
    size: int
    mixed: bool


def cheapest(course: Course, starts: int = 1, fixed: Mapping[int, int] | None = None) -> Cost:
    """Of vectors and density matrices, from so many labels of the given wires."""
    return min(
        _cost(course, starts, fixed or {}, mixed=True), _cost(course.with_coins_last(), starts, fixed or {}, False)
    )


def _cost(course: Course, rows: int, fixed: Mapping[int, int], mixed: bool) -> Cost:
    work, most, live, last = 0, 1, set(course.given), course.last_quantum()
    every = zip(course.instructions, course.dimensions(), course.spent(fixed), course.settled(), strict=True)
    for number, (instruction, dimension, spent, settled) in enumerate(every):
        merging = mixed or number > last
        factor = 1 if merging and isinstance(instruction, PostponedChannel) else branches_of(instruction)
        # A qudit that is read off makes more rows, but shorter ones.
        size = rows * dimension ** (1 + mixed) * (1 if isinstance(instruction, Readoff) else factor)
        work, most = work + (rows if isinstance(instruction, Step) else size * (1 + mixed)), max(most, size)
        selected = [wire for wire in settled if wire in fixed]
        live.update(wires_written(instruction))
        live.difference_update(spent, selected)
        rows = max(rows * factor // prod(course.dims[wire] for wire in selected), 1)
        if merging:
            rows = min(rows, prod(course.dims[wire] for wire in live))
    return Cost(work, most, mixed)

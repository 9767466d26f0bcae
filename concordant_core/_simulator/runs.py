"""Runs of gates on a few qudits, which can be multiplied together so that a large store is gone through once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import Any, TypeAlias

from concordant_core._program.subsystems import PostponedGate, Subsystem
from concordant_core._program.tails import Instruction, sites_of

# The largest dimension of a run.
_DIMENSION = 16


class Run:
    """Gates with no guards, on sites of these dimensions. A store may keep their product in `matrices`, by limbs."""

    def __init__(self, dims: Mapping[int, int], gates: Sequence[PostponedGate]) -> None:
        self.dims, self.gates = dims, gates
        self.matrices: dict[int, Any] = {}


Stage: TypeAlias = Instruction | Run


def in_runs(instructions: Iterable[Instruction]) -> Iterator[tuple[int | None, Stage]]:
    """The instructions, each with its number, but with the gates that have no guards gathered into runs."""
    dims: dict[int, int] = {}
    waiting: dict[int, Run] = {}
    for number, instruction in enumerate(instructions):
        sites = sites_of(instruction)
        if isinstance(instruction, Subsystem):
            dims.update(zip(sites, instruction.ensemble.dims, strict=True))
        joins = isinstance(instruction, PostponedGate) and not instruction.guards
        runs = sorted(dict.fromkeys(waiting[site] for site in sites if site in waiting), key=lambda run: len(run.dims))
        while True:
            joint = {site: dims[site] for each in (sites, *(run.dims for run in runs)) for site in each}
            if not runs or (joins and prod(joint.values()) <= _DIMENSION):
                break
            yield None, (largest := runs.pop())
            for site in largest.dims:
                del waiting[site]
        if isinstance(instruction, PostponedGate) and joins:
            waiting.update(dict.fromkeys(joint, Run(joint, [*(g for run in runs for g in run.gates), instruction])))
        else:
            yield number, instruction
    yield from ((None, run) for run in dict.fromkeys(waiting.values()))

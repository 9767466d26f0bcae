"""Runs of gates on a few qudits, which are multiplied together so that a large batch is gone through once for all."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import TypeAlias

import numpy as np

from concordant_core._enclosing import matrices
from concordant_core._enclosing.batches import Batch, Vectors, one
from concordant_core._enclosing.limbs import WIDTH, Matrix, from_limbs, to_limbs
from concordant_core._program.frames import Frame, PostponedGate
from concordant_core._program.tails import Instruction, sites_of

# The largest dimension of a run, and the entries of a batch from which its matrix is worth making.
_DIMENSION, _LARGE_BATCH = 16, 2**11
_SPARE_LIMBS = 2


def apply_gate(batch: Batch, postponed: PostponedGate) -> None:
    """On every row, whatever the guards."""
    gate, sites, count = postponed.gate, postponed.sites, len(postponed.gate.control_values)
    matrix = matrices.of_columns(gate.columns, len(gate.columns), batch.limbs)
    batch.act(matrix, sites[count:], dict(zip(sites, gate.control_values, strict=False)))


class Run:
    """Gates with no guards, on sites of these dimensions."""

    def __init__(self, dims: Mapping[int, int], gates: Sequence[PostponedGate]) -> None:
        self.dims, self.gates = dims, gates
        self._matrices: dict[int, Matrix] = {}

    def apply(self, batch: Batch) -> None:
        if len(self.gates) == 1 or batch.entries < _LARGE_BATCH:
            for gate in self.gates:
                apply_gate(batch, gate)
            return
        if batch.limbs not in self._matrices:
            self._matrices[batch.limbs] = self._product(batch.limbs)
        batch.act(self._matrices[batch.limbs], list(self.dims), {})

    def _product(self, limbs: int) -> Matrix:
        size, more = prod(self.dims.values()), limbs + _SPARE_LIMBS
        start = np.stack([np.eye(size, dtype=object) * one(more), np.zeros((size, size), object)])
        columns = Vectors(to_limbs(start, more).reshape(more, 2, *self.dims.values(), size), list(self.dims))
        for gate in self.gates:
            apply_gate(columns, gate)
        shift = WIDTH * _SPARE_LIMBS - 2
        assert not columns.error >> shift
        real, imag = from_limbs(columns.arranged(list(self.dims))).reshape(2, size, size) >> shift
        return Matrix(real, imag, limbs)


Stage: TypeAlias = Instruction | Run


def in_runs(instructions: Iterable[Instruction]) -> Iterator[tuple[int | None, Stage]]:
    """The instructions, each with its number, but with the gates that have no guards gathered into runs."""
    dims: dict[int, int] = {}
    waiting: dict[int, Run] = {}
    for number, instruction in enumerate(instructions):
        sites = sites_of(instruction)
        if isinstance(instruction, Frame):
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

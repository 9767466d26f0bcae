"""The pure states of blocks of qudits at the end of a circuit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from math import prod
from typing import NamedTuple

from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.digits import Labels
from concordant_core._numbers.vectors import tensor
from concordant_core._states.columns import folded
from concordant_core._states.ensembles import Ensemble, check_states, pairings


class Frame(NamedTuple):
    """Qudits whose pure state is the ensemble's column for the labels of `wires`."""

    qudits: tuple[int, ...]
    wires: tuple[int, ...]
    ensemble: Ensemble


class PostponedGate(NamedTuple):
    """A gate with only the controls that matter, which acts where the wires meet the guards."""

    gate: Gate
    sites: tuple[int, ...]
    guards: tuple[tuple[int, int], ...]
    number: int = 0


@dataclass(eq=False)
class Group:
    """Whole windows and single qudits that nothing may touch until these gates have acted."""

    sites: list[int]
    gates: list[PostponedGate]


class PostponedBlock:
    """A product of frames and the gates that follow, not multiplied out: a tail with no branches.

    Where `wires` have `labels[k]`, the state starts as the product of column `choices[k][j]` of each frame j.
    """

    def __init__(self, frames: Sequence[Frame], gates: Sequence[PostponedGate], wire_dims: Sequence[int]) -> None:
        guarding = dict.fromkeys(wire for postponed in gates for wire, _ in postponed.guards)
        self.frames = [*frames, *(Frame((), (wire,), Ensemble.of_wire(wire_dims[wire])) for wire in guarding)]
        self.gates, self.wire_dims = gates, wire_dims
        self.instructions: list[Frame | PostponedGate] = [*frames, *gates]
        self.qudits = tuple(qudit for frame in frames for qudit in frame.qudits)
        self.dims = tuple(dimension for frame in frames for dimension in frame.ensemble.dims)
        check_states(prod(self.dims))
        self.wires: Sequence[int] = ()
        self.labels: Sequence[Labels] = [()]
        self.choices: list[tuple[int, ...]] = [()]
        for frame in self.frames:
            self.wires, self.labels, pairs = pairings(self.wires, self.labels, frame.wires, frame.ensemble.labels)
            self.choices = [(*self.choices[j], k) for j, k in pairs]

    @cached_property
    def exact(self) -> Frame:
        columns = [frame.ensemble.columns for frame in self.frames]
        sizes = [prod(frame.ensemble.dims) for frame in self.frames]
        states = tuple(
            reduce(lambda state, j: tensor(state, columns[j][x[j]], sizes[j]), range(1, len(x)), columns[0][x[0]])
            for x in self.choices
        )
        ensemble = Ensemble(self.dims, tuple(self.labels), states)
        for gate, sites, wire_guards, _ in self.gates:
            places = tuple(map(self.qudits.index, sites))
            guards = [(self.wires.index(wire), label) for wire, label in wire_guards]
            control_dims = tuple(self.dims[place] for place in places[: len(gate.control_values)])
            ensemble = ensemble.after(folded(gate, control_dims, gate.control_values).columns, places, guards)
        return Frame(self.qudits, tuple(self.wires), ensemble)

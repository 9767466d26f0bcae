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


class Subsystem(NamedTuple):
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
    """A product of subsystems and the gates that follow, not multiplied out: a tail with no branches.

    Where `wires` have `labels[k]`, the state starts as the product of column `choices[k][j]` of each subsystem j.
    """

    def __init__(
        self, subsystems: Sequence[Subsystem], gates: Sequence[PostponedGate], wire_dims: Sequence[int]
    ) -> None:
        guarding = dict.fromkeys(wire for postponed in gates for wire, _ in postponed.guards)
        self.subsystems = [
            *subsystems,
            *(Subsystem((), (wire,), Ensemble.of_wire(wire_dims[wire])) for wire in guarding),
        ]
        self.gates, self.wire_dims = gates, wire_dims
        self.instructions: list[Subsystem | PostponedGate] = [*subsystems, *gates]
        self.qudits = tuple(qudit for subsystem in subsystems for qudit in subsystem.qudits)
        self.dims = tuple(dimension for subsystem in subsystems for dimension in subsystem.ensemble.dims)
        check_states(prod(self.dims))
        self.wires: Sequence[int] = ()
        self.labels: Sequence[Labels] = [()]
        self.choices: list[tuple[int, ...]] = [()]
        for subsystem in self.subsystems:
            self.wires, self.labels, pairs = pairings(
                self.wires, self.labels, subsystem.wires, subsystem.ensemble.labels
            )
            self.choices = [(*self.choices[j], k) for j, k in pairs]

    @cached_property
    def exact(self) -> Subsystem:
        columns = [subsystem.ensemble.columns for subsystem in self.subsystems]
        sizes = [prod(subsystem.ensemble.dims) for subsystem in self.subsystems]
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
        return Subsystem(self.qudits, tuple(self.wires), ensemble)

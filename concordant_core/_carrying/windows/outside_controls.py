"""Classical controls that stay outside a window. The block depends on a copy of each one's label instead."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._carrying.windows.way import BeforeWindows
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._proof.direct.moves import sort_controls

# Copies of labels are shared between gates, but each doubles the states of a block. More count as one flag.
_MOST_COPIES = 3


class OutsideControls(BeforeWindows):
    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        register = self.register
        problem = sort_controls(gate, sites, register.locals, self)
        if problem is None:
            return "direct"
        held = any(site in self for site in problem.sites)
        problem = problem.with_classical_target_as_control(register.locals, self)
        if not problem.classical:
            return self.next.gate(gate, sites, guards)
        if not held and (method := self.windows.searches.gate(gate, sites, guards)):
            return method
        with register.flags() as flags:
            extra = register.guards_on(problem.classical)
            if len(extra) > _MOST_COPIES:
                extra = [(flags.parity([extra]), 1)]
            else:
                extra = [(register.copy_of(wire), label) for wire, label in extra]
            self.next.gate(*problem.with_controls(problem.quantum), [*guards, *extra])
        return "window"

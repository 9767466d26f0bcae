"""A run of one-qudit gates inside a window becomes one gate, so that it acts on the block once."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._carrying.chain import Carrier, Link
from concordant_core._carrying.final_state import Unfinished
from concordant_core._carrying.windows.way import BeforeWindows
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._proof.direct.moves import sort_controls
from concordant_core._states.columns import in_turn
from concordant_core._states.ensembles import longest_entry

_MOST_TERMS = 8


class Fused(BeforeWindows):
    def __init__(self, carrier: Carrier, next_link: Link | None) -> None:
        super().__init__(carrier, next_link)
        self._runs: dict[int, Gate] = {}

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        problem = sort_controls(gate, sites, self.register.locals, self)
        if problem is None:
            return "direct"
        gate, sites = problem.with_controls(problem.controls(self.register.locals))
        site = sites[0]
        if len(sites) > 1 or guards or site not in self:
            return super().gate(gate, sites, guards)
        if earlier := self._runs.get(site):
            if longest_entry(earlier) * longest_entry(gate) > _MOST_TERMS:
                self.hand_on([site])
                return self.gate(gate, sites, guards)
            gate = in_turn(earlier, gate)
        self._runs[site] = gate
        if self.cursor.finished(site):
            self.hand_on([site])
        return "window"

    def hand_on(self, sites: Sequence[int]) -> None:
        for site in self.companions(sites) if self._runs else ():
            if site in self._runs:
                self.next.gate(self._runs.pop(site), (site,), ())

    def finish(self) -> Unfinished:
        self.hand_on(list(self._runs))
        return super().finish()

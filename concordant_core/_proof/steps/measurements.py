"""The last way, which holds nothing: measuring and discarding qudits that are in a basis of their own."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._numbers.vectors import Basis
from concordant_core._proof.state.register import Register
from concordant_core._proof.ways import Outcome, Stop
from concordant_core._states.ensembles import ensemble_of


class Product:
    """With only this way, a pass ends at the first gate or channel that it cannot prove."""

    def __init__(self, register: Register) -> None:
        self.register = register

    def __contains__(self, site: object) -> bool:
        return False

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        raise Stop(overflow=sites)

    def channel(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        raise Stop(overflow=sites)

    def measure(self, site: int, basis: Basis) -> Outcome:
        register = self.register
        wire, local, start = register.wires[site], register.locals[site], len(register.history.steps)
        outcome = register.outcome(register.draw([wire], ensemble_of(local).outcomes({0: basis})), start)
        if local.basis is not register.bases.intern_shared(basis)[0]:
            self.discard(site)
            register.collapse(site, basis, outcome)
        return outcome

    def discard(self, site: int) -> None:
        if self.register.locals[site].label is None:
            self.register.hide(self.register.wires[site])

    def companions(self, sites: Sequence[int]) -> Sequence[int]:
        return sites

"""The link that writes whatever is not plainly classical into a tail."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import prod

from concordant_core._base.limits import active_limits
from concordant_core._carrying.chain import Carrier, Link
from concordant_core._carrying.final_state import subsystem_of
from concordant_core._circuit.quantum.channels import Channel, Depolarizing, kraus_terms
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._labels.table import Steps
from concordant_core._numbers.vectors import Basis, standard_basis
from concordant_core._program.state import FinalState
from concordant_core._program.subsystems import PostponedGate, Subsystem
from concordant_core._program.tails import Instruction, PostponedChannel, Readoff
from concordant_core._proof.direct.moves import sort_controls
from concordant_core._proof.state.coins import coin
from concordant_core._proof.ways import Outcome, Stop

# Wider depolarizing has too many Kraus operators to list.
_SMALL_CHANNEL = 4


class TailWriter(Link):
    """A way that goes on from the register, and from the open blocks and postponed gates of a `start`.

    The steps that the register gets from now on are the tail's, since they may read the results of its measurements.
    Such a result looks like a fair coin. So the history says which labels can occur and not how often, and the
    carrier must have no diagnoser.
    """

    def __init__(self, carrier: Carrier, start: FinalState | None) -> None:
        super().__init__(carrier, None)
        history = self.register.history
        self._instructions: list[Instruction] = []
        self.entered: set[int] = set()
        # The dimensions of the qudits that gates have joined, for each one that is held.
        self._company: dict[int, dict[int, int]] = {}
        self._earlier, history.steps, self._steps_taken = history.steps, Steps(), 0
        for subsystem in start.subsystems if start else ():
            if subsystem != subsystem_of(self.register, subsystem.qudits[0]):
                self._open(subsystem)
        for block in start.postponed if start else ():
            self._enter(block.qudits)
            self._instructions += block.gates

    def __contains__(self, site: object) -> bool:
        return site in self._company

    def companions(self, sites: Sequence[int]) -> Sequence[int]:
        return sites

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        register = self.register
        problem = sort_controls(gate, sites, register.locals, self)
        if problem is None:
            return "direct"
        if self._are_digits(problem.sites) and all(len(column) == 1 for column in gate.columns):  # noqa: SIM102
            if method := self.carrier.direct_gate(gate, sites, guards):
                return method
        problem = problem.with_classical_target_as_control(register.locals, self)
        self._enter(problem.sites)
        gate, sites = problem.with_controls(problem.quantum)
        self._add(PostponedGate(gate, tuple(sites), (*guards, *register.guards_on(problem.classical))))
        return "tail"

    def channel(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        if self._are_digits(sites) and (method := self.carrier.direct_channel(channel, sites, guards)):
            return method
        if isinstance(channel, Depolarizing) and prod(channel.dims) > _SMALL_CHANNEL and len(sites) > 1:
            if 0 < channel.mixing <= 1:
                every = [*guards, *coin(self.register, channel.mixing)]
                for site, dimension in zip(sites, channel.dims, strict=True):
                    self.channel(_mixing(dimension), [site], every)
            if channel.mixing <= 1:
                return "tail"
        self._enter(sites)
        self._add(PostponedChannel(kraus_terms(channel), tuple(sites), tuple(guards)))
        return "tail"

    def measure(self, site: int, basis: Basis) -> Outcome:
        register = self.register
        if site not in self and register.locals[site].basis is register.bases.intern_shared(basis)[0]:
            return self.next.measure(site, basis)
        self._enter([site])
        outcome = Outcome(register.history.add_wire((Fraction(1, len(basis)),) * len(basis)), None)
        self._leave(Readoff(site, basis, outcome.wire))
        register.collapse(site, basis, outcome)
        return outcome

    def discard(self, site: int) -> None:
        if site in self:
            self._leave(Readoff(site, standard_basis(self.register.locals[site].basis.dimension), None))

    def written(self) -> list[Instruction]:
        """End the tail, and give the history its own steps back."""
        self._add()
        self.register.history.steps = self._earlier
        return self._instructions

    def _are_digits(self, sites: Sequence[int]) -> bool:
        return all(site not in self and self.register.locals[site].basis.name == "Z" for site in sites)

    def _enter(self, sites: Sequence[int]) -> None:
        for site in sites:
            if site not in self:
                self._open(subsystem_of(self.register, site))
        joint = {member: dimension for site in sites for member, dimension in self._company[site].items()}
        self._company.update(dict.fromkeys(joint, joint))
        # Some of them may not matter to the outcome, but hardly half.
        if prod(joint.values()) > active_limits().amplitudes ** 2:
            raise Stop(overflow=sorted(joint))

    def _open(self, subsystem: Subsystem) -> None:
        self._add(subsystem)
        joint = dict(zip(subsystem.qudits, subsystem.ensemble.dims, strict=True))
        self._company.update(dict.fromkeys(joint, joint))
        self.entered.update(subsystem.qudits)

    def _leave(self, readoff: Readoff) -> None:
        self._add(readoff)
        del self._company.pop(readoff.site)[readoff.site]

    def _add(self, *instructions: Instruction) -> None:
        steps = self.register.history.steps
        if self._steps_taken < len(steps):
            self._instructions += steps[self._steps_taken :]
            self._steps_taken = len(steps)
        self._instructions += instructions


@lru_cache(maxsize=64)
def _mixing(dimension: int) -> Channel:
    """The channel that leaves a qudit maximally mixed."""
    return Depolarizing("depolarize", (dimension,), 1 - Fraction(1, dimension**2))

"""The link that lets gates and channels act on a small block of qudits, until it is classical again."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from concordant_core._carrying.chain import Carrier, Link
from concordant_core._carrying.final_state import SHORT_ENTRY, Unfinished
from concordant_core._carrying.records import Record
from concordant_core._carrying.windows.blocks import Blocks
from concordant_core._carrying.windows.schedule import schedule
from concordant_core._carrying.windows.work import Searches, work_on
from concordant_core._circuit.operations import Operation
from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._numbers.vectors import Basis, standard_basis
from concordant_core._program.subsystems import Subsystem
from concordant_core._proof.direct.moves import Problem, sort_controls
from concordant_core._proof.ways import Outcome, Stop
from concordant_core._states.ensembles import ensemble_of


class Windows(Link):
    """A classical control joins the block, which keeps what the block needs to close as a permutation."""

    def __init__(self, carrier: Carrier, next_link: Link | None) -> None:
        super().__init__(carrier, next_link)
        self.blocks, self.searches, self.window = Blocks(carrier), Searches(carrier.resolver), carrier.config.window

    def __contains__(self, site: object) -> bool:
        return site in self.blocks.block_of

    def companions(self, sites: Sequence[int]) -> Sequence[int]:
        return self.blocks.members(sites)

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        while problem := sort_controls(gate, sites, self.register.locals, self):
            if not any(site in self for site in problem.sites):
                self._spend_on_bases(problem.sites)
                if method := self.searches.gate(gate, sites, guards):
                    return method
                # The attempt may have found some controls to be classical.
                problem = sort_controls(gate, sites, self.register.locals, self) or problem
            if len(self.companions([*(site for site, _ in problem.classical), *problem.sites])) <= self.window:
                self.blocks.absorb(gate, problem.controls(self.register.locals), problem.targets, guards)
                return "window"
            relieved, undiagnosed = self.blocks.relieve(problem.sites), self.searches.hasten()
            if not relieved and not undiagnosed:
                self._absorb_with_flag(problem, guards)
                return "window"
        return "direct"

    def channel(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        self._spend_on_bases([site for site in sites if site not in self])
        while True:
            if not any(site in self for site in sites) and (
                method := self.carrier.direct_channel(channel, sites, guards)
            ):
                return method
            if len(members := self.companions(sites)) <= self.window:
                self.blocks.branch(channel, sites, guards)
                return "window"
            if not self.blocks.relieve(sites):
                raise Stop(overflow=members)

    def measure(self, site: int, basis: Basis) -> Outcome:
        if site not in self:
            self._spend_on_bases([site])
            return self.next.measure(site, basis)
        start = len(self.register.history.steps)
        outcome = self.register.outcome(self.blocks.measure(site, basis), start)
        self.register.collapse(site, basis, outcome)
        return outcome

    def discard(self, site: int) -> None:
        if site in self:
            dimension = self.register.locals[site].basis.dimension
            self.register.hide(self.blocks.measure(site, standard_basis(dimension)))
        else:
            self.next.discard(site)

    def in_order(self, operations: Sequence[Operation], span: range) -> Iterable[int]:
        # The promise is about the circuit in its own order, so then no block is finished first.
        return schedule(operations, span, {} if self.carrier.config.trust_promise else self.blocks.recent, self.cursor)

    def finish(self) -> Unfinished:
        still_open = [Subsystem(tuple(block.sites), tuple(block.wires), block.ensemble) for block in self.blocks.open]
        return Unfinished(still_open, error=self.blocks.error)

    def records(self) -> list[Record]:
        return list(self.blocks.records)

    def _spend_on_bases(self, sites: Sequence[int]) -> None:
        """Outside a block too, a basis can grow long. Its entries are squared, and then divided by their sum."""
        for site in sites:
            if (ensemble := ensemble_of(self.register.locals[site])).longest > SHORT_ENTRY:
                self.carrier.budget.spend(work_on(ensemble, ensemble.longest))

    def _absorb_with_flag(self, problem: Problem, guards: Sequence[Guard]) -> None:
        """The classical controls count as one: a flag that says whether they are all met."""
        classical = [site for site, _ in problem.classical]
        if len(classical) < 2 or len(self.companions(problem.sites)) >= self.window:
            raise Stop(overflow=self.companions([*classical[:1], *problem.sites]))
        with self.register.flags() as flags:
            flag = flags.parity([[*guards, *self.register.guards_on(problem.classical)]])
            self.blocks.absorb(problem.gate, problem.quantum, problem.targets, [(flag, 1)])


class BeforeWindows(Link):
    """A link that spares the `windows` some work. Only other such links stand between them."""

    def __init__(self, carrier: Carrier, next_link: Link | None) -> None:
        super().__init__(carrier, next_link)
        assert isinstance(next_link, Windows | BeforeWindows)
        self.windows: Windows = next_link if isinstance(next_link, Windows) else next_link.windows

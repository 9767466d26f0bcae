"""Gates that are postponed instead of being multiplied into a window.

Each unrelated angle doubles the length of exact numbers, and a window needs them only to close. So once they grow
long, its gates are postponed. They are carried out if the block must shrink or be measured. If they last to the
end, the sampler needs only digits of the probabilities, which it gets without multiplying anything out.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

from concordant_core._base.errors import LimitError
from concordant_core._base.limits import active_limits
from concordant_core._carrying.chain import Carrier, Link
from concordant_core._carrying.final_state import Unfinished
from concordant_core._carrying.records import Record
from concordant_core._carrying.windows.way import BeforeWindows
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._program.subsystems import Group, PostponedGate
from concordant_core._proof.ways import Stop
from concordant_core._states.ensembles import ensemble_of, longest_entry

# Gates are postponed from these shares of the limits on terms, and on work and states, which leaves room to catch up.
_TERMS_SHARE, _SHARE = 32, 16


class Postponed(BeforeWindows):
    """Every control of a gate that it is given must matter."""

    def __init__(self, carrier: Carrier, next_link: Link | None) -> None:
        super().__init__(carrier, next_link)
        self._block_of, self._window = self.windows.blocks.block_of, carrier.config.window
        self._group_of: dict[int, Group] = {}

    def __contains__(self, site: object) -> bool:
        return site in self._group_of or site in self.next

    def companions(self, sites: Sequence[int]) -> Sequence[int]:
        if not self._group_of:
            return self.next.companions(sites)
        return sorted({*self.next.companions(sites), *(s for group in self._groups(sites) for s in group.sites)})

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        groups = self._groups(sites)
        if not groups and not self._is_costly(gate, sites):
            return self.next.gate(gate, sites, guards)
        members = self.companions(sites)
        if len(members) > self._window:
            try:
                self.hand_on(sites)
            except LimitError:
                raise Stop(overflow=members) from None
            return self.next.gate(gate, sites, guards)
        group, *others = sorted(groups, key=lambda group: -len(group.gates)) or [Group([], [])]
        group.sites = list(members)
        group.gates += [earlier for other in others for earlier in other.gates]
        group.gates.append(PostponedGate(gate, tuple(sites), tuple(guards), self.cursor.index))
        self._group_of.update(dict.fromkeys(members, group))
        self.register.pinned.update(wire for wire, _ in guards)
        return "window"

    def hand_on(self, sites: Sequence[int]) -> None:
        work, now = 0, self.cursor.index
        for group in self._groups(sites):
            for site in group.sites:
                del self._group_of[site]
            try:
                for gate, own, guards, self.cursor.index in group.gates:
                    longest, products = self._cost(gate, own)
                    # Each qudit is then tried for leaving, which multiplies two entries or more.
                    work += products + 2 * len(group.sites) * longest**2 * (len(own) > 1)
                    active_limits().check("window_work", work, "the work of multiplying the gates out exactly")
                    self.next.gate(gate, own, guards)
            finally:
                self.cursor.index = now

    def finish(self) -> Unfinished:
        return super().finish()._replace(groups=self._groups(self._group_of))

    def records(self) -> list[Record]:
        """A group and the windows in it count as one."""
        found = dict.fromkeys(super().records())
        for group in self._groups(self._group_of):
            whole = Record("postponed", set(group.sites), min(gate.number for gate in group.gates), len(group.sites))
            for record in {self._block_of[site].record for site in group.sites if site in self._block_of}:
                assert record is not None
                whole.include(record)
                del found[record]
            found[whole] = None
        return list(found)

    def _groups(self, sites: Iterable[int]) -> list[Group]:
        return list(dict.fromkeys(self._group_of[site] for site in sites if site in self._group_of))

    def _is_costly(self, gate: Gate, sites: Sequence[int]) -> bool:
        if len(sites) > self._window:
            return False
        limits, (longest, products) = active_limits(), self._cost(gate, sites)
        blocks = [self._block_of[site] for site in sites if site in self._block_of]
        return (
            longest > max(limits.terms // _TERMS_SHARE, 1)
            or max((block.work for block in blocks), default=0) + products > limits.window_work // _SHARE
            or any(len(block.ensemble.labels) > limits.window_states // _SHARE for block in blocks)
        )

    def _cost(self, gate: Gate, sites: Sequence[int]) -> tuple[int, int]:
        """Bounds on the phases in one entry after the gate, and on the products of phases that it takes a window."""
        blocks = {self._block_of[site] for site in sites if site in self._block_of}
        pieces = [block.ensemble for block in blocks]
        pieces += [ensemble_of(self.register.locals[site]) for site in sites if site not in self._block_of]
        longest = prod((piece.longest for piece in pieces), start=longest_entry(gate))
        return longest, prod((piece.weight for piece in pieces), start=longest_entry(gate)) if blocks else 0

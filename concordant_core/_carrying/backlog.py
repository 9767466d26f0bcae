"""Gates that wait instead of being multiplied into a window.

Each unrelated angle doubles the length of exact numbers, and a window needs them only to close. So once they grow
long, its gates are postponed. They are carried out if the block must shrink or be measured. If they last to the
end, the sampler needs only digits of the probabilities, which it gets without multiplying anything out.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from math import prod

from concordant_core._carrying.windows import Record, Windows, ensemble_of
from concordant_core._circuit.gates import Gate
from concordant_core._errors import LimitError
from concordant_core._limits import active_limits
from concordant_core._program.frames import Waiting
from concordant_core._proof.register import Guard
from concordant_core._proof.resolver import Stop
from concordant_core._states.columns import in_turn

# Gates start to wait at these shares of the limits on terms, and on work and states, which leaves room to catch up.
_TERMS_SHARE, _SHARE = 32, 16
_FUSED_TERMS = 8


@dataclass(eq=False)
class Group:
    """Whole windows and single qudits that nothing may touch until these gates have acted."""

    sites: list[int]
    gates: list[Waiting] = field(default_factory=list)


class Backlog:
    """`carry_out` is the ordinary way with a gate, and `window` the most qudits in a group."""

    def __init__(
        self, windows: Windows, window: int, carry_out: Callable[[Gate, Sequence[int], Sequence[Guard]], object]
    ) -> None:
        self.windows, self.register, self._window, self._carry_out = windows, windows.register, window, carry_out
        self._group_of: dict[int, Group] = {}
        # A run of one-qudit gates inside a window waits too, as one gate, so that it acts on the block once.
        self._turns: dict[int, Waiting] = {}

    def __contains__(self, site: object) -> bool:
        """Whether a site is in a window or a group, so that its state is not what the register says."""
        return site in self.windows.block_of or site in self._group_of

    def members(self, sites: Collection[int]) -> list[int]:
        """The sites of the group that a gate on these would make."""
        if not self._group_of:
            return self.windows.members(sites)
        return sorted({*self.windows.members(sites), *(s for group in self._groups(sites) for s in group.sites)})

    def takes(self, gate: Gate, sites: tuple[int, ...], guards: Sequence[Guard]) -> bool:
        """Let a gate wait, or else bring its sites up to date and say so. All its controls must matter."""
        waiting = Waiting(gate, sites, tuple(guards), self.windows.now)
        site = sites[0]
        if len(sites) > 1 or guards or site not in self:
            self._flush(sites)
            return self._postponed(waiting)
        if earlier := self._turns.get(site):
            if earlier.gate._longest * gate._longest > _FUSED_TERMS:
                self._flush([site])
                return self.takes(gate, sites, guards)
            waiting = waiting._replace(gate=in_turn(earlier.gate, gate))
        self._turns[site] = waiting
        if self.windows.finished(site):
            self._flush([site])
        return True

    def is_costly(self, gate: Gate, sites: Sequence[int]) -> bool:
        """Whether the gate should wait, although nothing on its sites does."""
        if len(sites) > self._window:
            return False
        limits, block_of, (longest, products) = active_limits(), self.windows.block_of, self._cost(gate, sites)
        blocks = [block_of[site] for site in sites if site in block_of]
        return (
            longest > max(limits.terms // _TERMS_SHARE, 1)
            or max((block.work for block in blocks), default=0) + products > limits.window_work // _SHARE
            or any(len(block.ensemble.labels) > limits.window_states // _SHARE for block in blocks)
        )

    def catch_up(self, sites: Collection[int]) -> None:
        """Carry out everything that waits on these sites."""
        self._flush(sites)
        work, now = 0, self.windows.now
        for group in self._groups(sites):
            for site in group.sites:
                del self._group_of[site]
            try:
                for waiting in group.gates:
                    longest, products = self._cost(waiting.gate, waiting.sites)
                    # Each qudit is then tried for leaving, which multiplies two entries or more.
                    work += products + 2 * len(group.sites) * longest**2 * (len(waiting.sites) > 1)
                    active_limits().check("window_work", work, "the work of multiplying out a window")
                    self.windows.now = waiting.number
                    self._carry_out(*waiting[:3])
            finally:
                self.windows.now = now

    def finish(self) -> list[Group]:
        """The groups whose gates wait to the end."""
        self._flush(list(self._turns))
        return self._groups(self._group_of)

    def records(self) -> list[Record]:
        """The windows so far. A group counts as one."""
        found, block_of = dict(self.windows.records), self.windows.block_of
        for group in self._groups(self._group_of):
            whole = Record(set(group.sites), min(waiting.number for waiting in group.gates), len(group.sites))
            for record in {block_of[site].record for site in group.sites if site in block_of}:
                assert record is not None
                whole.include(record)
                del found[record]
            found[whole] = None
        return list(found)

    def _groups(self, sites: Iterable[int]) -> list[Group]:
        return list(dict.fromkeys(self._group_of[site] for site in sites if site in self._group_of))

    def _flush(self, sites: Collection[int]) -> None:
        for site in self.members(sites) if self._turns else ():
            if site in self._turns and not self._postponed(turn := self._turns.pop(site)):
                self._carry_out(*turn[:3])

    def _cost(self, gate: Gate, sites: Sequence[int]) -> tuple[int, int]:
        """Bounds on the phases in one entry after the gate, and on the products of phases that it takes a window."""
        block_of, locals_ = self.windows.block_of, self.register.locals
        blocks = {block_of[site] for site in sites if site in block_of}
        pieces = [block.ensemble for block in blocks]
        pieces += [ensemble_of(locals_[site]) for site in sites if site not in block_of]
        longest = prod((piece.longest for piece in pieces), start=gate._longest)
        return longest, prod((piece.weight for piece in pieces), start=gate._longest) if blocks else 0

    def _postponed(self, waiting: Waiting) -> bool:
        groups = self._groups(waiting.sites) if self._group_of else []
        if not groups and not self.is_costly(waiting.gate, waiting.sites):
            return False
        members = self.members(waiting.sites)
        if len(members) > self._window:
            try:
                self.catch_up(waiting.sites)
            except LimitError:
                raise Stop(overflow=members) from None
            return False
        group, *others = sorted(groups, key=lambda group: -len(group.gates)) or [Group([])]
        group.sites = members
        group.gates += [*(earlier for other in others for earlier in other.gates), waiting]
        self._group_of.update(dict.fromkeys(members, group))
        self.register.pinned.update(wire for wire, _ in waiting.guards)
        return True

"""Ways of carrying on, as links in a chain."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._carrying.blocks import Blocks
from concordant_core._carrying.patience import Patience
from concordant_core._carrying.records import Record
from concordant_core._carrying.retries import Retries
from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._numbers.vectors import Basis
from concordant_core._program.frames import Group
from concordant_core._proof.steps.gates import Resolver
from concordant_core._proof.steps.measurements import Product
from concordant_core._proof.ways import Cursor, Outcome, Way


class Carrier:
    """What the ways of one pass share. `window` is the most qudits in a block."""

    def __init__(self, resolver: Resolver, cursor: Cursor, window: int, patience: Patience) -> None:
        self.register, self.cursor, self.config = resolver.register, cursor, resolver.config
        self.window = window
        self.blocks = Blocks(resolver, cursor, patience)
        self.retries = Retries(resolver)


class Link:
    """A `Way` that hands everything to the `next`. Each way of carrying on overrides what it takes up."""

    def __init__(self, carrier: Carrier, next_link: Link | None) -> None:
        self.carrier, self.register, self.cursor, self._next_link = carrier, carrier.register, carrier.cursor, next_link
        self.next: Way = Product(carrier.register) if next_link is None else next_link

    def __contains__(self, site: object) -> bool:
        return site in self.next

    def companions(self, sites: Sequence[int]) -> Sequence[int]:
        return self.next.companions(sites)

    def hand_on(self, sites: Sequence[int]) -> None:
        """Give the next way whatever this one keeps of these sites."""

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        self.hand_on(sites)
        return self.next.gate(gate, sites, guards)

    def channel(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        self.hand_on(sites)
        return self.next.channel(channel, sites, guards)

    def measure(self, site: int, basis: Basis) -> Outcome:
        self.hand_on([site])
        return self.next.measure(site, basis)

    def discard(self, site: int) -> None:
        self.hand_on([site])
        self.next.discard(site)

    def finish(self) -> list[Group]:
        """End the pass, and return the gates that stay postponed."""
        return [] if self._next_link is None else self._next_link.finish()

    def records(self) -> list[Record]:
        """Where this way and the later ones have carried on."""
        return [] if self._next_link is None else self._next_link.records()


def chained(carrier: Carrier, kinds: Sequence[type[Link]]) -> Link:
    """The ways of these kinds, which are tried in this order."""
    first, *later = kinds
    return first(carrier, chained(carrier, later) if later else None)

"""Ways of carrying on as links in a chain, and one attempt to get through a circuit by them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from concordant_core._base.errors import LongNumberError
from concordant_core._carrying.final_state import Unfinished, final_state, planning_work
from concordant_core._carrying.records import Record
from concordant_core._circuit.operations import Operation
from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._findings.trace import Trace
from concordant_core._labels.computing import Guard
from concordant_core._numbers.vectors import Basis
from concordant_core._program.state import FinalState
from concordant_core._proof.passes import Pass
from concordant_core._proof.steps.channels import NoiseResolver
from concordant_core._proof.steps.gates import Resolver
from concordant_core._proof.steps.measurements import Product
from concordant_core._proof.ways import Cursor, Outcome, Way


class Budget:
    """An allowance of products of phases. Past it a pass stops, but only if there `is_another_way`.

    The work is reckoned from the sizes of the states and not timed, so a circuit takes the same route on any machine.
    """

    def __init__(self, work: int = 0, is_another_way: Callable[[], bool] = lambda: False) -> None:
        self._left, self._is_another_way = work, is_another_way

    def spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0 and self._is_another_way():
            raise LongNumberError("its exact numbers take more work than --limit exact-work=N allows")


class Carrier:
    """What the ways of one pass share. `direct_gate` and `direct_channel` try the proof's own direct step."""

    def __init__(self, resolver: Resolver, cursor: Cursor, budget: Budget) -> None:
        self.resolver, self.cursor, self.budget = resolver, cursor, budget
        self.register, self.config = resolver.register, resolver.config
        self.direct_gate, self.direct_channel = resolver.directly, NoiseResolver(resolver).directly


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

    def in_order(self, operations: Sequence[Operation], span: range) -> Iterable[int]:
        """The order in which to take these operations. It may depend on what the earlier ones have done."""
        return span if self._next_link is None else self._next_link.in_order(operations, span)

    def finish(self) -> Unfinished:
        """End the pass, and return what is still held."""
        return Unfinished() if self._next_link is None else self._next_link.finish()

    def records(self) -> list[Record]:
        """Where this way and the later ones have carried on."""
        return [] if self._next_link is None else self._next_link.records()


def chained(carrier: Carrier, kinds: Sequence[type[Link]]) -> Link:
    """The ways of these kinds, which are tried in this order."""
    first, *later = kinds
    return first(carrier, chained(carrier, later) if later else None)


class Attempt(NamedTuple):
    """`state` is the final state, or `None` if the ways did not get there. The rest is for the report."""

    state: FinalState | None
    records: list[Record]
    methods: Counter[str]
    trace: Trace


def attempt(done: Pass, ways: Sequence[type[Link]], budget: Budget) -> Attempt:
    """Let a new pass prove what it can, and carry on from there by these ways."""
    done.carry_on_by(way := chained(Carrier(done.resolver, done.cursor, budget), ways))
    done.prove()
    if done.failure and not done.stop:
        done.follow(way.in_order(done.circuit.operations, done.remaining()))
    state = None
    if not done.stop:
        with done.stoppable():
            done.cursor.index = done.end
            reached = final_state(done, way.finish())
            budget.spend(planning_work(reached))
            state = reached
    return Attempt(state, way.records(), done.methods, done.trace())

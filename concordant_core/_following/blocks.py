"""The state of all the qudits: labels in Z, and blocks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from concordant_core._base.errors import LimitError
from concordant_core._circuit.classical.logic import Code, Literal
from concordant_core._following.habits import Room
from concordant_core._following.ledger import Ledger
from concordant_core._following.numbers import Numbers
from concordant_core._following.occurring import possible_rows
from concordant_core._following.polynomials import literal_of
from concordant_core._following.tables import Joined, Step, Tables, standard_table
from concordant_core._networks.sampled_network import Network
from concordant_core._states.ensembles import Ensemble, check_states

COIN = 1


class Block(NamedTuple):
    """The `sites` have the table's state for the values of the `wires`. One site in some basis `is_classical`."""

    sites: tuple[int, ...]
    wires: Code
    table: Ensemble
    is_classical: bool


class Meeting(NamedTuple):
    """Blocks that are about to take a step together: their `sites` and `wires` as `joined` numbers them."""

    sites: tuple[int, ...]
    wires: list[Literal]
    joined: Joined

    def places(self, sites: Sequence[int]) -> tuple[int, ...]:
        return tuple(map(self.sites.index, sites))


class Blocks:
    """Each site is in `block_of`, or else holds its `code` in Z.

    Variables whose marks are `fixed` can be summed over no more. `phases_lost_at` is the first operation at which
    states were multiplied by numbers that the ledger does not have.
    """

    def __init__(self, network: Network, numbers: Numbers, dims: Sequence[int], codes: list[Code], room: Room) -> None:
        self.network, self.numbers, self.dims, self.codes, self._room = network, numbers, dims, codes, room
        self.tables, self.ledger = Tables(numbers), Ledger(network)
        self.block_of: dict[int, Block] = {}
        self.fixed = COIN
        self.phases_lost_at: int | None = None
        self._rows: dict[tuple[int, ...], tuple[int, ...] | None] = {}

    def block(self, site: int) -> Block:
        return self.block_of.get(site) or Block((site,), self.codes[site], standard_table(self.dims[site]), True)

    def put(self, block: Block) -> None:
        if block.table is standard_table(self.dims[block.sites[0]]):
            self.codes[block.sites[0]] = block.wires
            self.block_of.pop(block.sites[0], None)
        else:
            self.block_of.update(dict.fromkeys(block.sites, block))

    def companions(self, sites: Sequence[int]) -> list[Block]:
        return list({block.sites: block for block in map(self.block, sites)}.values())

    def marks(self, literals: Sequence[Literal]) -> int:
        """Those of the coins and variables that seem to take part."""
        found = 0
        for literal in literals:
            found |= self.network.tossed[literal >> 1]
        return found

    def meeting(self, blocks: Sequence[Block], guards: Sequence[Literal] = ()) -> Meeting:
        places = {0: 0}

        def numbered(literals: Sequence[Literal]) -> tuple[Literal, ...]:
            return tuple([2 * places.setdefault(literal >> 1, len(places)) | literal & 1 for literal in literals])

        tables, own_guards = tuple([(block.table, numbered(block.wires)) for block in blocks]), numbered(guards)
        sites, nodes = tuple([site for block in blocks for site in block.sites]), tuple(places)[1:]
        if len(sites) > self._room.sites:
            raise LimitError(f"{len(sites)} qudits are entangled at once, which is more than --window allows")
        if len(nodes) > self._room.wires:
            raise LimitError("a superposition depends on too many labels")
        if nodes not in self._rows:
            check_states(1 << len(nodes))
            self._rows[nodes] = possible_rows(self.network, nodes)
        return Meeting(sites, [2 * node for node in nodes], Joined(tables, len(nodes), self._rows[nodes], own_guards))

    def take(self, meeting: Meeting, step: Step, coins: Sequence[Literal] = ()) -> None:
        network, wires = self.network, [*meeting.wires, *coins]
        self.numbers.slip += step.slip
        self.ledger.add_turns(step.turns, wires)
        if not step.keeps_phases:
            self.fixed |= self.marks(wires)
            self.phases_lost_at = self.ledger.index if self.phases_lost_at is None else self.phases_lost_at
        for places, polynomials, table, is_classical in step.parts:
            sites = tuple([meeting.sites[place] for place in places])
            own = tuple([literal_of(polynomial, network, wires) for polynomial in polynomials])
            self.put(Block(sites, own, table or standard_table(self.dims[sites[0]]), is_classical))

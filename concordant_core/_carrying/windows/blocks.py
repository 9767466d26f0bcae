"""The blocks of qudits that are in windows, and their states."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import TypeVar

from concordant_core._base.limits import active_limits
from concordant_core._carrying.chain import Carrier
from concordant_core._carrying.records import Record
from concordant_core._carrying.windows.channels import branched
from concordant_core._carrying.windows.factoring import Departure, departure, without_wire
from concordant_core._carrying.windows.work import unless_long, work_on
from concordant_core._circuit.quantum.channels import Channel, kraus_terms
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import certain
from concordant_core._labels.computing import Guard
from concordant_core._labels.digits import join
from concordant_core._numbers.vectors import Basis, tensor
from concordant_core._proof.direct.moves import Control, make_move
from concordant_core._proof.direct.permutations import choose
from concordant_core._states.columns import folded, split_off
from concordant_core._states.ensembles import Ensemble, check_states, ensemble_of, longest_entry, pairings

_MEMO_STATES, _MEMO_ENTRIES = 16, 100_000
# A block is diagnosed as a whole only if its dimension times its different phases, and so its field, is small.
_FINDER_SIZE = 512
Value = TypeVar("Value")


@dataclass(eq=False)
class Block:
    """`reversible` says that wire k belongs to site k alone, and that no two states are the same.

    `work` counts the phases that its gates have gone through since a qudit last left, and `branching` all its
    work since its first channel.
    """

    sites: list[int]
    wires: list[int]
    ensemble: Ensemble
    reversible: bool = True
    record: Record | None = None
    busy: Sequence[int] = ()
    work: int = 0
    branching: int = 0


class Blocks:
    """The open blocks. `recent` has them in the order last touched, less those that the schedule has dropped.

    `error` bounds the trace distance between the state that the blocks stand for and the circuit's.
    """

    def __init__(self, carrier: Carrier) -> None:
        self.resolver, self.register = carrier.resolver, carrier.register
        self.cursor, self.budget = carrier.cursor, carrier.budget
        self.block_of: dict[int, Block] = {}
        self.open: dict[Block, None] = {}
        self.recent: dict[Block, None] = {}
        self.records: dict[Record, None] = {}
        self.error = Fraction(0)
        self._advanced: dict[object, Ensemble] = {}
        self._products: dict[object, Ensemble] = {}
        self._departures: dict[object, Departure] = {}

    def members(self, sites: Collection[int]) -> list[int]:
        """The sites of the block that a gate on these would make."""
        return sorted({m for site in sites for m in (self.block_of[site].sites if site in self.block_of else [site])})

    def absorb(self, gate: Gate, controls: Sequence[Control], targets: Sequence[int], guards: Sequence[Guard]) -> None:
        sites = [site for site, _ in controls] + list(targets)
        block = self._merge(sites, [wire for wire, _ in guards])
        places = tuple(map(block.sites.index, sites))
        matrix = folded(
            gate,
            tuple(block.ensemble.dims[p] for p in places[: len(controls)]),
            tuple(v for _, v in controls),
        )
        conditions = tuple((block.wires.index(wire), label) for wire, label in guards)
        block.ensemble = self._after(block, matrix, places, conditions)
        # A gate on one qudit cannot change which qudits factor out.
        if len(sites) > 1 or guards or len(block.sites) == 1 or self.cursor.finished(sites[0]):
            self._settle(block)

    def branch(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> None:
        """Draw the Kraus operator that acts, like the result of a measurement that nobody sees."""
        block = self._merge(sites, [wire for wire, _ in guards])
        self._make_irreversible(block)
        places = tuple(map(block.sites.index, sites))
        conditions = [(block.wires.index(wire), label) for wire, label in guards]
        terms = kraus_terms(channel)
        # Each new state is squared, and may be compared with each other one.
        block.branching += 1
        self._spend(block, len(terms) * (4 + len(terms) * len(block.ensemble.labels) // 16))
        block.wires, block.ensemble = branched(self.register, block.wires, block.ensemble, terms, places, conditions)
        block.work += block.ensemble.weight
        self._settle(block)

    def measure(self, site: int, basis: Basis) -> int:
        """Take a site out of its block by measuring it. Returns the wire of the outcome."""
        block, register = self.block_of.pop(site), self.register
        place = block.sites.index(site)
        self._spend(block, 4 + len(block.wires))
        wire = register.draw(block.wires, block.ensemble.outcomes({place: basis}))
        self._make_irreversible(block)
        register.pinned.add(wire)
        block.ensemble = block.ensemble.collapsed(place, basis)
        block.sites.remove(site)
        block.wires.append(wire)
        check_states(len(block.ensemble.labels))
        self._settle(block)
        return wire

    def relieve(self, sites: Collection[int]) -> bool:
        """Shrink the blocks of these sites in the dearer ways. Says whether any site left."""
        before = len(self.block_of)
        for block in dict.fromkeys(self.block_of[site] for site in sites if site in self.block_of):
            self._settle(block, pressed=True)
            if block in self.open and block.reversible and not self.register.blind:
                self._close_by_symmetry(block)
        return len(self.block_of) < before

    def open_with(self, site: int, ensemble: Ensemble) -> None:
        """Put a site in a block of its own, where a new wire picks one of these states."""
        count = len(ensemble.labels)
        wire = self.register.hidden_wire((Fraction(1, count),) * count)
        self.block_of[site] = block = Block([site], [wire], ensemble, reversible=False)
        self.open[block] = None

    def dissolve(self, sites: Collection[int]) -> list[int]:
        """End the blocks of these sites. Classical qudits leave; the others are returned, and their state is lost."""
        lost = []
        for block in dict.fromkeys(self.block_of[site] for site in sites if site in self.block_of):
            self._make_irreversible(block)
            self._settle(block, pressed=True)
            for site in block.sites:
                del self.block_of[site]
            lost += block.sites
            self.open.pop(block, None)
            self.recent.pop(block, None)
        return lost

    def _spend(self, block: Block, products: int, phases: int | None = None) -> None:
        """Channels only ever add states, so a block that has had one gets a limit even where nothing else would do."""
        self.budget.spend(work := work_on(block.ensemble, products, phases))
        if block.branching:
            block.branching += work
            active_limits().check("exact_work", block.branching, "the work of simulating the noise")

    def _after(self, block: Block, matrix: Gate, places: tuple[int, ...], guards: tuple[Guard, ...]) -> Ensemble:
        key = block.ensemble, matrix, places, guards
        if (after := self._advanced.get(key)) is None:
            self._spend(block, max(map(len, matrix.columns)), longest_entry(matrix))
            after = block.ensemble.after(matrix.columns, places, guards)
            block.work += after.weight
            remember(self._advanced, key, after, after)
        return after

    def _departure(self, block: Block, willing: tuple[int, ...]) -> Departure:
        key = block.ensemble, block.reversible, willing
        if (found := self._departures.get(key)) is None:
            self._spend(block, 1)
            found = departure(*key, self.register.bases)
            remember(self._departures, key, found, block.ensemble)
        return found

    def _merge(self, sites: Sequence[int], extra: Sequence[int]) -> Block:
        register = self.register
        pieces = dict.fromkeys(
            self.block_of.get(site) or Block([site], [register.wires[site]], ensemble_of(register.locals[site]))
            for site in sites
        )
        block, *others = pieces
        for wire in extra:
            if not any(wire in piece.wires for piece in pieces):
                others.append(Block([], [wire], Ensemble.of_wire(register.history.dims[wire]), reversible=False))
        records = [piece.record for piece in (block, *others) if piece.record] or [
            Record("window", set(), self.cursor.index)
        ]
        if extra or not all(piece.reversible for piece in (block, *others)):
            for piece in (block, *others):
                self._make_irreversible(piece)
            register.pinned.update(extra)
        for other in others:
            self._tensor(block, other)
            self.open.pop(other, None)
            self.recent.pop(other, None)
        block.record = record = min(records, key=lambda r: r.opened)
        for other_record in records:
            if other_record is not record:
                record.include(other_record)
                del self.records[other_record]
        record.qudits.update(block.sites)
        record.size = max(record.size, len(block.sites))
        self.records[record] = None
        self.block_of.update(dict.fromkeys(block.sites, block))
        self.recent.pop(block, None)
        self.open[block] = self.recent[block] = None
        return block

    def _tensor(self, block: Block, other: Block) -> None:
        left, right, size = block.ensemble, other.ensemble, prod(other.ensemble.dims)
        key = left, right, *(block.wires.index(wire) if wire in block.wires else None for wire in other.wires)
        if (whole := self._products.get(key)) is None:
            check_states(prod(left.dims) * size)
            _, labels, pairs = pairings(block.wires, left.labels, other.wires, right.labels)
            columns = tuple(tensor(left.columns[j], right.columns[k], size) for j, k in pairs)
            whole = Ensemble(left.dims + right.dims, labels, columns)
            remember(self._products, key, whole, whole)
        block.ensemble = whole
        block.wires += [wire for wire in other.wires if wire not in block.wires]
        block.sites += other.sites
        block.branching += other.branching

    def _make_irreversible(self, block: Block) -> None:
        if block.reversible:
            block.reversible = False
            self.register.hidden.update(dict.fromkeys(block.wires))

    def _settle(self, block: Block, pressed: bool = False) -> None:
        register = self.register
        while block.sites:
            willing = tuple(place for place, site in enumerate(block.sites) if pressed or self.cursor.finished(site))
            found = self._departure(block, willing)
            block.busy = [block.sites[place] for place in found.busy]
            if not found.leavers:
                break
            register.emit(found.steps, block.wires)
            block.work = 0
            for place, basis, labels in reversed(found.leavers):
                site = block.sites.pop(place)
                del self.block_of[site]
                known = len(set(labels)) == 1 and not register.blind
                register.locals[site] = basis.fixed[labels[0]] if known else basis.free
                if block.reversible:
                    del block.wires[place]
                else:
                    table = {x: certain(basis.dimension, k) for x, k in zip(block.ensemble.labels, labels, strict=True)}
                    register.wires[site] = register.draw(block.wires, table)
            block.ensemble = found.rest or block.ensemble
        if not block.sites:
            self._close(block)
        elif not block.reversible:
            self._drop_idle_wires(block)

    def _close(self, block: Block) -> None:
        if block.record:
            block.record.closed = self.cursor.index
        del self.open[block]
        self.recent.pop(block, None)

    def _drop_idle_wires(self, block: Block) -> None:
        """Forget the wires that the states do not depend on. Classical bits stay while they tell something."""
        for wire in sorted(block.wires, key=lambda w: w not in self.register.hidden):
            rest = without_wire(block.ensemble, block.wires.index(wire))
            if rest is not None and (wire in self.register.hidden or len(rest.labels) < len(block.ensemble.labels)):
                block.ensemble = rest
                block.wires.remove(wire)

    def _close_by_symmetry(self, block: Block) -> None:
        """Treat all the window's gates as one, and diagnose that."""
        from concordant_core._proof.symmetries.diagnosis import Diagnosis

        register, finding, ensemble = self.register, self.resolver.finding, block.ensemble
        dims = ensemble.dims
        if prod(dims) > min(active_limits().finder_dimension, _FINDER_SIZE // ensemble.variety):
            return
        column_of = {join(labels, dims): k for k, labels in enumerate(ensemble.labels)}
        diagnosis = Diagnosis(self.resolver.panel, register.history, block.wires, None, column_of)

        def entangled(classes: Sequence[Sequence[int]]) -> bool:
            alone = (ensemble.columns[column_of[c[0]]] for c in classes if len(c) == 1 and c[0] in column_of)
            return any(split_off(column, dims, place) is None for column in alone for place in range(len(dims)))

        proved = None
        with unless_long():
            proved = diagnosis.proved(lambda: entangled(diagnosis.witnessed()[0]))
        classes = proved[0][bool(diagnosis.impossible) :] if proved else ()
        if not classes or entangled(classes):
            return
        members = tuple(tuple(column_of[label] for label in found) for found in classes)
        old = [register.locals[site].basis for site in block.sites]
        states = finding.states(ensemble.columns, prod(dims))
        # Once a correlated qudit has left, the states need not be orthogonal, and a class is no projector.
        solved = finding.solve([(states, members)], old) if states.are_orthogonal() else None
        if solved is not None:
            bases, (supports,) = solved
            move = make_move(
                bases, [choose(dims, zip(classes, supports, strict=True))], [y for ys in supports for y in ys]
            )
            register.emit(move.always, block.wires)
            for site, local in zip(block.sites, move.locals, strict=True):
                register.locals[site] = local
                del self.block_of[site]
            self._close(block)


def remember(memo: dict[object, Value], key: object, value: Value, ensemble: Ensemble) -> None:
    if len(ensemble.labels) <= _MEMO_STATES and len(memo) < _MEMO_ENTRIES:
        memo[key] = value

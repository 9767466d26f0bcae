"""Windows that close under a proved error, where a block holds a rounded literal."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from concordant_core._carrying.chain import Carrier, Link
from concordant_core._carrying.records import Record
from concordant_core._carrying.rounded.snapping import snapped
from concordant_core._carrying.rounded.states import Near, distance, exactly
from concordant_core._carrying.windows.blocks import Block, Blocks, remember
from concordant_core._carrying.windows.factoring import Departure, departure
from concordant_core._carrying.windows.way import Windows
from concordant_core._carrying.windows.work import Searches
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._proof.ways import Stop
from concordant_core._states.bases import LocalBasis
from concordant_core._states.columns import distinct_lines
from concordant_core._states.ensembles import Ensemble

# A block that is nearer than this may miss only by the bits that it is kept to, and may close exactly.
_NOISE = Fraction(1, 2**80)


def first_rounded_gate(circuit: Circuit, stop: int) -> int:
    """Its index, or `stop` if that is less. Windows must see every rounded gate, to know which bases are rounded."""
    actions = (circuit.operations[index].action for index in range(stop))
    return next((index for index, action in enumerate(actions) if isinstance(action, Gate) and action.rounded), stop)


class RoundingBlocks(Blocks):
    """A qudit that leaves a rounded block in no named basis has one of the `rounded_bases`, and rounds its next."""

    def __init__(self, carrier: Carrier) -> None:
        super().__init__(carrier)
        self.rounded_bases: set[LocalBasis] = set()
        self.closings: list[Record] = []
        self._tolerance, self._rounded = Fraction(carrier.config.tolerance), set[Block]()
        self._near_advanced: dict[object, tuple[Near, Fraction]] = {}
        self._near_departures: dict[object, tuple[Departure, Fraction]] = {}

    def is_rounded(self, site: int) -> bool:
        if site in self.block_of:
            return self.block_of[site] in self._rounded
        return self.register.locals[site].basis in self.rounded_bases

    def _merge(self, sites: Sequence[int], extra: Sequence[int]) -> Block:
        rounded, block = any(map(self.is_rounded, sites)), super()._merge(sites, extra)
        if rounded:
            self._rounded.add(block)
        return block

    def _after(self, block: Block, matrix: Gate, places: tuple[int, ...], guards: tuple[Guard, ...]) -> Ensemble:
        if matrix.rounded:
            self._rounded.add(block)
        if block not in self._rounded:
            return super()._after(block, matrix, places, guards)
        ensemble, key = block.ensemble, (block.ensemble, matrix, places, guards)
        if (found := self._near_advanced.get(key)) is None:
            near, rounding = Near.of(ensemble)
            after, slip = near.after_gate(matrix, places, guards)
            block.work += after.store.amplitudes
            self.budget.spend(after.store.amplitudes)
            remember(self._near_advanced, key, found := (after, rounding + slip), after)
        after, slip = found
        self.error += slip
        if self.error > self._tolerance:
            raise Stop("its rounded gates cannot be followed to within the tolerance")
        return after

    def _departure(self, block: Block, willing: tuple[int, ...]) -> Departure:
        if block not in self._rounded:
            return super()._departure(block, willing)
        key = block.ensemble, block.reversible, willing
        found, moved = self._near_departures.get(key) or self._near_departure(*key)
        remember(self._near_departures, key, (found, moved), block.ensemble)
        if self.error + moved > self._tolerance:
            return Departure((), (), block.ensemble, range(len(block.sites)))
        self.error += moved
        self.rounded_bases.update(basis for _, basis, _ in found.leavers if basis.name not in ("X", "Y", "Z"))
        if moved > _NOISE:
            opened = block.record.opened if block.record else self.cursor.index
            self.closings.append(Record("rounded", set(block.sites), opened, len(block.sites), self.cursor.index))
        return found

    def _near_departure(
        self, ensemble: Ensemble, reversible: bool, willing: tuple[int, ...]
    ) -> tuple[Departure, Fraction]:
        """The departure of states near the ensemble's, and the largest distance. With no leaver, nothing changes."""
        near, rounding = Near.of(ensemble)
        staying = Departure((), (), ensemble, range(len(ensemble.dims))), Fraction(0)
        if (new := snapped(near.vectors, ensemble.dims, self._tolerance)) is None:
            return staying
        other = Ensemble(ensemble.dims, ensemble.labels, tuple(map(exactly, new)))
        # Once a correlated qudit has left, two states can be so near that they become one. No permutation does that.
        if reversible and len(distinct_lines(other.columns)[0]) < len(new):
            return staying
        if not (found := departure(other, reversible, willing, self.register.bases)).leavers:
            return found._replace(rest=ensemble), Fraction(0)
        return found, max(map(distance, near.vectors, new)) + rounding

    def _close_by_symmetry(self, block: Block) -> None:
        if block not in self._rounded:
            super()._close_by_symmetry(block)


class _UnroundedSearches(Searches):
    """Rounded gates are left to windows, where their numbers do not grow."""

    def __init__(self, blocks: RoundingBlocks) -> None:
        super().__init__(blocks.resolver)
        self._blocks = blocks

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        rounded = gate.rounded or any(map(self._blocks.is_rounded, sites))
        return "" if rounded else super().gate(gate, sites, guards)


class RoundingWindows(Windows):
    def __init__(self, carrier: Carrier, next_link: Link | None) -> None:
        super().__init__(carrier, next_link)
        self.blocks = self._rounding = RoundingBlocks(carrier)
        self.searches = _UnroundedSearches(self._rounding)

    def records(self) -> list[Record]:
        return super().records() + self._rounding.closings

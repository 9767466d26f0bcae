"""The compiler run backwards from the measurements, to find where dephasing a qudit changes no outcome."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._carrying.chain import Budget, Carrier
from concordant_core._carrying.windows.fused import Fused
from concordant_core._carrying.windows.schedule import schedule
from concordant_core._carrying.windows.way import Windows
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.operations import Condition, Measurement, Operation, Oracle, Reset, bits_written
from concordant_core._circuit.quantum.channels import Channel, Damping, Depolarizing, PauliNoise, kraus_terms
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import State
from concordant_core._config.config import Config
from concordant_core._findings.trace import START
from concordant_core._labels.computing import Guard
from concordant_core._numbers.exact import Exact, phases_of
from concordant_core._numbers.sums.phases import ONE, ZERO, PhaseSum
from concordant_core._numbers.vectors import Basis, sparse, standard_basis, total
from concordant_core._proof.state.register import Register
from concordant_core._proof.steps.gates import Resolver
from concordant_core._proof.ways import Cursor, Stop
from concordant_core._states.bases import LocalBasis
from concordant_core._states.columns import apply, inverse
from concordant_core._states.ensembles import Ensemble

# A block is given up when an entry has more phases than this, or when it has more qudits and one is past its cut.
_MOST_PHASES, _MOST_BESIDE_A_CUT = 16, 3
# Roots of unity of a higher order than this count as unrelated angles.
_FINEST = 128
_FAIR = (Fraction(1, 2),) * 2


class Cut(NamedTuple):
    """The qudit may be dephased in this basis after the operation `after`, or at the `START`."""

    after: int
    qudit: int
    basis: Basis


class Backwards:
    """`cuts` has the cuts, and `coherent` grows with the work that lies before them."""

    def __init__(self, circuit: Circuit, indices: Sequence[int], config: Config, budget: Budget) -> None:
        """`indices` has the operations to go through, in the circuit's order."""
        self.cuts: list[Cut] = []
        self.coherent = 0
        states = {d: State((Fraction(1, d),) * d, standard_basis(d)) for d in set(circuit.dims)}
        self._register = register = Register([states[d] for d in circuit.dims], blind=True)
        cursor = Cursor()
        carrier = Carrier(Resolver(register, config, circuit.names, cursor), cursor, budget)
        self._way = Fused(carrier, windows := Windows(carrier, None))
        self._blocks = windows.blocks
        # Qudits that are past their cuts, and where each of the others was last seen outside a block.
        self._free: set[int] = set()
        self._seen: dict[int, Cut] = {}
        self._guards: dict[tuple[Condition, ...], list[Guard]] = {}
        operations = [circuit.operations[index] for index in reversed(indices)]
        try:
            for step in schedule(operations, range(len(operations)), self._blocks.recent, cursor):
                cursor.index = step
                self._undo(indices[-1 - step], operations[step])
            for qudit, state in enumerate(circuit.initial):
                self._prepared(START, qudit, state.basis)
        except (InputError, UndecidedError):
            # A limit was reached in the middle of a gate. Where each qudit was last seen still holds.
            self.cuts += self._seen.values()
            self.coherent += len(operations) - cursor.index

    def _undo(self, index: int, operation: Operation) -> None:
        action, sites, _, conditions = operation
        if bits_written(action):
            self._guards.clear()
        if isinstance(action, Measurement | Reset) and not conditions:
            basis = action.basis if isinstance(action, Measurement) else action.state.basis
            self._prepared(index, sites[0], basis)
            self._start_over(sites[0], basis if isinstance(action, Measurement) else standard_basis(len(basis)))
            return
        if self._would_grow_dearly(sites):
            self._give_up(sites)
        self._see(index, sites)
        if not isinstance(action, Gate) or not self._undo_gate(action, sites, conditions):
            self._give_up(sites)
            self._see(index, sites)
            for site in self._spoiled(operation):
                self._cut(site)
        self.coherent += not self._free.isdisjoint(sites)

    def _see(self, index: int, sites: Sequence[int]) -> None:
        for site in sites:
            if site not in self._free and site not in self._way:
                self._seen[site] = Cut(index, site, self._basis(site).vectors)

    def _undo_gate(self, gate: Gate, sites: Sequence[int], conditions: tuple[Condition, ...]) -> bool:
        """Apply the inverse, unless that is too costly or pointless, and say whether it was."""
        blocks, free = self._blocks, [site for site in sites if site in self._free]
        members = self._way.companions(sites) if free or blocks.open else sites
        if free and not any(site in self._way for site in sites):
            if not self._spoiled(Operation(gate, tuple(sites))):
                return True
            if len(sites) > _MOST_BESIDE_A_CUT:
                return False
        beside_a_cut = bool(free) or any(site in self._way and site not in self._seen for site in members)
        if (beside_a_cut and len(members) > _MOST_BESIDE_A_CUT) or self._is_long(sites):
            return False
        if conditions and conditions not in self._guards:
            self._guards[conditions] = [(self._register.history.add_wire(_FAIR), 1)]
        for site in free:
            self._free.remove(site)
            blocks.open_with(site, _generators(self._basis(site).dimension))
        try:
            self._way.gate(inverse(gate), sites, self._guards[conditions] if conditions else ())
        except Stop:
            return False
        if beside_a_cut and len(sites) > 1:
            blocks.relieve(members)
            self._give_up([site for site in members if not self._seen.keys() & self._held_with(site)])
        return True

    def _would_grow_dearly(self, sites: Sequence[int]) -> bool:
        """A block with unrelated angles will hardly close by taking in more qudits, which double its numbers."""
        blocks = [self._blocks.block_of.get(site) for site in sites]
        return len(set(blocks)) > 1 and any(block and _has_any_angle(block.ensemble) for block in blocks)

    def _held_with(self, site: int) -> Sequence[int]:
        return self._way.companions([site]) if site in self._way else ()

    def _is_long(self, sites: Sequence[int]) -> bool:
        block_of = self._blocks.block_of
        return any(
            (block_of[site].ensemble.longest if site in block_of else _longest(self._basis(site))) > _MOST_PHASES
            for site in sites
        )

    def _spoiled(self, operation: Operation) -> list[int]:
        """The operation's qudits, none in a block, that are not sure to stay classical through it."""
        action, sites, _, _ = operation
        classical = [site for site in sites if site not in self._free]
        if isinstance(action, Gate):
            diagonal = all(column == ((k, column[0][1]),) for k, column in enumerate(action.columns))
            controls = dict(zip(sites, action.control_values, strict=False))
            return [
                site
                for site in classical
                if controls.get(site) not in self._basis(site).axes and not (diagonal and self._basis(site).name == "Z")
            ]
        if isinstance(action, Oracle):
            turned = [site for site in sites if site in self._free or self._basis(site).name != "Z"]
            kicked = len(turned) == 1 and self._basis(turned[0]).name in ("X", "Y")
            return [] if kicked else [site for site in turned if site not in self._free]
        if isinstance(action, Measurement):
            return [s for s in classical if self._basis(s) is not self._register.bases.intern_shared(action.basis)[0]]
        if isinstance(action, Channel):
            return [site for site in classical if not _keeps(action, self._basis(site))]
        return []

    def _give_up(self, sites: Sequence[int]) -> None:
        """End the blocks of these sites. Qudits that are classical in them go on, and the others are cut."""
        self._way.hand_on(sites)
        for site in self._blocks.dissolve(sites):
            self._cut(site)

    def _cut(self, site: int) -> None:
        self._free.add(site)
        self.coherent += 1
        if site in self._seen:
            self.cuts.append(self._seen.pop(site))

    def _prepared(self, index: int, site: int, basis: Basis) -> None:
        """The operation at `index` leaves the qudit diagonal in this basis, so its cut is there at the latest."""
        self._give_up([site])
        own = self._basis(site)
        if site in self._seen and own is not self._register.bases.intern_shared(basis)[0]:
            self.cuts.append(Cut(index, site, own.vectors))

    def _start_over(self, site: int, basis: Basis) -> None:
        self._free.discard(site)
        self._seen.pop(site, None)
        self._register.locals[site] = self._register.bases.intern_shared(basis)[0].free

    def _basis(self, site: int) -> LocalBasis:
        return self._register.locals[site].basis


class HastyBackwards(Backwards):
    """No block takes in a further qudit, so none closes a Toffoli.

    A qudit is cut where it was last outside a block. This keeps one that controls many gates from being cut too late.
    """

    def _would_grow_dearly(self, sites: Sequence[int]) -> bool:
        return len({self._blocks.block_of.get(site) for site in sites}) > 1


@lru_cache(maxsize=4096)
def _longest(basis: LocalBasis) -> int:
    return max(len(phases_of(x)) for vector in basis.vectors for x in vector)


def _has_any_angle(ensemble: Ensemble) -> bool:
    entries = (x for column in ensemble.columns for _, x in column)
    return not all(
        isinstance(x, PhaseSum) and all(not radians and order <= _FINEST for _, order, radians, _, _ in x.terms)
        for x in entries
    )


@lru_cache(maxsize=64)
def _generators(dimension: int) -> Ensemble:
    """States whose projectors generate every operator, so that they stand for a qudit of which nothing is known."""
    columns = (*map(sparse, standard_basis(dimension)), tuple((k, ONE) for k in range(dimension)))
    return Ensemble((dimension,), tuple((k,) for k in range(dimension + 1)), columns)


@lru_cache(maxsize=4096)
def _keeps(channel: Channel, basis: LocalBasis) -> bool:
    """Whether the channel's adjoint keeps operators diagonal in this basis of one of its qudits."""
    if isinstance(channel, Depolarizing):
        return True
    if isinstance(channel, PauliNoise) and basis.name in ("X", "Y", "Z"):
        return True
    if isinstance(channel, Damping) and basis.name == "Z":
        return True
    if len(channel.dims) > 1:
        return False
    try:
        terms = kraus_terms(channel)
    except InputError:
        return False
    overlaps: dict[tuple[int, int, int], Exact] = defaultdict(lambda: ZERO)
    for weight, matrix in terms:
        images = [dict(apply(matrix, sparse(vector), channel.dims, (0,))) for vector in basis.vectors]
        for m, vector in enumerate(basis.vectors):
            row = [total(x.conjugate() * image.get(r, ZERO) for r, x in enumerate(vector)) for image in images]
            for j, k in combinations(range(len(row)), 2):
                overlaps[m, j, k] += row[j].conjugate() * row[k] * weight
    return not any(overlaps.values())

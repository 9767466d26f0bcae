"""Gates on the state of all the qudits."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._following.blocks import Blocks, Meeting
from concordant_core._following.habits import Habit
from concordant_core._following.numbers import Numbers
from concordant_core._following.occurring import sampled_rows
from concordant_core._following.polynomials import Turn, angle_coefficients, turns_of
from concordant_core._following.referee import Referee
from concordant_core._following.steering import Steering, Z
from concordant_core._following.tables import Step
from concordant_core._labels.digits import all_labels, split, width
from concordant_core._labels.steps import Flip, table_flips
from concordant_core._numbers.angles import Angle, angle_of
from concordant_core._states.columns import folded

# More classical controls than this count as one, which says whether all are met.
_MOST_GUARDS = 2
# A block of several qudits may have this many times the rows of one qubit.
_ROWS_OF_SEVERAL = 16


class _Relabelling(NamedTuple):
    """A gate that takes each label in Z to one. Its wires are the bits of the codes, and then any guard."""

    turns: Sequence[Turn]
    guarded_turns: Sequence[Turn]
    flips: Sequence[Flip]


class _Work(NamedTuple):
    """The gate acts on the `sites`, of which the first are controls with `values`, where all the `guards` are 1."""

    gate: Gate
    sites: Sequence[int]
    values: Sequence[int]
    guards: Sequence[Literal]


class Gates:
    def __init__(self, blocks: Blocks, steering: Steering, referee: Referee, habit: Habit) -> None:
        self._blocks, self._network, self._habit = blocks, blocks.network, habit
        self._steering, self._referee = steering, referee

    def apply(self, gate: Gate, sites: Sequence[int], condition: Literal = TRUE) -> None:
        """Before blocks grow, their qubits get the chance to turn out classical, and then to be steered."""
        blocks, steering = self._blocks, self._steering
        if steering.variables and len(sites) > 1:
            for site in sites:
                if site in blocks.block_of:
                    steering.release(site)
        work = self._work_of(gate, sites, condition)
        while work and len(work.sites) > 1 and self._settle_any(work.sites):
            work = self._work_of(gate, sites, condition)
        while work and self._is_too_wide(work) and self._steer_any(work):
            work = self._work_of(gate, sites, condition)
        if work:
            blocks.take(*(taken := self._step_for(work)))
            if len(work.sites) + len(work.guards) > 1:
                self._shorten(taken[0].sites)

    def settle(self, site: int) -> bool:
        """Bring a qudit nearer to a basis in the ways that need the provers. Says whether anything changed."""
        return self._narrow(site) or self._steering.release(site)

    def _work_of(self, gate: Gate, sites: Sequence[int], condition: Literal) -> _Work | None:
        """What the gate leaves for the tables to do. If it only changes labels and phases in Z, that is done here."""
        blocks, count = self._blocks, len(gate.control_values)
        if count and sites[-1] not in blocks.block_of and _is_phase_on_one(gate):
            sites = self._with_block_last(gate, sites)
        guards, inside = [condition] if condition != TRUE else [], {}
        for site, value in zip(sites, gate.control_values, strict=False):
            if site in blocks.block_of:
                inside[site] = value
            elif (guard := self._network.spell(blocks.codes[site], value)) != TRUE:
                guards.append(guard)
        if FALSE in guards:
            return None
        acting = [*inside, *sites[count:]]
        if blocks.block_of.keys().isdisjoint(acting) and (found := _relabelling(gate)):
            self._relabel(found, acting, self._network.every(guards))
            return None
        return _Work(gate, acting, list(inside.values()), guards)

    def _with_block_last(self, gate: Gate, sites: Sequence[int]) -> Sequence[int]:
        """A controlled phase is the same whichever of its qubits is called the target."""
        for place, value in enumerate(gate.control_values):
            if value == 1 and sites[place] in self._blocks.block_of and self._blocks.dims[sites[place]] == 2:
                return (*sites[:place], sites[-1], *sites[place + 1 : -1], sites[place])
        return sites

    def _relabel(self, gate: _Relabelling, sites: Sequence[int], guard: Literal) -> None:
        network, codes = self._network, self._blocks.codes
        bits = [bit for site in sites for bit in codes[site]]
        self._blocks.ledger.add_turns(gate.turns if guard == TRUE else gate.guarded_turns, [*bits, guard])
        if not gate.flips:
            return
        for target, controls, values in gate.flips:
            met = [bits[k] ^ value ^ 1 for k, value in zip(controls, values, strict=True)]
            bits[target] = network.xor(bits[target], network.every([guard, *met]) if met else guard)
        for site in sites:
            codes[site], bits = tuple(bits[: len(codes[site])]), bits[len(codes[site]) :]

    def _is_too_wide(self, work: _Work) -> bool:
        """Two qudits that go from one basis to another take no room."""
        blocks = self._blocks.companions(work.sites)
        if len(work.sites) == 1 or sum(len(block.sites) for block in blocks) <= self._habit.sites:
            return False
        is_pair = len(work.sites) == 2 and all(block.is_classical for block in blocks)
        return not (is_pair and self._step_for(work)[1].is_classical())

    def _step_for(self, work: _Work) -> tuple[Meeting, Step]:
        blocks, (gate, sites, values, guards) = self._blocks, work
        few = guards if len(guards) <= _MOST_GUARDS else [self._network.every(guards)]
        meeting = blocks.meeting(blocks.companions(sites), few)
        matrix = folded(gate, tuple([blocks.dims[site] for site in sites[: len(values)]]), tuple(values))
        return meeting, blocks.tables.after_gate(meeting.joined, matrix, meeting.places(sites))

    def _settle_any(self, sites: Sequence[int]) -> bool:
        """A block that stays by itself is still being worked on, and is not worth the provers' time."""
        return len(self._blocks.companions(sites)) > 1 and any(map(self.settle, sites))

    def _steer_any(self, work: _Work) -> bool:
        """Those that the gate keeps in Z come first."""
        controls, targets = work.sites[: len(work.values)], work.sites[len(work.values) :]
        others = (site for block in self._blocks.companions(work.sites) for site in block.sites)
        members = dict.fromkeys([*controls, *(targets[place] for place in _kept_in_z(work.gate)), *targets, *others])
        return any(self._steering.steer(site, [Z]) for site in members if site in self._blocks.block_of)

    def _shorten(self, sites: Sequence[int]) -> None:
        for block in self._blocks.companions(sites):
            if len(block.table.labels) > self._habit.rows * (1 if len(block.sites) == 1 else _ROWS_OF_SEVERAL):
                any(map(self._steering.steer, block.sites))

    def _narrow(self, site: int) -> bool:
        """If a block is classical in all the rows that samples show, have the others proved impossible."""
        blocks, network = self._blocks, self._network
        if (block := blocks.block(site)).is_classical:
            return False
        meeting = blocks.meeting([block])
        seen = sampled_rows(network, [wire >> 1 for wire in meeting.wires], self._referee.lanes())
        if not seen or len(seen) == len(block.table.labels):
            return False
        step = blocks.tables.narrowed(meeting.joined._replace(rows=seen))
        if not step.is_classical():
            return False
        unseen = network.every([network.spell(meeting.wires[::-1], row) ^ 1 for row in seen])
        if is_proved := self._referee.never([unseen]):
            blocks.take(meeting, step)
        return is_proved


@lru_cache(maxsize=4096)
def _kept_in_z(gate: Gate) -> list[int]:
    labels = all_labels(gate.dims)
    moves = [(labels[k], labels[row]) for k, column in enumerate(gate.columns) for row, _ in column]
    return [place for place, size in enumerate(gate.dims) if len({(x[place], y[place]) for x, y in moves}) == size]


@lru_cache(maxsize=4096)
def _is_phase_on_one(gate: Gate) -> bool:
    return gate.dims == (2,) and gate.columns[0] == ((0, gate.scale()),)


@lru_cache(maxsize=2**14)
def _relabelling(gate: Gate) -> _Relabelling | None:
    if any(len(column) != 1 for column in gate.columns):
        return None
    scale, widths = gate.scale(), list(map(width, gate.dims))
    angles: dict[int, Angle] = {}
    for labels, ((_, entry),) in zip(all_labels(gate.dims), gate.columns, strict=True):
        if (angle := angle_of(entry / scale)) is None:
            return None
        bits = [bit for label, count in zip(labels, widths, strict=True) for bit in split(label, (2,) * count)]
        row = sum(bit << place for place, bit in enumerate(bits))
        angles[row] = Angle(angle.radians, angle.half_turns, gate.rounded)
    flips = table_flips(gate.dims, tuple(column[0][0] for column in gate.columns))
    terms, guard = angle_coefficients(angles, Numbers()), 1 << sum(widths)
    return _Relabelling(turns_of(terms), turns_of({product | guard: each for product, each in terms.items()}), flips)

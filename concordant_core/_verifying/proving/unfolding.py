"""A machine run on variables, which gives each row at the end as a function of the inputs and the coins."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal
from concordant_core._labels.machine import AND, ONE, RELEASE, SAME_GUARD, SIGN, UNREAD, XOR, Machine
from concordant_core._networks.phases import NO_COINS, Expansions, Phase, add_term
from concordant_core._networks.sampled_network import ALL_SAMPLES, Network

# Once its forms hold this many bits, the network drops them when next every ancilla is 0.
_LIGHT = 1 << 25
# Samples with fewer 1s than this, or as few 0s, say little about which functions are equal.
_RARE = 12


class _Block(NamedTuple):
    """A run of instructions under one test of a guard.

    `lanes` are the samples that meet the guard up to this test. `before` has the old value of each row that it wrote.
    """

    test: tuple[int, int]
    condition: Literal
    lanes: int
    before: dict[int, Literal]
    outer: Phase


class RareEvent(NamedTuple):
    """All the literals `given` are 1, and if there are any `unless`, not all of those. No sample has shown it."""

    given: tuple[Literal, ...]
    unless: tuple[Literal, ...] = ()


class Unfolding:
    """`start` and `rows` have each row's function at the start and at the end. The `phase` is kept apart.

    Instructions under a guard are run as if it held, and the guard is brought in only for what they leave changed.
    Where a row seems to return to a value that was seen before, `is_zero` is asked to prove that nearby, so that
    what follows does not depend on how it got there. `coins` gives each coin's place by its node.

    `rare` has the events that switch a guard, a product or a term of the phase the other way than in every sample.
    """

    def __init__(
        self,
        machine: Machine,
        ranks: Sequence[int],
        ancillas: Collection[int],
        is_zero: Callable[[Network, Literal], bool],
    ) -> None:
        self.machine, self.network = machine, Network()
        self.start = machine.start([self.network.variable(rank) for rank in ranks], TRUE)
        self.rows = list(self.start)
        self.phase = Phase(self.network, machine.modulus)
        self.coins: dict[int, int] = {}
        self.rare: dict[RareEvent, None] = {}
        self._ancillas, self._is_zero = set(ancillas), is_zero
        self._expansions = Expansions(self.network)
        self._blocks: list[_Block] = []
        self._seen: dict[int, Literal] = {}
        self._equal: dict[int, Literal] = {}
        self._last_dirty = ONE
        self._patience = self._waiting = 0
        self._remember_rows()

    def run(self, progress: Callable[[int, int], None]) -> None:
        network, rows, blocks, coin = self.network, self.rows, self._blocks, -1
        xor, nodes, idle = network.xor, network.nodes, False
        for stretch in self.machine.instructions(progress):
            for kind, target, first, second, guard in stretch:
                if guard != SAME_GUARD:
                    idle = bool(guard or blocks) and not self._enter(self.machine.guards[guard])
                coin += kind == RELEASE
                if idle:
                    continue
                if kind == RELEASE:
                    self._release(target, first, coin)
                elif kind in (XOR, AND):
                    if network.weight > _LIGHT and not rows[target] and not blocks:
                        self._lighten()
                    term = rows[first] if kind == XOR else self._product(rows[first], rows[second])
                    if target == SIGN:
                        self._note_term(term)
                        add_term(network, self.phase.sign, NO_COINS, term)
                        continue
                    if blocks:
                        blocks[-1].before.setdefault(target, rows[target])
                    known = len(nodes)
                    value = xor(rows[target], term)
                    rows[target] = self._simplest(value, target) if value >> 1 == known else self._merged(value)
                else:
                    self._note_term(rows[first])
                    self.phase.turn(rows[first], self.machine.amounts[target])
        self._enter(())

    def _release(self, qubit: int, result: int, place: int) -> None:
        rows = self.rows
        if result == UNREAD and rows[qubit] == FALSE:
            return
        self._note_term(rows[qubit])
        coin = self.network.variable(-1, 1)
        self.coins[coin >> 1] = place
        add_term(self.network, self.phase.sign, frozenset([coin >> 1]), rows[qubit])
        for row, value in ((qubit, FALSE), (result, coin)):
            if row != UNREAD:
                self._write(row, value)

    def _write(self, row: int, value: Literal) -> None:
        if self._blocks:
            self._blocks[-1].before.setdefault(row, self.rows[row])
        self.rows[row] = value

    def _enter(self, guard: Sequence[tuple[int, int]]) -> bool:
        """Leave the blocks that a guard does not share, and open its own. Returns false if it never holds."""
        blocks, rows, depth = self._blocks, self.rows, 0
        for block, (row, value) in zip(blocks, guard, strict=False):
            if block.test != (row, value) or block.condition != rows[row] ^ value ^ 1:
                break
            depth += 1
        while len(blocks) > depth:
            self._leave()
        for row, value in guard[depth:]:
            if (condition := rows[row] ^ value ^ 1) == FALSE:
                return False
            lanes = self.network.sample(condition) & (blocks[-1].lanes if blocks else ALL_SAMPLES)
            blocks.append(_Block((row, value), condition, lanes, {}, self.phase))
            self.phase = Phase(self.network, self.machine.modulus)
        if len(blocks) > depth and blocks[-1].lanes in (0, ALL_SAMPLES):
            conditions = self._conditions()
            self.rare[RareEvent((), conditions) if blocks[-1].lanes else RareEvent(conditions)] = None
        return True

    def _product(self, first: Literal, second: Literal) -> Literal:
        """Of a chain of products, only the last is kept as a rare event, since it brings the others about."""
        samples = self.network.samples
        known, product = len(samples), self.network.both(first, second)
        if product >> 1 >= known and not samples[product >> 1]:
            conditions = self._conditions()
            for factor in (first, second):
                self.rare.pop(RareEvent((*conditions, factor)), None)
            self._note_term(product)
        return product

    def _note_term(self, term: Literal) -> None:
        if term > TRUE:
            lanes = self._blocks[-1].lanes if self._blocks else ALL_SAMPLES
            if not (switched_on := self.network.sample(term) & lanes):
                self.rare[RareEvent((*self._conditions(), term))] = None
            elif switched_on == lanes:
                self.rare[RareEvent(self._conditions(), (term,))] = None

    def _conditions(self) -> tuple[Literal, ...]:
        return tuple([block.condition for block in self._blocks])

    def _leave(self) -> None:
        network, rows, (_, condition, _, before, outer) = self.network, self.rows, self._blocks.pop()
        outer.include(self.phase, condition, self._expansions)
        self.phase = outer
        for row, old in before.items():
            change, rows[row] = network.xor(rows[row], old), old
            if change != FALSE:
                self._write(row, self._merged(network.xor(old, network.both(condition, change))))

    def _merged(self, literal: Literal) -> Literal:
        equal = self._equal.get(literal >> 1)
        return literal if equal is None else equal ^ literal & 1

    def _simplest(self, value: Literal, row: int) -> Literal:
        """The new node `value`, or an older literal that is proved equal to it."""
        network = self.network
        sample = network.samples[value >> 1]
        flipped = sample & 1
        sample ^= ALL_SAMPLES * flipped
        if _RARE <= sample.bit_count() <= ALL_SAMPLES.bit_length() - _RARE:
            twin = self._seen.setdefault(sample, value & ~1 | flipped) ^ flipped ^ value & 1
        elif not sample and row in self._ancillas and network.samples[self.rows[row] >> 1]:
            twin = flipped ^ value & 1
        else:
            return value
        if twin == value:
            return value
        if self._waiting:
            self._waiting -= 1
        elif self._is_zero(network, network.xor(value, twin)):
            self._equal[value >> 1], self._patience = twin ^ value & 1, self._patience // 2
            return twin
        else:
            # Where proofs keep failing, try ever more rarely.
            self._waiting = self._patience = 2 * self._patience + 1
        return value

    def _lighten(self) -> None:
        if self.rows[self._last_dirty] == FALSE or self._last_dirty == ONE:
            self._last_dirty = next((row for row in self._ancillas if self.rows[row] != FALSE), ONE)
            if self._last_dirty == ONE:
                self.network.forget()
                self._remember_rows()

    def _remember_rows(self) -> None:
        self._equal.clear()
        literals = (literal ^ self.network.sample(literal) & 1 for literal in self.rows)
        self._seen = {self.network.sample(literal): literal for literal in literals}

"""The same answers to within a proved error, for where the exact forms are too long.

Every long probability of a state, in an input of the history or in the table of a measured subsystem, is replaced by a
rational one near it. The counters work on that state exactly, and the distances add up to a bound in total variation.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import prod

from concordant_core._circuit.quantum.observables import Operators
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._config.config import Config
from concordant_core._counting.answers import Answers
from concordant_core._counting.means import mean
from concordant_core._labels.digits import Labels, join
from concordant_core._labels.draws import Output, Readout
from concordant_core._labels.history import History
from concordant_core._numbers.exact import Real
from concordant_core._numbers.fixed_point.rounding import scaled
from concordant_core._numbers.vectors import Basis
from concordant_core._program.state import FinalState
from concordant_core._program.subsystems import PostponedBlock
from concordant_core._program.tail_state import Ending
from concordant_core._program.tails import course_of
from concordant_core._simulator.every_branch import near_law
from concordant_core._simulator.fixed_point.limbs import WIDTH
from concordant_core.interfaces.counters import Factor

# Following every branch may hold this many times the limit on amplitudes, since it keeps no states for a shot.
ROOM = 4
# A qudit with no more phases than this in an entry is measured exactly, and only the result is rounded.
_SHORT_ENTRY = 2


def _summing_to_one(numerators: Sequence[int], scale: int) -> Distribution:
    """The largest makes up the difference, which at most doubles the sum of the errors."""
    values = list(numerators)
    values[values.index(max(values))] += scale - sum(values)
    return tuple(Fraction(value, scale) for value in values)


def limbs_for(bits: int) -> int:
    return max(-(-bits // WIDTH), 4)


class NearState(FinalState):
    """A state with only rational probabilities. It tells `spend` of each error that it makes."""

    def __init__(self, state: FinalState, bits: int, config: Config, spend: Callable[[Fraction], None]) -> None:
        self._exact, self._limbs, self._spend = state, limbs_for(bits), spend
        self._most = ROOM * config.limits.amplitudes
        history, rounded = History(), cache(self._rounded)
        for distribution in state.history.inputs:
            rational = all(isinstance(p, Fraction) for p in distribution)
            history.add_wire(distribution if rational else rounded(distribution))
            if not rational:
                spend(self._rounding(len(distribution)))
        history.steps, history.noisy = state.history.steps, state.history.noisy
        super().__init__(history, state.subsystems, state.postponed, state.taps, state.names, state.groups)

    def read(self, positions: Sequence[int]) -> list[Output]:
        measured: dict[PostponedBlock, dict[int, Basis]] = {}
        blocks, outputs = self.blocks(), dict[int, Output]()
        for tap in map(self.taps.__getitem__, positions):
            if not isinstance(tap, int) and not _is_short(block := blocks(tap[0])):
                measured.setdefault(block, {})[tap[0]] = tap[1]
        for block, bases in measured.items():
            readout = self._measured(block, bases)
            outputs.update((qudit, Output(readout, digit)) for digit, qudit in enumerate(bases))
        long = {k: outputs[tap[0]] for k in positions if not isinstance(tap := self.taps[k], int) and tap[0] in outputs}
        short, rounded = iter(self._exact.read([k for k in positions if k not in long])), cache(self._rounded_readout)
        found = (long[k] if k in long else next(short) for k in positions)
        return [Output(readout and rounded(readout), place) for readout, place in found]

    def blocks(self) -> Callable[[int], PostponedBlock]:
        """Each qudit's block, which may have no gates."""
        subsystem_of = {qudit: subsystem for subsystem in self.subsystems for qudit in subsystem.qudits}
        alone = cache(lambda first: PostponedBlock([subsystem_of[first]], [], self.history.dims))
        return lambda qudit: self.postponed_of.get(qudit) or alone(subsystem_of[qudit].qudits[0])

    def weights(
        self, block: PostponedBlock, ending: Ending, wires: Sequence[int]
    ) -> tuple[dict[Labels, list[int]], int]:
        """The law of the ending's wires for each of the block's labels, times the second number."""
        count, dims = len(block.labels), [ending.dims(wire) for wire in wires]
        course = course_of(ending.instructions, [*block.wires, *wires], ending.inputs, block.wires)
        order = [list(block.wires).index(wire) for wire in course.given]
        start = {tuple([labels[k] for k in order]): Fraction(1, count) for labels in block.labels}
        law = near_law(course, start, {}, self._limbs, self._most)
        rows = {labels: [0] * prod(dims) for labels in block.labels}
        for labels, weight in law.by_outcome().items():
            rows[labels[: len(block.wires)]][join(labels[len(block.wires) :], dims)] = weight * count
        self._spend(Fraction(2 * law.error * count, law.scale))
        return rows, law.scale

    def ending(self, block: PostponedBlock) -> Ending:
        return Ending(block.instructions, self.history.inputs)

    def _measured(self, block: PostponedBlock, bases: Mapping[int, Basis]) -> Readout:
        ending = self.ending(block)
        rows, scale = self.weights(block, ending, [ending.read_off(qudit, basis) for qudit, basis in bases.items()])
        table = {labels: _summing_to_one(row, scale) for labels, row in rows.items()}
        return Readout(tuple(block.wires), tuple(map(len, bases.values())), table)

    def _rounded_readout(self, readout: Readout) -> Readout:
        if all(isinstance(p, Fraction) for row in readout.table.values() for p in row):
            return readout
        self._spend(self._rounding(prod(readout.dims)))
        return Readout(readout.given, readout.dims, {x: self._rounded(row) for x, row in readout.table.items()})

    def _rounded(self, distribution: Distribution) -> Distribution:
        bits = WIDTH * self._limbs
        return _summing_to_one([max(scaled(p, bits), 0) for p in distribution], 1 << bits)

    def _rounding(self, size: int) -> Fraction:
        return Fraction(2 * size, 1 << WIDTH * self._limbs)


def _is_short(block: PostponedBlock) -> bool:
    return not block.gates and len(block.qudits) == 1 and block.subsystems[0].ensemble.longest <= _SHORT_ENTRY


class NearAnswers(Answers):
    def __init__(self, state: FinalState, config: Config, bits: int) -> None:
        super().__init__(state, config)
        self.state = self._near = NearState(state, bits, config, self.spend)

    def expectation(self, operators: Operators) -> Real:
        """Each factor is a multiple of the bias of one bit, so the errors count in proportion to all the multiples."""
        by_block: dict[PostponedBlock, list[int]] = {}
        blocks, factors, multiple = self._near.blocks(), [], 1
        for qudit in operators:
            by_block.setdefault(blocks(qudit), []).append(qudit)
        for block, qudits in by_block.items():
            ending = self._near.ending(block)
            wire, factor = ending.observe({qudit: operators[qudit] for qudit in qudits})
            rows, scale = self._near.weights(block, ending, [wire])
            biases = {labels: Fraction(min(max(a - b, -scale), scale), scale) for labels, (a, b) in rows.items()}
            factors.append(Factor(tuple(block.wires), biases))
            multiple *= factor
        self.error *= multiple
        return mean(self.state, factors, self.config) * multiple

"""Whether replayed trajectories meet the requirements, the phase included."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from concordant_core._circuit.circuit import Circuit, intent_of
from concordant_core._numbers.angles import Angle
from concordant_core._verifying.monomials import label_of
from concordant_core._verifying.replaying.replay import Record, Replay
from concordant_core._verifying.replaying.runs import Fault, first_lane, wrong_value
from concordant_core._verifying.requirements import HalfTurns, Requirements
from concordant_core._verifying.results import place_of


class Replays(NamedTuple):
    """Some trajectories, and beside each the two that it is compared with.

    One has its input, and 0 for every random result. The `reference` has its results, and 0 for every free qubit.
    """

    run: Record
    without_coins: Record
    reference: Record

    @staticmethod
    def of(
        circuit: Circuit,
        size: int,
        inputs: Mapping[int, int],
        results: Iterable[tuple[int, int]],
        progress: Callable[[int, int], None],
    ) -> Replays:
        """`inputs` has a word for each qubit that starts mixed, and `results` one for each operation with a coin."""
        # Multiplying by one of these copies a word into the lanes of those kinds of trajectory.
        run, without_coins, reference = (1 << kind * size for kind in range(3))
        ones = {state: (1 << 3 * size) - 1 if label_of(state) else 0 for state in set(circuit.initial)}
        start, classical = [ones[state] for state in circuit.initial], intent_of(circuit).sources
        for qubit, word in inputs.items():
            start[qubit] = word * (run + without_coins + reference * (qubit in classical))
        coins = {index: word | word << 2 * size for index, word in results}
        together = Replay(circuit, 3 * size, start, coins).run(progress)
        return Replays(*(together.part(kind * size, size) for kind in range(3)))

    def fault(self, wanted: Requirements, peeks: Iterable[int]) -> Fault | None:
        """The first requirement that some trajectory fails. `peeks` are the measurements that come before the end."""
        if (fault := wrong_value(wanted, self.run.runs())) or not wanted.phase:
            return fault
        circuit = wanted.circuit
        return self._varying(circuit.names) or self._leak(circuit, peeks) or self._wrong_angle(wanted, wanted.phase)

    def _varying(self, names: Sequence[str]) -> Fault | None:
        for name, word, usual in zip(names, self.run.labels, self.without_coins.labels, strict=True):
            if word != usual:
                label = word >> (lane := first_lane(word ^ usual)) & 1
                return Fault("phase", f"{name} ends as {label}, but as {1 - label} if every random result is 0", lane)
        return None

    def _leak(self, circuit: Circuit, peeks: Iterable[int]) -> Fault | None:
        for index in peeks:
            if differ := self.run.read.get(index, 0) ^ self.reference.read.get(index, 0):
                reason = f"the measurement at {place_of(circuit, index)} tells this input from the lowest"
                return Fault("phase", reason, first_lane(differ))
        return None

    def _wrong_angle(self, wanted: Requirements, phase: HalfTurns) -> Fault | None:
        """Radians and half turns are added up apart, both in multiples of one small unit."""
        angles = self.run.turns
        unit = lcm(phase.denominator, *(part.denominator for a in angles for part in (a.radians, a.half_turns)))

        def excess(record: Record) -> list[tuple[int, int]]:
            radians = record.phases(lambda angle: int(angle.radians * unit))
            halves = record.phases(lambda angle: int(angle.half_turns * unit))
            asked, scale = record.runs().values_of(phase.numerator, wanted.readings), unit // phase.denominator
            return [(r, (h - a * scale) % (2 * unit)) for r, h, a in zip(radians, halves, asked, strict=True)]

        exact = intent_of(wanted.circuit).exact_phase
        allowed = [(0, 0)] * self.run.size if exact else excess(self.reference)
        for lane, (found, usual) in enumerate(zip(excess(self.run), allowed, strict=True)):
            if found != usual:
                off = Angle(Fraction(found[0] - usual[0], unit), Fraction(found[1] - usual[1], unit) % 2)
                compared = "" if exact else ", relative to that of the lowest input"
                return Fault("phase", f"the phase is off by {off}{compared}", lane)
        return None

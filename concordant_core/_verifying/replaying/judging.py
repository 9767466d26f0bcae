"""Whether replayed trajectories meet the requirements, the phase included."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from concordant_core._circuit.circuit import intent_of
from concordant_core._circuit.operations import Reset
from concordant_core._circuit.readings import Digit
from concordant_core._numbers.angles import Angle
from concordant_core._verifying.monomials import label_of
from concordant_core._verifying.replaying.replay import Record, Replay
from concordant_core._verifying.replaying.runs import Fault, assumed_lanes, first_lane, wrong_value
from concordant_core._verifying.requirements import HalfTurns, Requirements


class Replays(NamedTuple):
    """Some trajectories, and beside each the two that it is compared with.

    One has its input, and 0 for every random result. The `reference` has its results, and the reference input.
    """

    run: Record
    without_coins: Record
    reference: Record

    @staticmethod
    def of(
        wanted: Requirements,
        size: int,
        inputs: Mapping[int, int],
        results: Iterable[tuple[int, int]],
        progress: Callable[[int, int], None],
    ) -> Replays:
        """`inputs` has a word for each qubit that starts mixed, and `results` one for each operation with a coin."""
        circuit, set_bits = wanted.circuit, {wanted.inputs.qudits[bit] for bit in wanted.reference}
        # Multiplying by one of these copies a word into the lanes of those kinds of trajectory.
        run, without_coins, reference = (1 << kind * size for kind in range(3))
        ones = {state: (1 << 3 * size) - 1 if label_of(state) else 0 for state in set(circuit.initial)}
        start, classical = [ones[state] for state in circuit.initial], intent_of(circuit).sources
        for qubit, word in inputs.items():
            usual = word if qubit in classical else ((1 << size) - 1) * (qubit in set_bits)
            start[qubit] = word * (run + without_coins) + usual * reference
        coins = {index: word | word << 2 * size for index, word in results}
        together = Replay(circuit, 3 * size, start, coins).run(progress)
        return Replays(*(together.part(kind * size, size) for kind in range(3)))

    def fault(self, wanted: Requirements, peeks: Iterable[int]) -> Fault | None:
        """The first requirement that some trajectory fails. `peeks` are the measurements that come before the end."""
        if (fault := wrong_value(wanted, self.run.runs())) or not wanted.phase:
            return fault
        lanes = assumed_lanes(wanted, self.run.runs())
        compared = lanes & assumed_lanes(wanted, self.reference.runs())
        return (
            self._varying(wanted.circuit.names, lanes)
            or self._leak(wanted, peeks, compared)
            or self._wrong_angle(wanted, wanted.phase, lanes if intent_of(wanted.circuit).exact_phase else compared)
        )

    def _varying(self, names: Sequence[str], lanes: int) -> Fault | None:
        for qubit, (word, usual) in enumerate(zip(self.run.labels, self.without_coins.labels, strict=True)):
            if differ := (word ^ usual) & lanes:
                label = word >> (lane := first_lane(differ)) & 1
                return varying(names, qubit, label, 1 - label, lane)
        return None

    def _leak(self, wanted: Requirements, peeks: Iterable[int], lanes: int) -> Fault | None:
        for index in peeks:
            if differ := (self.run.read.get(index, 0) ^ self.reference.read.get(index, 0)) & lanes:
                return leak(wanted, index, first_lane(differ))
        return None

    def _wrong_angle(self, wanted: Requirements, phase: HalfTurns, lanes: int) -> Fault | None:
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
            if found != usual and lanes >> lane & 1:
                off = Angle(Fraction(found[0] - usual[0], unit), Fraction(found[1] - usual[1], unit) % 2)
                return wrong_angle(wanted, str(off), lane)
        return None


def varying(names: Sequence[str], qudit: int, label: int, usual: int, lane: int = 0) -> Fault:
    reason = f"{names[qudit]} ends as {label}, but as {usual} if every random result is 0"
    return Fault("phase", reason, lane, [Digit("end", qudit)])


def leak(wanted: Requirements, index: int, lane: int = 0) -> Fault:
    name = "reset" if isinstance(wanted.circuit.operations[index].action, Reset) else "measurement"
    reason = f"the {name} at {wanted.places.of(index)} tells this input from {_reference(wanted)}"
    return Fault("phase", reason, lane, at=index)


def wrong_angle(wanted: Requirements, angle: str, lane: int = 0) -> Fault:
    compared = f", relative to that of {_reference(wanted)} input" * (not intent_of(wanted.circuit).exact_phase)
    return Fault("phase", f"the phase is off by {angle}{compared}", lane)


def _reference(wanted: Requirements) -> str:
    return "another" if wanted.reference else "the lowest"

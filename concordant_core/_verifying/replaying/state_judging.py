"""Whether a trajectory with amplitudes meets the requirements. A fault counts only if it is larger than every error."""

from __future__ import annotations

import cmath
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import isqrt

from concordant_core._base.errors import UndecidedError
from concordant_core._circuit.branches import has_noise
from concordant_core._circuit.circuit import intent_of
from concordant_core._numbers.angles import Angle
from concordant_core._numbers.exact import rounded
from concordant_core._numbers.fixed_point.rounding import squared_length
from concordant_core._numbers.gaussian.rays import Pair, overlap
from concordant_core._verifying.measurements import measurements_of
from concordant_core._verifying.replaying.judging import leak, varying, wrong_angle
from concordant_core._verifying.replaying.runs import Fault, assumed_lanes, wrong_value
from concordant_core._verifying.replaying.state_replay import Chooser, StateReplay, choosing
from concordant_core._verifying.requirements import HalfTurns, Requirements

# Each measurement magnifies the error, and a fault can be as fine as the finest angle. So there may be more bits.
PRECISIONS = (128, 512, 4096)


class Judge:
    """`work` counts the operations and amplitudes of all its replays."""

    def __init__(self, wanted: Requirements, bits: int = PRECISIONS[0]) -> None:
        self._wanted, self._bits, self.work = wanted, bits, 0
        self._closing = set(measurements_of(wanted.circuit).closing)
        self._is_noisy = has_noise(wanted.circuit)
        self._latest: dict[str, tuple[object, StateReplay]] = {}

    def replay(self, start: Sequence[int], choose: Chooser) -> StateReplay:
        run = StateReplay(self._wanted, start, choose, self._bits)
        self.work += len(self._wanted.circuit.operations) + len(start) + run.state.work
        return run

    def fault_in(self, run: StateReplay) -> Fault | None:
        """The first requirement that the run is proved to fail."""
        wanted = self._wanted
        if not run.is_sure() or not assumed_lanes(wanted, run.runs()):
            return None
        if (fault := wrong_value(wanted, run.runs())) or not wanted.phase or not self._is_plain(run):
            return fault
        results = {index: event.result for index, event in run.events.items() if len(event.amplitudes) > 1}
        if any(results.values()) and self._is_plain(usual := self._beside("without coins", run.start, {})):
            for qudit, (label, other) in enumerate(zip(run.state.labels, usual.state.labels, strict=True)):
                if label != other:
                    return varying(wanted.circuit.names, qudit, label or 0, other or 0)
        start, sources = wanted.inputs.labels(wanted.reference), intent_of(wanted.circuit).sources
        start = [run.start[qudit] if qudit in sources else label for qudit, label in enumerate(start)]
        reference = self._beside("reference", start, results)
        if not self._is_plain(reference) or not assumed_lanes(wanted, reference.runs()):
            return None
        return self._leak(run, reference) or self._wrong_angle(run, reference, wanted.phase)

    def _beside(self, role: str, start: Sequence[int], results: Mapping[int, int]) -> StateReplay:
        """Most runs are compared with the same one."""
        if (latest := self._latest.get(role)) is None or latest[0] != (start, results):
            latest = self._latest[role] = (start, results), self.replay(start, choosing(results))
        return latest[1]

    def _is_plain(self, run: StateReplay) -> bool:
        """Whether the run has a phase to speak of: it has no noise, and ends in a basis state before that is read."""
        is_read_at_random = any(len(run.events[index].amplitudes) > 1 for index in self._closing)
        return run.is_sure() and not (self._is_noisy or run.ends_superposed or is_read_at_random)

    def _leak(self, run: StateReplay, reference: StateReplay) -> Fault | None:
        operations = self._wanted.circuit.operations
        for index, event in run.events.items():
            if index in self._closing or self._wanted.loads_input(operations[index].qudits):
                continue
            other = reference.events[index]
            gaps = (
                event.amplitudes.get(k, 0) - other.amplitudes.get(k, 0) for k in (*event.amplitudes, *other.amplitudes)
            )
            if max(map(abs, gaps)) > event.error + other.error + 2 * run.floor + 2:
                return leak(self._wanted, index)
            if event.result != other.result:
                raise UndecidedError("a replay cannot tell whether a measurement reads the input")
        return None

    def _wrong_angle(self, run: StateReplay, reference: StateReplay, phase: HalfTurns) -> Fault | None:
        asked, usual = (each.runs().values_of(phase.numerator, self._wanted.readings)[0] for each in (run, reference))
        expected = rounded(Angle(half_turns=Fraction(asked - usual, phase.denominator)).phase(), self._bits)
        real, imag = overlap([expected], [_shortened(overlap([reference.state.phase], [run.state.phase]), self._bits)])
        off = _shortened((real, imag), self._bits)
        distance = isqrt(squared_length([(off[0] - (1 << self._bits), off[1])]))
        if distance <= 2 * (run.state.error + reference.state.error + run.floor) + 16:
            return None
        return wrong_angle(self._wanted, _angle_text(off, self._bits))


def _shortened(number: Pair, bits: int) -> Pair:
    return number[0] >> bits, number[1] >> bits


def _angle_text(number: Pair, bits: int) -> str:
    radians = cmath.phase(complex(number[0] / (1 << bits), number[1] / (1 << bits)))
    simple = Fraction(radians / cmath.pi).limit_denominator(1024)
    is_simple = simple and abs(simple * cmath.pi - radians) < 1e-9
    return str(Angle(half_turns=simple % 2)) if is_simple else f"about {radians:.3g} radians"

"""The question about a circuit whose every gate takes basis states to basis states. Its replays are on bits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count

from concordant_core._circuit.circuit import intent_of
from concordant_core._labels.machine import SIGN, Moment, Trajectory
from concordant_core._verifying.machines.lowering import FIRST_QUBIT, Lowering
from concordant_core._verifying.monomials import NotClassical
from concordant_core._verifying.proving.trials import Trial
from concordant_core._verifying.questions.counterexamples import Seen, counterexample_of
from concordant_core._verifying.questions.translation import Translation, missed
from concordant_core._verifying.replaying.judging import Replays
from concordant_core._verifying.replaying.replay import Record
from concordant_core._verifying.replaying.runs import assumed_lanes, numbers_in
from concordant_core._verifying.replaying.watching import watched
from concordant_core._verifying.requirements import Requirements
from concordant_core._verifying.results import Counterexample


class FromOperations(Translation):
    def __init__(self, wanted: Requirements, progress: Callable[[int, int], None]) -> None:
        self._circuit = circuit = wanted.circuit
        self._lowering = Lowering(circuit, wanted.phase.denominator if wanted.phase else 1)
        if any(kind != "bit" and self._lowering.turned[number] for kind, number in wanted.digits_in_z()):
            raise NotClassical("a qubit is read in Z, but is kept in the X basis")
        super().__init__(wanted, self._lowering, progress)
        zero = {FIRST_QUBIT + qubit for qubit, state in enumerate(circuit.initial) if state.probs[0] == 1}
        self.ancillas = sorted(zero.intersection(FIRST_QUBIT + qubit for qubit in wanted.clean) or zero)

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        wanted, (inputs, coins), tossing = self.wanted, self.simplified(trajectory), self._lowering.tossing()
        ones = [tossing[coin] for coin in sorted(coins)]
        replays = self._replays(1, [int(k in inputs) for k in range(len(wanted.inputs))], ((k, 1) for k in ones))
        if not (fault := replays.fault(wanted, self._lowering.peeks)):
            return None
        run, reference = replays.run, None if intent_of(self._circuit).exact_phase else replays.reference.start
        seen = watched(self._circuit, run.start, reference, set(ones), self.question.progress)
        # Measuring a 1 is how an ancilla is uncomputed. It is the fault only if that one result is enough to fail.
        dirty = seen.dirty[:1] + (seen.kicked if len(ones) == 1 and fault.fails == "phase" else [])
        fault = fault._replace(at=seen.parted) if fault.is_of_angle() else fault
        return counterexample_of(wanted, fault, Seen(run.runs(), seen.changes, ones, min(dirty, default=None)))

    def disagreement(self, trial: Trial) -> str | None:
        replays = self._replays(trial.size, trial.inputs, zip(self._lowering.tossing(), trial.coins, strict=True))
        if wrong := next(self._differences(trial, replays), None):
            return f"the proof and a replay of the circuit disagree about {wrong}"
        return missed(replays.fault(self.wanted, self._lowering.peeks))

    def _replays(self, size: int, inputs: Sequence[int], results: Iterable[tuple[int, int]]) -> Replays:
        words = dict(zip(self.wanted.inputs.qudits, inputs, strict=True))
        return Replays.of(self.wanted, size, words, results, self.question.progress)

    def _differences(self, trial: Trial, replays: Replays) -> Iterator[str]:
        """Compares all that the run ends with, and whatever a check reads of the two other runs."""
        circuit, lowering, rows = self._circuit, self._lowering, self._machine.rows
        # Only the checks of the phase read the other runs.
        about_phase = (check.failure for check in self.checks if any(kind == "phase" for kind, _ in check.covers))
        read = {digit for failure in about_phase for digit in failure.digits()}
        ends = (Moment.END, Moment.END_WITHOUT_COINS, Moment.END_OF_REFERENCE)
        for moment, record in zip(ends, replays, strict=True):
            outputs = chain(
                zip(count(FIRST_QUBIT), record.labels, circuit.names, strict=False),
                zip(count(lowering.first_bit), record.bits, circuit.bit_names, strict=False),
                ((row, record.read.get(index, 0), "a measured value") for index, row in lowering.peeks.items()),
            )
            first, is_run = moment * rows, moment == Moment.END
            for row, word, name in outputs:
                if (is_run or first + row in read) and trial.word(first + row) != word:
                    yield name
            if first + SIGN in read and not self._same_phases(trial, first, record):
                yield "the phase"

    def _same_phases(self, trial: Trial, first: int, record: Record) -> bool:
        """A coin's share of the sign may have been proved to vanish only where the assumptions hold."""
        machine = self._machine
        signs = numbers_in([trial.word(first + SIGN)], trial.size)
        counts = numbers_in([trial.word(first + row) for row in machine.counter], trial.size)
        lanes = assumed_lanes(self.wanted, record.runs())
        phases = zip(signs, counts, record.phases(self._lowering.counter.amount), strict=True)
        gaps = ((sign * machine.modulus // 2 + rest - true) % machine.modulus for sign, rest, true in phases)
        return not any(gap and lanes >> lane & 1 for lane, gap in enumerate(gaps))

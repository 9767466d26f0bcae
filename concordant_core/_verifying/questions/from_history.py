"""The question about any circuit that compiles. Its history has the outcomes that can occur, but no phases."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._circuit.circuit import with_operations
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._config.config import Config
from concordant_core._labels.machine import UNREAD, Question, Trajectory
from concordant_core._verifying.machines.outcomes import Outcomes, Reading, reading_of
from concordant_core._verifying.proving.screen_then_prove import Provers
from concordant_core._verifying.proving.trials import Trial
from concordant_core._verifying.questions.checks import Check, claim_checks, clean_checks
from concordant_core._verifying.questions.shown_registers import register_values, shown_registers
from concordant_core._verifying.questions.translation import missed
from concordant_core._verifying.replaying.runs import Runs, wrong_value
from concordant_core._verifying.requirements import Requirements
from concordant_core._verifying.results import Counterexample


def reading_for(wanted: Requirements, config: Config, progress: Callable[[int, int], None]) -> Reading:
    """The circuit compiled with just the digits that the claims and the clean wires need."""
    digits = [digit for wire in wanted.clean for digit in (Digit("start", wire), Digit("end", wire))]
    return reading_of(wanted.circuit, [*digits, *wanted.claimed_digits()], config, progress)


def counterexample_in(wanted: Requirements, runs: Runs, known: Collection[Digit]) -> Counterexample | None:
    """The first run that fails, with those of its digits that are `known`."""
    if not (fault := wrong_value(wanted, runs)):
        return None
    values = {digit: runs.value(digit, fault.lane) for digit in known}
    # A qudit is shown as the check that failed saw it: a claim by its stand-in, and `clean` by itself.
    stand_ins = {end: values.pop(bit) for end, bit in wanted.readings.stand_ins.items() if bit in values}
    if fault.fails == "claim":
        values |= stand_ins
    circuit, shown = wanted.circuit, shown_registers(wanted.circuit)
    # Where only some digits of a register are known, they stand under their own names.
    whole = {digit for each in shown for digits in each.values() if values.keys() >= set(digits) for digit in digits}
    for kind, number in sorted(values.keys() - whole):
        name = (circuit.bit_names if kind == "bit" else circuit.names)[number]
        shown[kind != "start"].setdefault(name, [Digit(kind, number)])
    old, new = (register_values(circuit, each, values.get) for each in shown)
    return Counterexample(fails=fault.fails, reason=fault.reason, old=old, new=new)


class FromHistory:
    """Claims and clean wires, on the outcomes that can occur."""

    def __init__(
        self, wanted: Requirements, reading: Reading, config: Config, progress: Callable[[int, int], None]
    ) -> None:
        self._wanted, self._reading, self._config, self._progress = wanted, reading, config, progress
        self._outcomes = outcomes = Outcomes(reading)
        self.checks: Sequence[Check] = [
            *claim_checks(wanted, outcomes.bits),
            *clean_checks(wanted.clean, outcomes.bits),
        ]
        self.question = Question(outcomes.machine, [check.failure for check in self.checks], progress=progress)
        self.ranks: Sequence[int] = outcomes.ranks
        self.ancillas: Collection[int] = set(range(UNREAD + 1, outcomes.machine.rows)) - set(outcomes.machine.inputs)

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        """Compile again from the input that was found, and reach the same values there."""
        run, circuit = self._outcomes.run(trajectory), self._wanted.circuit
        values = {digit: run.value(digit, 0) for digit in self._outcomes.rows}
        fixed = with_operations(circuit, circuit.operations)
        fixed.set_initial({number: value for (kind, number), value in values.items() if kind == "start"})
        readings, others = Readings(circuit), list[Digit]()
        for digit in (digit for each in shown_registers(circuit) for digits in each.values() for digit in digits):
            with suppress(InputError):
                readings.position(digit)
                others += digit, readings.stand_ins.get(digit, digit)
        why = ""
        # Reading every register may keep the circuit from compiling.
        for extra in (others, [digit for digit in others if digit.kind == "start"], []):
            with suppress(UndecidedError):
                outcomes = Outcomes(reading := reading_of(fixed, [*values, *extra], self._config, self._progress))
                # Rounding moves little probability, so only what is certain after it is sure to occur without it.
                if reading.rounded and outcomes.machine.inputs:
                    continue
                question = Question(outcomes.machine, [outcomes.are(values)], progress=self._progress)
                again, _, _, why = Provers(self._config).settle(question, outcomes.ranks, ())
                if again:
                    return counterexample_in(self._wanted, outcomes.run(again), outcomes.rows)
        if why:
            raise UndecidedError(f"a prover found a failure, but could not reach it again to confirm it: {why}")
        return None

    def disagreement(self, trial: Trial) -> str | None:
        """Such a circuit has no trajectories to replay. Its machine is run, and a sampler draws shots without it."""
        runs = self._outcomes.runs(trial.inputs, trial.size)
        for digit in self._outcomes.rows:
            if runs.words(digit) != list(map(trial.word, self._outcomes.bits(digit))):
                return "the proof and a run of the compiled circuit disagree about an outcome"
        shots = self._reading.shots(trial.size, self._config)
        return missed(wrong_value(self._wanted, runs) or wrong_value(self._wanted, shots))

"""The question about any circuit that compiles. Its history has the outcomes that can occur, but no phases."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress

from concordant_core._circuit.circuit import with_operations
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._config import Config
from concordant_core._errors import InputError, UndecidedError
from concordant_core._labels.machine import UNREAD, Question, Trajectory
from concordant_core._verifying.outcomes import Outcomes, Reading, reading_of
from concordant_core._verifying.requirements import Requirements, folded
from concordant_core._verifying.results import Counterexample
from concordant_core._verifying.settling import Settler
from concordant_core._verifying.subjects import (
    claim_checks,
    differences,
    register_values,
    shown_registers,
    wrong_value,
)

_ROUNDED = "the circuit compiles only with rounded gates, and a proof about those is none about the gates as written"


def reading_for(wanted: Requirements, config: Config, progress: Callable[[int, int], None]) -> Reading:
    """The circuit compiled with just the digits that the claims and the clean wires need."""
    digits = [digit for wire in wanted.clean for digit in (Digit("start", wire), Digit("end", wire))]

    def note(positions: Sequence[int]) -> int:
        digits.extend(map(wanted.readings.digit, positions))
        return 0

    for claim in wanted.claims.values():
        folded(claim, note)
    return reading_of(wanted.circuit, digits, config, progress)


def counterexample_at(wanted: Requirements, values: Mapping[Digit, int]) -> Counterexample | None:
    if not (fault := wrong_value(wanted, values.__getitem__)):
        return None
    circuit, shown = wanted.circuit, shown_registers(wanted.circuit)
    # Where only some digits of a register are known, they stand under their own names.
    whole = {digit for each in shown for digits in each.values() if values.keys() >= set(digits) for digit in digits}
    for kind, number in sorted(values.keys() - whole):
        name = (circuit.bit_names if kind == "bit" else circuit.names)[number]
        shown[kind != "start"].setdefault(name, [Digit(kind, number)])
    old, new = (register_values(circuit, each, values.get) for each in shown)
    return Counterexample(fails=fault.fails, reason=fault.reason, old=old, new=new)


class Compiled:
    """Claims and clean wires, on the outcomes that can occur."""

    def __init__(
        self, wanted: Requirements, reading: Reading, config: Config, progress: Callable[[int, int], None]
    ) -> None:
        self._wanted, self._config, self._progress = wanted, config, progress
        self._outcomes = outcomes = Outcomes(reading)
        checks = claim_checks(wanted, lambda position: outcomes.bits(wanted.readings.digit(position)))
        if wanted.clean:
            starts = (bit for wire in wanted.clean for bit in outcomes.bits(Digit("start", wire)))
            ends = (bit for wire in wanted.clean for bit in outcomes.bits(Digit("end", wire)))
            checks["that the wires are clean"] = differences(zip(starts, ends, strict=True))
        self.question = Question(outcomes.machine, list(checks.values()), progress=progress)
        self.names: Sequence[str] = list(checks)
        self.ranks: Sequence[int] = outcomes.ranks
        self.ancillas: Collection[int] = set(range(UNREAD + 1, outcomes.machine.rows)) - set(outcomes.machine.inputs)
        self.doubt = _ROUNDED if reading.rounded else ""

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        """Compile again from the input that was found, and reach the same values there."""
        values, circuit = self._outcomes.values(trajectory), self._wanted.circuit
        fixed = with_operations(circuit, circuit.operations)
        fixed.set_initial({number: value for (kind, number), value in values.items() if kind == "start"})
        readings, others = Readings(circuit), []
        for digit in (digit for each in shown_registers(circuit) for digits in each.values() for digit in digits):
            with suppress(InputError):
                readings.position(digit)
                others.append(digit)
        # Reading every register may keep the circuit from compiling.
        for extra in (others, [digit for digit in others if digit.kind == "start"], []):
            with suppress(UndecidedError):
                outcomes = Outcomes(reading := reading_of(fixed, [*values, *extra], self._config, self._progress))
                # Rounding moves little probability, so only what is certain after it is sure to occur without it.
                if reading.rounded and outcomes.machine.inputs:
                    continue
                question = Question(outcomes.machine, [outcomes.are(values)], progress=self._progress)
                if again := Settler(self._config).settle(question, outcomes.ranks, ()).trajectory:
                    return counterexample_at(self._wanted, outcomes.values(again))
        return None

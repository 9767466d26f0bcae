"""A machine and the requirements as a question, and what the driver needs to hold the answer against the circuit."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Protocol

from concordant_core._circuit.circuit import intent_of
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import Expression, Operand, bits_in, parts_in
from concordant_core._circuit.classical.logic import Logic, LogicBuilder
from concordant_core._circuit.readings import Digit
from concordant_core._labels.machine import SIGN, Machine, Moment, Question, Trajectory
from concordant_core._networks.phase_counter import PhaseCounter
from concordant_core._verifying.proving.trials import Trial
from concordant_core._verifying.questions.checks import (
    Check,
    claim_checks,
    clean_checks,
    differences,
    on_holders,
    output_checks,
)
from concordant_core._verifying.replaying.runs import Fault
from concordant_core._verifying.requirements import HalfTurns, PhasePart, Requirement, Requirements
from concordant_core._verifying.results import Counterexample

# A counter-example's coins are split into this many groups at a time, in search of one coin that is enough.
_GROUPS = 1024
_RUN, _REFERENCE = (Moment.START, Moment.END), (Moment.START_OF_REFERENCE, Moment.END_OF_REFERENCE)


class Lowered(Protocol):
    """A `machine` whose inputs are the input bits, and whose `counter` holds the phase.

    At its end, the `varying` rows have the labels that a coin may have reached, and the `peeked` ones those that were
    measured on the way.
    """

    machine: Machine
    counter: PhaseCounter
    varying: Sequence[int]
    peeked: Sequence[int]

    def holders(self, digit: Digit, start: Moment, end: Moment) -> list[int]:
        """The digits of a question that hold a digit of the circuit, in the run with these moments."""


class Translation(ABC):
    """A `question` that is made of these `checks`. `ancillas` are as a `Proof` takes them.

    Unless the phase must be exact, it is compared with that of the reference input.
    """

    ancillas: Collection[int] = ()

    def __init__(self, wanted: Requirements, lowered: Lowered, progress: Callable[[int, int], None]) -> None:
        self.wanted, self._lowered, self._machine = wanted, lowered, lowered.machine
        self.checks: Sequence[Check] = [
            *claim_checks(wanted, self.holders),
            *output_checks(wanted.outputs, self.holders),
            *clean_checks(wanted.clean, self.holders),
            *(self._phase_checks(wanted.phase) if wanted.phase else ()),
        ]
        classical, reference = (
            frozenset(self._machine.inputs[bit] for bit in bits) for bits in (wanted.inputs.classical, wanted.reference)
        )
        assumption = on_holders(wanted.assumed(), wanted.readings, self.holders) if wanted.assumptions else None
        failures = [check.failure for check in self.checks]
        self.question = Question(self._machine, failures, classical, progress, reference, assumption)

    @abstractmethod
    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        """Replay a trajectory that fails a check, and say how it fails there. May raise `UndecidedError`."""

    @abstractmethod
    def disagreement(self, trial: Trial) -> str | None:
        """Replay trajectories that a proof covers, and say where one differs from it or fails a requirement."""

    def holders(self, digit: Digit) -> list[int]:
        return self._lowered.holders(digit, *_RUN)

    def simplified(self, trajectory: Trajectory) -> Trajectory:
        """The same input with no coin that is 1, or with few, if that fails the same check."""
        inputs, coins = trajectory.inputs, sorted(trajectory.coins)
        while coins:
            size = -(-len(coins) // _GROUPS)
            groups = [[], *(coins[start : start + size] for start in range(0, len(coins), size))]
            last = 1 << len(groups)
            words = {coin: 1 << lane | last for lane, group in enumerate(groups) for coin in group}

            def tosses(words: dict[int, int] = words) -> Iterator[int]:
                return (words.get(coin, 0) for coin in range(len(self._machine.code)))

            full = 2 * last - 1
            faults = self.question.faults([full * (k in inputs) for k in range(len(self.wanted.inputs))], tosses, full)
            if not (lanes := next((lanes for lanes in faults if lanes & last), last) ^ last):
                break
            coins = groups[(lanes & -lanes).bit_length() - 1]
            if size == 1:
                break
        return Trajectory(inputs, frozenset(coins))

    def _phase_checks(self, phase: HalfTurns) -> list[Check]:
        varies = self._unchanged(self._lowered.varying, Moment.END_WITHOUT_COINS)
        leaks = self._unchanged(self._lowered.peeked, Moment.END_OF_REFERENCE)
        excess, is_exact = self._excess(phase, _RUN), intent_of(self.wanted.circuit).exact_phase
        if not is_exact:
            excess = Expression.apply("-", excess, self._excess(phase, _REFERENCE))
        is_off = Expression.apply("!=", Expression.apply("%", excess, self._machine.modulus), 0)
        if self._lowered.peeked or not is_exact:
            leaks = self._or_no_reference(leaks)
        return [
            Check("that results do not change the output", varies, [Requirement("phase", PhasePart.OUTPUT)]),
            Check("that no measurement reads the input", leaks, [Requirement("phase", PhasePart.SECRECY)]),
            Check("the phase", logic_of(is_off, 1, lambda digit: 2), [Requirement("phase", PhasePart.ANGLE)]),
        ]

    def _unchanged(self, rows: Sequence[int], other: Moment) -> Logic:
        return differences((Moment.END * self._machine.rows + row, other * self._machine.rows + row) for row in rows)

    def _or_no_reference(self, failure: Logic) -> Logic:
        """The reference keeps the classical inputs, and with some of those it may miss the assumptions."""
        wanted = self.wanted
        if not wanted.assumptions or not wanted.inputs.classical:
            return failure
        missed = Expression.apply("not", wanted.assumed())
        other = on_holders(missed, wanted.readings, lambda digit: self._lowered.holders(digit, *_REFERENCE))
        builder = LogicBuilder(failure.nodes)
        return builder.finish([*failure.outputs, builder.include(other, builder.test)[other.outputs[0]]])

    def _excess(self, phase: HalfTurns, moments: tuple[Moment, Moment]) -> Operand:
        """The phase less the one that is wanted, in the counter's units."""
        machine, apply = self._machine, Expression.apply
        first, half = moments[1] * machine.rows, machine.modulus // 2
        sign = apply("*", Expression.of_bits([first + SIGN]), half)
        found = apply("+", sign, Expression.of_bits([first + row for row in machine.counter]))
        return apply("-", found, apply("*", self._on_bits(phase.numerator, moments), half // phase.denominator))

    def _on_bits(self, value: Operand, moments: tuple[Moment, Moment]) -> Operand:
        """An expression of the circuit's digits, as one of the question's."""
        readings, apply, found = self.wanted.readings, Expression.apply, dict[Operand, Operand]()
        for part in parts_in(value):
            if part.operator != "bits":
                found[part] = Expression(part.operator, tuple(found.get(each, each) for each in part.operands))
                continue
            codes = [self._lowered.holders(readings.digit(position), *moments) for position in bits_in(part)]
            found[part] = Expression.of_bits([bit for code in codes for bit in reversed(code)])
            if set(dims := list(map(readings.dimension, bits_in(part)))) != {2}:
                found[part] = 0
                for code, dimension in zip(reversed(codes), reversed(dims), strict=True):
                    found[part] = apply("+", apply("*", found[part], dimension), Expression.of_bits(code[::-1]))
        return found.get(value, value)


def missed(fault: Fault | None) -> str | None:
    return fault and f"a run that the proof covers fails {fault.fails}: {fault.reason}"

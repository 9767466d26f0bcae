"""The question about a circuit whose trajectories can be followed one by one, phases and all."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, count

from concordant_core._circuit.circuit import intent_of
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import Expression, Operand, moved
from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.readings import Digit
from concordant_core._labels.machine import SIGN, Moment, Question, Trajectory
from concordant_core._verifying.inputs import places_in_registers
from concordant_core._verifying.machines.lowering import FIRST_QUBIT, Lowering
from concordant_core._verifying.monomials import NotClassical
from concordant_core._verifying.proving.trials import Trial
from concordant_core._verifying.questions.checks import Check, claim_checks, clean_checks, differences
from concordant_core._verifying.questions.shown_registers import register_values, shown_registers
from concordant_core._verifying.questions.translation import missed
from concordant_core._verifying.replaying.blame import blame_for
from concordant_core._verifying.replaying.judging import Replays
from concordant_core._verifying.replaying.replay import Record
from concordant_core._verifying.replaying.runs import numbers_in
from concordant_core._verifying.requirements import HalfTurns, PhasePart, Requirement, Requirements
from concordant_core._verifying.results import Counterexample, place_of

# A counter-example's coins are split into this many groups at a time, in search of one coin that is enough.
_GROUPS = 1024
_RUN, _REFERENCE = (Moment.START, Moment.END), (Moment.START_OF_REFERENCE, Moment.END_OF_REFERENCE)


class FromOperations:
    """Unless the phase must be exact, it is compared with that of the reference input, where each free qubit is 0."""

    def __init__(self, wanted: Requirements, progress: Callable[[int, int], None]) -> None:
        self._wanted, self._circuit, self._intent = wanted, wanted.circuit, intent_of(wanted.circuit)
        self._lowering = Lowering(wanted.circuit, wanted.phase.denominator if wanted.phase else 1)
        self._machine = machine = self._lowering.machine
        self.checks: Sequence[Check] = [
            *claim_checks(wanted, lambda digit: [self._holder_in_z(digit, _RUN)]),
            *clean_checks(wanted.clean, lambda digit: [self._holder(digit, _RUN)]),
            *(self._phase_checks(wanted.phase) if wanted.phase else ()),
        ]
        classical = frozenset(FIRST_QUBIT + qubit for qubit in self._intent.sources).intersection(machine.inputs)
        self.question = Question(machine, [check.failure for check in self.checks], classical, progress)
        places = places_in_registers(self._circuit)
        self.ranks: Sequence[int] = [places[row - FIRST_QUBIT] for row in machine.inputs]
        zero = {FIRST_QUBIT + qubit for qubit, state in enumerate(self._circuit.initial) if state.probs[0] == 1}
        self.ancillas: Collection[int] = sorted(zero.intersection(FIRST_QUBIT + q for q in wanted.clean) or zero)

    def _holder(self, digit: Digit, moments: tuple[Moment, Moment]) -> int:
        """The digit of the question that holds a bit, or a qubit's label."""
        row = digit.number + (self._lowering.first_bit if digit.kind == "bit" else FIRST_QUBIT)
        return moments[digit.kind != "start"] * self._machine.rows + row

    def _holder_in_z(self, digit: Digit, moments: tuple[Moment, Moment]) -> int:
        if digit.kind != "bit" and self._lowering.turned[digit.number]:
            raise NotClassical(f"{self._circuit.names[digit.number]} is read in Z, but is kept in the X basis")
        return self._holder(digit, moments)

    def _unchanged(self, rows: Iterable[int], other: Moment) -> Logic:
        return differences((Moment.END * self._machine.rows + row, other * self._machine.rows + row) for row in rows)

    def _phase_checks(self, phase: HalfTurns) -> list[Check]:
        lowering = self._lowering
        qubits = range(FIRST_QUBIT, lowering.first_bit) if lowering.may_vary else ()
        varies = self._unchanged(qubits, Moment.END_WITHOUT_COINS)
        leaks = self._unchanged(lowering.peeks.values(), Moment.END_OF_REFERENCE)
        excess = self._excess(phase, _RUN)
        if not self._intent.exact_phase:
            excess = Expression.apply("-", excess, self._excess(phase, _REFERENCE))
        is_off = Expression.apply("!=", Expression.apply("%", excess, self._machine.modulus), 0)
        return [
            Check("that results do not change the output", varies, [Requirement("phase", PhasePart.OUTPUT)]),
            Check("that no measurement reads the input", leaks, [Requirement("phase", PhasePart.SECRECY)]),
            Check("the phase", logic_of(is_off, 1, lambda digit: 2), [Requirement("phase", PhasePart.ANGLE)]),
        ]

    def _excess(self, phase: HalfTurns, moments: tuple[Moment, Moment]) -> Operand:
        """The phase less the one that is wanted, in the counter's units."""
        machine, apply = self._machine, Expression.apply
        first, half = moments[1] * machine.rows, machine.modulus // 2
        sign = apply("*", Expression.of_bits([first + SIGN]), half)
        found = apply("+", sign, Expression.of_bits([first + row for row in machine.counter]))
        wanted = moved(phase.numerator, lambda place: self._holder_in_z(self._wanted.readings.digit(place), moments))
        return apply("-", found, apply("*", wanted, half // phase.denominator))

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        circuit, (inputs, coins), tossing = self._circuit, self._simplified(trajectory), self._lowering.tossing()
        ones = [tossing[coin] for coin in sorted(coins)]
        replays = self._replays(1, [int(k in inputs) for k in range(len(self.ranks))], ((index, 1) for index in ones))
        if not (fault := replays.fault(self._wanted, self._lowering.peeks)):
            return None
        run, reason = replays.run, fault.reason
        blame = blame_for(circuit, run.start, set(ones), self.question.progress)
        if fault.fails == "clean":
            wire = next(wire for wire in self._wanted.clean if run.start[wire] != run.labels[wire])
            reason += f"; it last changes at {place_of(circuit, blame.changed[wire])}"
        runs, turned = run.runs(), self._lowering.turned

        def value(digit: Digit) -> int | None:
            return None if digit.kind != "bit" and turned[digit.number] else runs.value(digit, 0)

        old, new = (register_values(circuit, registers, value) for registers in shown_registers(circuit))
        # Measuring a 1 is how an ancilla is uncomputed. It is the fault only if that one result is enough to fail.
        dirty = blame.dirty[:1] + (blame.kicked if len(ones) == 1 and fault.fails == "phase" else [])
        return Counterexample(
            fails=fault.fails,
            reason=reason,
            old=old,
            new=new,
            measured=[{"line": circuit.operations[index].line, "gate": index} for index in ones],
            line=circuit.operations[min(dirty)].line or None if dirty else None,
        )

    def disagreement(self, trial: Trial) -> str | None:
        replays = self._replays(trial.size, trial.inputs, zip(self._lowering.tossing(), trial.coins, strict=True))
        if wrong := next(self._differences(trial, replays), None):
            return f"the proof and a replay of the circuit disagree about {wrong}"
        return missed(replays.fault(self._wanted, self._lowering.peeks))

    def _replays(self, size: int, inputs: Sequence[int], results: Iterable[tuple[int, int]]) -> Replays:
        words = {row - FIRST_QUBIT: word for row, word in zip(self._machine.inputs, inputs, strict=True)}
        return Replays.of(self._circuit, size, words, results, self.question.progress)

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
        machine = self._machine
        signs = numbers_in([trial.word(first + SIGN)], trial.size)
        counts = numbers_in([trial.word(first + row) for row in machine.counter], trial.size)
        phases = zip(signs, counts, record.phases(self._lowering.counter.amount), strict=True)
        return not any((sign * machine.modulus // 2 + rest - true) % machine.modulus for sign, rest, true in phases)

    def _simplified(self, trajectory: Trajectory) -> Trajectory:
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
            faults = self.question.faults([full * (k in inputs) for k in range(len(self.ranks))], tosses, full)
            if not (lanes := next((lanes for lanes in faults if lanes & last), last) ^ last):
                break
            coins = groups[(lanes & -lanes).bit_length() - 1]
            if size == 1:
                break
        return Trajectory(inputs, frozenset(coins))

"""The question about a circuit whose trajectories can be followed one by one, phases and all."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction

from concordant_core._circuit.arithmetic import logic_of
from concordant_core._circuit.circuit import intent_of
from concordant_core._circuit.expressions import Expression, Operand
from concordant_core._circuit.logic import Logic
from concordant_core._circuit.readings import Digit
from concordant_core._labels.machine import SIGN, Moment, Question, Trajectory
from concordant_core._numbers.quantities import Angle
from concordant_core._verifying.lowering import FIRST_QUBIT, Lowering, label_of
from concordant_core._verifying.monomials import NotClassical
from concordant_core._verifying.replay import Replay
from concordant_core._verifying.requirements import HalfTurns, Requirements, folded, value_of
from concordant_core._verifying.results import Counterexample
from concordant_core._verifying.subjects import (
    Fault,
    claim_checks,
    differences,
    places_in_registers,
    register_values,
    shown_registers,
    wrong_value,
)

# A counter-example's coins are split into this many groups at a time, in search of one coin that is enough.
_GROUPS = 1024
_RUN, _REFERENCE = (Moment.START, Moment.END), (Moment.START_OF_REFERENCE, Moment.END_OF_REFERENCE)


class Traced:
    """Unless the phase must be exact, it is compared with that of the reference input, where each free qubit is 0."""

    doubt = ""

    def __init__(self, wanted: Requirements, progress: Callable[[int, int], None]) -> None:
        self._wanted, self._circuit, self._intent = wanted, wanted.circuit, intent_of(wanted.circuit)
        self._lowering = Lowering(wanted.circuit, wanted.phase.denominator if wanted.phase else 1)
        self._machine = machine = self._lowering.machine
        checks = claim_checks(wanted, lambda position: [self._digit(position, _RUN)])
        if wanted.clean:
            checks["that the wires are clean"] = self._unchanged([FIRST_QUBIT + q for q in wanted.clean], Moment.START)
        if wanted.phase:
            checks |= self._phase_checks(wanted.phase)
        classical = frozenset(FIRST_QUBIT + qubit for qubit in self._intent.sources).intersection(machine.inputs)
        self.question = Question(machine, list(checks.values()), classical, progress)
        self.names: Sequence[str] = list(checks)
        places = places_in_registers(self._circuit)
        self.ranks: Sequence[int] = [places[row - FIRST_QUBIT] for row in machine.inputs]
        zero = {FIRST_QUBIT + qubit for qubit, state in enumerate(self._circuit.initial) if state.probs[0] == 1}
        self.ancillas: Collection[int] = sorted(zero.intersection(FIRST_QUBIT + q for q in wanted.clean) or zero)

    def _digit(self, position: int, moments: tuple[Moment, Moment]) -> int:
        kind, number = self._wanted.readings.digit(position)
        if kind != "bit" and self._lowering.turned[number]:
            raise NotClassical(f"{self._circuit.names[number]} is read in Z, but is kept in the X basis")
        row = number + (self._lowering.first_bit if kind == "bit" else FIRST_QUBIT)
        return moments[kind != "start"] * self._machine.rows + row

    def _unchanged(self, rows: Sequence[int], other: Moment) -> Logic:
        return differences((Moment.END * self._machine.rows + row, other * self._machine.rows + row) for row in rows)

    def _phase_checks(self, phase: HalfTurns) -> dict[str, Logic]:
        lowering, checks = self._lowering, {}
        if lowering.may_vary:
            qubits = range(FIRST_QUBIT, lowering.first_bit)
            checks["that results do not change the output"] = self._unchanged(qubits, Moment.END_WITHOUT_COINS)
        if lowering.peeks:
            peeks = list(lowering.peeks.values())
            checks["that no measurement reads the input"] = self._unchanged(peeks, Moment.END_OF_REFERENCE)
        excess = self._excess(phase, _RUN)
        if not self._intent.exact_phase:
            excess = Expression.apply("-", excess, self._excess(phase, _REFERENCE))
        failure = Expression.apply("!=", Expression.apply("%", excess, self._machine.modulus), 0)
        return {**checks, "the phase": logic_of(failure, 1, lambda digit: 2)}

    def _excess(self, phase: HalfTurns, moments: tuple[Moment, Moment]) -> Operand:
        """The phase less the one that is wanted, in the counter's units."""
        machine, apply = self._machine, Expression.apply
        first, half = moments[1] * machine.rows, machine.modulus // 2
        sign = apply("*", Expression.of_bits([first + SIGN]), half)
        found = apply("+", sign, Expression.of_bits([first + row for row in machine.counter]))
        wanted = folded(phase.numerator, lambda places: Expression.of_bits([self._digit(p, moments) for p in places]))
        return apply("-", found, apply("*", wanted, half // phase.denominator))

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        circuit, (inputs, coins) = self._circuit, self._simplified(trajectory)
        start = [label_of(state) or 0 for state in circuit.initial]
        for place in inputs:
            start[self._machine.inputs[place] - FIRST_QUBIT] = 1
        ones = self._lowering.operations_of(sorted(coins))
        replay = Replay(circuit, start, set(ones), self.question.progress)
        fault = wrong_value(self._wanted, lambda digit: _value(replay, digit))
        if fault and fault.fails == "clean":
            wire = next(wire for wire in self._wanted.clean if start[wire] != replay.labels[wire])
            fault = Fault("clean", f"{fault.reason}; it last changes at {self._place(replay.changed[wire])}")
        if not (fault := fault or self._wrong_phase(replay, set(ones))):
            return None

        def value(digit: Digit) -> int | None:
            return None if digit.kind != "bit" and self._lowering.turned[digit.number] else _value(replay, digit)

        old, new = (register_values(circuit, registers, value) for registers in shown_registers(circuit))
        # Measuring a 1 is how an ancilla is uncomputed. It is the fault only if that one result is enough to fail.
        dirty = replay.dirty[:1] + (replay.kicked if len(ones) == 1 and fault.fails == "phase" else [])
        return Counterexample(
            fails=fault.fails,
            reason=fault.reason,
            old=old,
            new=new,
            measured=[{"line": circuit.operations[index].line, "gate": index} for index in ones],
            line=circuit.operations[min(dirty)].line or None if dirty else None,
        )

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

    def _wrong_phase(self, replay: Replay, ones: set[int]) -> Fault | None:
        circuit, progress, phase = self._circuit, self.question.progress, self._wanted.phase
        if phase is None:
            return None
        if ones and self._lowering.may_vary:
            other = Replay(circuit, replay.start, (), progress)
            for name, label, usual in zip(circuit.names, replay.labels, other.labels, strict=True):
                if label != usual:
                    return Fault("phase", f"{name} ends as {label}, but as {usual} if every random result is 0")
        excess, compared = self._angle_in_excess(replay, phase), ""
        if self._lowering.peeks or not self._intent.exact_phase:
            free = {row - FIRST_QUBIT for row in self._machine.inputs} - self._intent.sources
            other = Replay(circuit, [0 if q in free else x for q, x in enumerate(replay.start)], ones, progress)
            for index in self._lowering.peeks:
                if replay.read.get(index, 0) != other.read.get(index, 0):
                    return Fault("phase", f"the measurement at {self._place(index)} tells this input from the lowest")
            if not self._intent.exact_phase:
                usual_excess, compared = self._angle_in_excess(other, phase), ", relative to that of the lowest input"
                excess = Angle(excess.radians - usual_excess.radians, (excess.half_turns - usual_excess.half_turns) % 2)
        return Fault("phase", f"the phase is off by {excess}{compared}") if excess != Angle() else None

    def _angle_in_excess(self, replay: Replay, phase: HalfTurns) -> Angle:
        readings = self._wanted.readings
        wanted = value_of(phase.numerator, lambda place: _value(replay, readings.digit(place)), readings.dimension)
        return Angle(replay.angle.radians, (replay.angle.half_turns - Fraction(wanted, phase.denominator)) % 2)

    def _place(self, index: int) -> str:
        line = self._circuit.operations[index].line
        return f"line {line}" if line else f"gate {index}"


def _value(replay: Replay, digit: Digit) -> int:
    return {"start": replay.start, "end": replay.labels, "bit": replay.bits}[digit.kind][digit.number]

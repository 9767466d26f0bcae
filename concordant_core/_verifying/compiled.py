"""The question about any circuit that compiles. Its history has the outcomes that can occur, but no phases."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from concordant_core._carrying.routes import carry_through
from concordant_core._circuit.circuit import Circuit, with_operations
from concordant_core._circuit.logic import FALSE, Logic, LogicBuilder
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._config import Config
from concordant_core._errors import InputError, LimitError, UndecidedError
from concordant_core._labels.digits import width
from concordant_core._labels.history import History
from concordant_core._labels.machine import UNREAD, Machine, Moment, Question, Trajectory
from concordant_core._labels.netlist import Coin, Output, Readout, draw_input, draw_readout
from concordant_core._labels.steps import Flip
from concordant_core._numbers.quantities import Angle
from concordant_core._tables import Interned
from concordant_core._verifying.requirements import Requirements, folded
from concordant_core._verifying.results import Counterexample
from concordant_core._verifying.settling import Settler
from concordant_core._verifying.subjects import (
    claim_checks,
    differences,
    places_in_registers,
    register_values,
    shown_registers,
    wrong_value,
)
from concordant_core._verifying.templates import Template

_ROUNDED = "the circuit compiles only with rounded gates, and a proof about those is none about the gates as written"


class _Outcomes:
    """A machine that can end with just those values of some `digits` that the circuit can. Each coin is an input."""

    def __init__(
        self, circuit: Circuit, digits: Iterable[Digit], config: Config, progress: Callable[[int, int], None]
    ) -> None:
        readings = Readings(circuit)
        positions = {digit: readings.position(digit) for digit in digits}
        state, findings = carry_through(readings.extended() or circuit, config, progress)
        if state is None:
            raise UndecidedError(f"the circuit does not compile with the values that are asked for: {findings.reason}")
        self.rounded = findings.rounding is not None
        distinct = sorted(set(positions.values()))
        try:
            outputs = state.read(distinct)
        except LimitError as error:
            raise UndecidedError(f"the outcomes that can occur are not known exactly: {error}") from None
        self._history, self._places = state.history, places_in_registers(circuit)
        self._rows: dict[int, int] = {}
        self._inputs: dict[int, int] = {}
        self._count = UNREAD + 1
        self._flips: list[tuple[int, tuple[tuple[int, int], ...]]] = []
        ends = dict(zip(distinct, self._draw(outputs), strict=True))
        template = Template(self._count, Interned[Angle]())
        for flip in self._flips:
            template.flip(*flip)
        code = np.zeros((len(template.code), 5), np.intc)
        code[:, :4] = np.array(template.code, np.intc).reshape(-1, 4)
        self.machine, self.ranks = Machine(template.rows, code, list(self._inputs)), list(self._inputs.values())
        self.rows = {digit: ends[position] for digit, position in positions.items()}

    def bits(self, digit: Digit) -> list[int]:
        """The digits of a question that hold it."""
        return [Moment.END * self.machine.rows + row for row in self.rows[digit]]

    def values(self, trajectory: Trajectory) -> dict[Digit, int]:
        inputs = [int(place in trajectory.inputs) for place in range(len(self.ranks))]
        end = self.machine.run(self.machine.start(inputs, 1), iter(()), lambda done, total: None)
        return {digit: sum(end[row] << k for k, row in enumerate(reversed(rows))) for digit, rows in self.rows.items()}

    def are(self, values: Mapping[Digit, int]) -> Logic:
        """A check that fails just if the digits have these values."""
        builder, differ = LogicBuilder(), FALSE
        for digit, value in values.items():
            for k, bit in enumerate(reversed(self.bits(digit))):
                differ = builder.either(differ, builder.test(bit, 1) ^ value >> k & 1)
        return builder.finish([differ ^ 1])

    def _draw(self, outputs: Sequence[Output]) -> list[list[int]]:
        history = self._history
        readouts = dict.fromkeys(readout for readout, _ in outputs if readout is not None)
        wires = {wire for readout, wire in outputs if readout is None}.union(*(each.given for each in readouts))
        sources, steps = history.past(wires)
        spare = history.row_count
        for wire in sources:
            rank = self._places[wire] if wire < len(self._places) else -1
            self._add(draw_input(history.inputs[wire], history.rows[wire], spare), rank)
        for step in steps:
            self._add(history.flips(step))
        first, stop = dict[Readout, int](), spare + 1
        for readout in readouts:
            first[readout], stop = stop, stop + sum(map(width, readout.dims))
            self._add(draw_readout(history, readout, range(first[readout], stop), spare))
        return [list(map(self._row, _rows_of(output, history, first))) for output in outputs]

    def _add(self, operations: Iterable[Coin | Flip], rank: int = -1) -> None:
        for operation in operations:
            if isinstance(operation, Coin):
                self._rows.pop(operation.row, None)
                self._inputs[self._row(operation.row)] = rank
            else:
                target, controls, values = operation
                self._flips.append((self._row(target), tuple(zip(map(self._row, controls), values, strict=True))))

    def _row(self, row: int) -> int:
        if row not in self._rows:
            self._rows[row], self._count = self._count, self._count + 1
        return self._rows[row]


def _rows_of(output: Output, history: History, first: Mapping[Readout, int]) -> range:
    readout, place = output
    if readout is None:
        return history.rows[place]
    start = first[readout] + sum(map(width, readout.dims[:place]))
    return range(start, start + width(readout.dims[place]))


class Compiled:
    """Claims and clean wires. The values at the start are measured in the circuit, since a history may lose them."""

    def __init__(self, wanted: Requirements, config: Config, progress: Callable[[int, int], None]) -> None:
        self._wanted, self._progress = wanted, progress
        self._config = config.replace(trust_promise=False, sample_symmetries=0)
        pairs = [(Digit("start", wire), Digit("end", wire)) for wire in wanted.clean]
        digits = [digit for pair in pairs for digit in pair]

        def note(positions: Sequence[int]) -> int:
            digits.extend(map(wanted.readings.digit, positions))
            return 0

        for claim in wanted.claims.values():
            folded(claim, note)
        self._outcomes = outcomes = _Outcomes(wanted.circuit, digits, self._config, progress)
        checks = claim_checks(wanted, lambda position: outcomes.bits(wanted.readings.digit(position)))
        if pairs:
            bits = (zip(*map(outcomes.bits, pair), strict=True) for pair in pairs)
            checks["that the wires are clean"] = differences(pair for each in bits for pair in each)
        self.question = Question(outcomes.machine, list(checks.values()), progress=progress)
        self.names: Sequence[str] = list(checks)
        self.ranks: Sequence[int] = outcomes.ranks
        self.ancillas: Collection[int] = set(range(UNREAD + 1, outcomes.machine.rows)).difference(
            outcomes.machine.inputs
        )
        self.doubt = _ROUNDED if outcomes.rounded else ""

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        """Compile again from the input that was found, and reach the same values there."""
        values, circuit = self._outcomes.values(trajectory), self._wanted.circuit
        fixed = with_operations(circuit, circuit.operations)
        fixed.set_initial({number: value for (kind, number), value in values.items() if kind == "start"})
        shown = shown_registers(circuit)
        readings, others = Readings(circuit), []
        for digit in (digit for registers in shown for digits in registers.values() for digit in digits):
            with suppress(InputError):
                readings.position(digit)
                others.append(digit)
        # Reading every register may keep the circuit from compiling.
        for extra in (others, [digit for digit in others if digit.kind == "start"], []):
            with suppress(UndecidedError):
                outcomes = _Outcomes(fixed, [*values, *extra], self._config, self._progress)
                question = Question(outcomes.machine, [outcomes.are(values)], progress=self._progress)
                # Rounding moves little probability, so what is certain after it can occur without it.
                if outcomes.rounded and outcomes.machine.inputs:
                    continue
                if again := Settler(self._config).settle(question, outcomes.ranks, ()).trajectory:
                    values = outcomes.values(again)
                    break
        else:
            return None
        if not (fault := wrong_value(self._wanted, values.__getitem__)):
            return None
        old, new = (register_values(circuit, registers, values.get) for registers in shown)
        return Counterexample(fails=fault.fails, reason=fault.reason, old=old, new=new)

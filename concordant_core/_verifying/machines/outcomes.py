"""The values that some digits of a circuit can take together, from its compiled history."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from concordant_core._base.errors import LimitError, UndecidedError
from concordant_core._base.tables import Interned
from concordant_core._carrying.driver import carry_through
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.classical.logic import Logic, LogicBuilder
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._config.config import Config
from concordant_core._labels.digits import width
from concordant_core._labels.draws import Coin, Output, Readout, draw_input, draw_readout
from concordant_core._labels.history import History
from concordant_core._labels.machine import UNREAD, Machine, Moment, Trajectory
from concordant_core._labels.steps import Flip
from concordant_core._numbers.angles import Angle
from concordant_core._program.shots import unpack
from concordant_core._program.state import FinalState
from concordant_core._sampling.planning import job_maker
from concordant_core._verifying.inputs import places_in_registers
from concordant_core._verifying.machines.templates import Template
from concordant_core._verifying.replaying.runs import Runs


class Inexact(UndecidedError):
    """The outcomes can be sampled, but it is not known which of them have no probability at all."""


class Reading(NamedTuple):
    """A compiled `state` whose outcome has some digits of the `circuit` at these `positions`."""

    circuit: Circuit
    state: FinalState
    positions: Mapping[Digit, int]
    rounded: bool

    def shots(self, count: int, config: Config) -> Runs:
        """So many seeded shots."""
        shown = sorted(set(self.positions.values()))
        chunks = job_maker(self.state, shown, ())(config, count, 0, 1).chunks(0, count)
        shots = np.concatenate([unpack(chunk, [self.state.dims[k] for k in shown]) for chunk in chunks])
        columns = dict(zip(shown, shots.T, strict=True))
        return Runs.of({digit: columns[position] for digit, position in self.positions.items()}, count)


def reading_of(
    circuit: Circuit, digits: Iterable[Digit], config: Config, progress: Callable[[int, int], None]
) -> Reading:
    """The values at the start are measured in the circuit, since a history may lose them."""
    readings = Readings(circuit)
    positions = {digit: readings.position(digit) for digit in digits}
    config = config.replace(trust_promise=False, sample_symmetries=0)
    state, findings = carry_through(readings.extended() or circuit, config, progress)
    if state is None:
        raise UndecidedError(f"the circuit does not compile with the values that are asked for: {findings.reason}")
    return Reading(circuit, state, positions, findings.rounding is not None)


class Outcomes:
    """A machine that can end with just those values of some `digits` that the circuit can. Each coin is an input."""

    def __init__(self, reading: Reading) -> None:
        circuit, state, positions, _ = reading
        distinct = sorted(set(positions.values()))
        try:
            outputs = state.read(distinct)
        except LimitError as error:
            raise Inexact(f"the outcomes that can occur are not known exactly: {error}") from None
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

    def runs(self, inputs: Sequence[int], size: int) -> Runs:
        """So many runs of the machine, from a word for each input."""
        end = self.machine.run(self.machine.start(inputs, (1 << size) - 1), iter(()), lambda done, total: None)
        return Runs(size, lambda digit: [end[row] for row in self.rows[digit]])

    def run(self, trajectory: Trajectory) -> Runs:
        return self.runs([int(place in trajectory.inputs) for place in range(len(self.ranks))], 1)

    def are(self, values: Mapping[Digit, int]) -> Logic:
        """A check that fails just if the digits have these values."""
        builder = LogicBuilder()
        codes = {digit: [builder.test(bit, 1) for bit in self.bits(digit)] for digit in values}
        return builder.finish([builder.every(builder.spell(codes[digit], value) for digit, value in values.items())])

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

"""The plan that draws some digits of a final state's outcome."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise

from concordant_core._base.garbage import no_collection
from concordant_core._base.limits import active_limits
from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.quantum.states import certain
from concordant_core._config.config import Config
from concordant_core._labels.computing import computed, flip
from concordant_core._labels.digits import width
from concordant_core._labels.draws import Output, Readout, draw_readout
from concordant_core._labels.history import History
from concordant_core._labels.lowering import SPARE, Operation
from concordant_core._numbers.vectors import Basis
from concordant_core._program.jobs import Job, make_job
from concordant_core._program.plans import Plan
from concordant_core._program.state import FinalState
from concordant_core._program.subsystems import PostponedBlock
from concordant_core._sampling.assembling import assemble


class _Closing:
    """The `operations` that follow a history, and draw measured digits onto new rows."""

    def __init__(self, history: History) -> None:
        self._history, self.rows = history, history.row_count
        self.operations: list[Operation] = []
        self._digits: dict[Readout, list[range]] = {}

    def read(self, output: Output) -> range:
        """The rows of an output."""
        readout, place = output
        if readout is None:
            return self._history.rows[place]
        if readout not in self._digits:
            rows, self._digits[readout] = self._new_rows(readout.dims)
            self.operations += draw_readout(self._history, readout, rows, SPARE)
        return self._digits[readout][place]

    def enclose(self, block: PostponedBlock, bases: dict[int, Basis]) -> list[range]:
        """The rows of the qudits at these places of a postponed block."""
        from concordant_core._sampling.enclosures import Enclosure

        enclosure = Enclosure(block, bases)
        rows, digits = self._new_rows(enclosure.dims)
        self.operations += enclosure.operations(rows, [self._history.rows[wire] for wire in block.wires], SPARE)
        return digits

    def test(self, logic: Logic, digits: Mapping[int, range], dims: Sequence[int]) -> range:
        """The row that says whether a test holds, given the rows and dimensions of the digits by position."""
        wires = {position: wire for wire, position in enumerate(logic.digits())}
        scratch = History(certain(dims[position]) for position in wires)
        steps, (holds,) = computed(logic, scratch, wires.__getitem__, lambda: scratch.add_wire(certain(2)))
        result = scratch.add_wire(certain(2))
        if holds is not False:
            steps.append(flip(result) if holds is True else flip(result, holds))
        rows = [row for position in wires for row in digits[position]]
        rows += self._new_rows(scratch.dims[len(wires) :])[0]
        for step in steps:
            for target, controls, values in scratch.flips(step):
                self.operations.append((rows[target], tuple([rows[row] for row in controls]), values))
        return range(rows[-1], rows[-1] + 1)

    def _new_rows(self, dims: Sequence[int]) -> tuple[range, list[range]]:
        starts = list(accumulate(map(width, dims), initial=self.rows))
        self.rows = starts[-1]
        return range(starts[0], starts[-1]), [range(*pair) for pair in pairwise(starts)]


def job_maker(
    state: FinalState, shown: Sequence[int], tests: Sequence[Logic]
) -> Callable[[Config, int, int | None, int], Job]:
    """What makes a job of a config, the shots, a seed and the threads, with all that can be planned beforehand."""
    if type(state) is FinalState:
        return partial(make_job, plan_of(state, shown, tests))
    from concordant_core._program.tail_state import TailState
    from concordant_core._sampling.tails import TailPlan

    assert isinstance(state, TailState)
    course = state.course(shown, tests)
    active_limits().check("amplitudes", max(course.dimensions(), default=1), "the number of amplitudes to simulate")
    return TailPlan(state.history, course).job


def plan_of(state: FinalState, shown: Sequence[int], tests: Sequence[Logic] = ()) -> Plan:
    """A shot has the digits at the positions `shown`, and then a bit for each test."""
    positions = list(dict.fromkeys([*shown, *(position for test in tests for position in test.digits())]))
    measured: dict[PostponedBlock, dict[int, Basis]] = {}
    late: dict[int, int] = {}
    for position in positions:
        tap = state.taps[position]
        if not isinstance(tap, int) and (block := state.postponed_of.get(tap[0])):
            measured.setdefault(block, {})[block.qudits.index(tap[0])] = tap[1]
            late[position] = tap[0]
    with no_collection():
        outputs = state.read([position for position in positions if position not in late])
        closing = _Closing(state.history)
        early = iter([closing.read(output) for output in outputs])
        rows_of: dict[int, range] = {}
        for block, bases in measured.items():
            rows_of.update(zip([block.qudits[k] for k in bases], closing.enclose(block, bases), strict=True))
        digits = {position: rows_of[late[position]] if position in late else next(early) for position in positions}
        ends = [*map(digits.__getitem__, shown), *(closing.test(test, digits, state.dims) for test in tests)]
        return assemble(state.history, closing.operations, closing.rows, ends)

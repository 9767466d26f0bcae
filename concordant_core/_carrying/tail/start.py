"""Where a tail starts: with the circuit, or else at the operations where windows stop."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._carrying.chain import Attempt, Budget, Carrier, Link, attempt
from concordant_core._carrying.final_state import is_cut, outcome_of, subsystem_of
from concordant_core._carrying.records import Record
from concordant_core._carrying.rewritings import traced_back
from concordant_core._carrying.steered.way import SteeredByTerms
from concordant_core._carrying.tail.writer import TailWriter
from concordant_core._carrying.windows.schedule import resources_of
from concordant_core._circuit.circuit import Circuit, with_operations
from concordant_core._circuit.operations import Operation
from concordant_core._circuit.storage.table import Operations
from concordant_core._config.config import Config
from concordant_core._config.settings import AutomaticWindow
from concordant_core._program.tail_state import TailState
from concordant_core._program.tails import with_steps_delayed
from concordant_core._proof.closing import closing_start
from concordant_core._proof.passes import Pass
from concordant_core._proof.steps.gates import Resolver
from concordant_core._proof.steps.operations import IN_PARTS, Dispatcher
from concordant_core._proof.ways import Stop

# Each further stop costs a compile of what is left.
_MOST_STOPS = 8


class Tailed(NamedTuple):
    """An attempt that ends in a tail, which holds at most so many `amplitudes` and `qudits` at once."""

    attempt: Attempt
    amplitudes: int
    qudits: int

    @property
    def state(self) -> TailState:
        assert isinstance(self.attempt.state, TailState)
        return self.attempt.state

    def fits(self, config: Config) -> bool:
        narrow = isinstance(config.window, AutomaticWindow) or self.qudits <= config.window
        return narrow and self.amplitudes <= config.limits.amplitudes


def from_the_start(circuit: Circuit, config: Config, ahead: type[Link] = Link) -> Tailed | None:
    """The way `ahead` is offered each operation before the tail."""
    done = Pass(circuit, config)
    return _tailed(circuit, done, Attempt(None, [], done.methods, done.trace()), range(done.end), ahead)


def steered_from_the_start(circuit: Circuit, config: Config) -> Tailed | None:
    """A qubit enters only when it can be steered no further, and the labels that steer it do not enter at all."""
    if tailed := from_the_start(circuit, config, SteeredByTerms):
        # The labels were copied as the gates came. Made just when they are read, few copies are there at once.
        tailed.state.tail = with_steps_delayed(tailed.state.tail)
    return tailed


def after_stops(stopped: Pass, ways: Sequence[type[Link]]) -> Tailed | None:
    """A tail of only what must follow the stop. These ways compile the rest, and where they stop the tail grows."""
    circuit, every = stopped.circuit, range(stopped.end)
    seeds, operations = {stopped.cursor.index}, circuit.operations[: stopped.end]
    # A promise or a sampled symmetry is about the whole circuit, and not about a part of it.
    config = stopped.config.replace(trust_promise=False, sample_symmetries=0)
    for _ in range(_MOST_STOPS):
        late = _future(operations, seeds)
        early = [index for index in every if index not in late]
        if not late or not early:
            break
        done = Pass(with_operations(circuit, Operations(operations[index] for index in early)), config)
        if (before := attempt(done, ways, Budget())).state:
            records = [record.moved([*early, stopped.end]) for record in before.records]
            before = before._replace(records=records, trace=traced_back(before.trace, circuit, early))
            return _tailed(circuit, done, before, [*early[done.end :], *sorted(late)], Link)
        seeds.add(early[min(done.cursor.index, len(early) - 1)])
    return None


def _future(operations: Sequence[Operation], seeds: Collection[int]) -> set[int]:
    """These operations, and those that must come after one of them."""
    late, touched = set(), set[int]()
    for index in range(min(seeds), len(operations)):
        resources = resources_of(operations[index])
        if index in seeds or not touched.isdisjoint(resources):
            late.add(index)
            touched.update(resources)
    return late


def _tailed(circuit: Circuit, done: Pass, before: Attempt, late: Sequence[int], ahead: type[Link]) -> Tailed | None:
    """The pass has made the attempt `before`, and goes on with a tail of the `late` operations."""
    register, start, methods, after = done.register, before.state, before.methods.copy(), list(before.trace.after)
    # No promise is needed from here on, and no diagnoser could read the history rightly.
    register.blind, config = False, done.config.replace(diagnosers=(), trust_promise=False)
    resolver = Resolver(register, config, circuit.names, done.cursor)
    carrier = Carrier(resolver, done.cursor, Budget())
    try:
        tail, first = TailWriter(carrier, start), None
        dispatcher = Dispatcher(resolver, done.bits, done.cursor, way := ahead(carrier, tail))
        dispatcher.failure = 0, IN_PARTS
        for done.cursor.index in late:
            methods[dispatcher.carry_out(operation := circuit.operations[done.cursor.index])] += 1
            after[done.cursor.index] = [
                "tail" if site in tail else "steered" if site in way else register.locals[site]
                for site in operation.qudits
            ]
            first = done.cursor.index if first is None and tail.entered else first
        way.finish()
    except (Stop, InputError, UndecidedError):
        return None
    subsystems = [subsystem_of(register, site) for site in range(len(circuit.dims)) if site not in tail]
    state = TailState(register.history, tail.written(), subsystems, *outcome_of(circuit, done.bits))
    state.cut, state.error = is_cut(circuit, closing_start(circuit.operations)), start.error if start else state.error
    course = state.course(range(len(state.taps)))
    record = Record("tail", tail.entered, done.cursor.index if first is None else first, course.most_qudits())
    records = [*before.records, *way.records(), record]
    return Tailed(
        Attempt(state, records, methods, before.trace._replace(after=after)), course.amplitudes(), record.size
    )

"""Where a tail starts: with the circuit, or else at the operations where windows stop."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._carrying.attempts import Attempt
from concordant_core._carrying.final_state import is_cut, outcome_of
from concordant_core._carrying.links import Carrier, Link
from concordant_core._carrying.patience import Patience
from concordant_core._carrying.records import Record
from concordant_core._carrying.schedule import resources_of
from concordant_core._carrying.steered import SteeredByTerms
from concordant_core._carrying.tail_writer import TailWriter
from concordant_core._carrying.tracing import traced_back
from concordant_core._circuit.circuit import Circuit, with_operations
from concordant_core._circuit.operations import Operation
from concordant_core._circuit.storage.table import Operations
from concordant_core._config.config import Config
from concordant_core._config.settings import AutomaticWindow
from concordant_core._findings.trace import Trace
from concordant_core._program.state import FinalState
from concordant_core._program.tail_state import TailState
from concordant_core._program.tails import with_steps_delayed
from concordant_core._proof.passes import Pass
from concordant_core._proof.steps.gates import Resolver
from concordant_core._proof.steps.operations import IN_PARTS, Dispatcher
from concordant_core._proof.ways import Stop

# Each further stop costs a compile of what is left.
_MOST_STOPS = 8


class Tailed(NamedTuple):
    """`records` and `trace` count operations as the circuit does. `amplitudes` and `qudits` are the tail's size."""

    state: TailState
    records: list[Record]
    methods: Counter[str]
    amplitudes: int
    qudits: int
    trace: Trace

    def fits(self, config: Config) -> bool:
        narrow = isinstance(config.window, AutomaticWindow) or self.qudits <= config.window
        return narrow and self.amplitudes <= config.limits.amplitudes


def from_the_start(circuit: Circuit, config: Config, ahead: type[Link] = Link) -> Tailed | None:
    """The way `ahead` is offered each operation before the tail."""
    done = Pass(circuit, config)
    return _tailed(circuit, done, None, range(done.end), [], done.trace(), ahead)


def steered_from_the_start(circuit: Circuit, config: Config) -> Tailed | None:
    """A qubit enters only when it can be steered no further, and the labels that steer it do not enter at all."""
    if tailed := from_the_start(circuit, config, SteeredByTerms):
        # The labels were copied as the gates came. Made just when they are read, few copies are there at once.
        tailed.state.tail = with_steps_delayed(tailed.state.tail)
    return tailed


def after_stops(stopped: Pass, attempt: Callable[[Circuit], Attempt]) -> Tailed | None:
    """A tail of only what must follow the stop. `attempt` compiles the rest, and where that stops the tail grows."""
    circuit, every = stopped.circuit, range(stopped.end)
    seeds, operations = {stopped.cursor.index}, circuit.operations[: stopped.end]
    for _ in range(_MOST_STOPS):
        late = _future(operations, seeds)
        early = [index for index in every if index not in late]
        if not late or not early:
            break
        before = attempt(with_operations(circuit, Operations(operations[index] for index in early)))
        done = before.done
        if before.state:
            records = [r.moved([*early, stopped.end]) for r in before.records]
            trace = traced_back(done.trace(), circuit, early)
            return _tailed(circuit, done, before.state, [*early[done.end :], *sorted(late)], records, trace, Link)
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


def _tailed(
    circuit: Circuit,
    done: Pass,
    start: FinalState | None,
    late: Sequence[int],
    records: list[Record],
    trace: Trace,
    ahead: type[Link],
) -> Tailed | None:
    register, methods, after = done.register, done.methods.copy(), list(trace.after)
    # No promise is needed from here on, and no diagnoser could read the history rightly.
    register.blind, config = False, done.config.replace(diagnosers=(), trust_promise=False)
    resolver = Resolver(register, config, circuit.names, done.cursor)
    carrier = Carrier(resolver, done.cursor, config.window, Patience())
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
    frames = [tail.frame(site) for site in range(len(circuit.dims)) if site not in tail]
    state = TailState(register.history, tail.written(), frames, *outcome_of(circuit, done.bits))
    state.cut, state.error = is_cut(circuit), start.error if start else state.error
    course = state.course(range(len(state.taps)))
    record = Record("tail", tail.entered, done.cursor.index if first is None else first, course.most_qudits())
    trace = trace._replace(after=after)
    return Tailed(state, [*records, *way.records(), record], methods, course.amplitudes(), record.size, trace)

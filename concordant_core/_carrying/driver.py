"""The pass over a circuit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from concordant_core._carrying.operations import Executor
from concordant_core._carrying.schedule import schedule
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.gates import Gate
from concordant_core._circuit.operations import Measurement, Operation
from concordant_core._config import Config
from concordant_core._errors import InputError, UndecidedError
from concordant_core._garbage import no_collection
from concordant_core._labels.steps import Step
from concordant_core._proof.moves import sort_controls
from concordant_core._proof.register import placed
from concordant_core._proof.resolver import Failure, Stop
from concordant_core._states.bases import Local

Progress = Callable[[int, int], None]
_BATCH = 64


class Rule(NamedTuple):
    """A direct gate's steps and new bases, on the positions of its operands. `changes` is false if none change."""

    steps: tuple[Step, ...]
    locals: tuple[Local, ...]
    changes: bool


def final_measurements(operations: Sequence[Operation]) -> int:
    """Where the closing run of plain measurements, on different qudits and bits, begins."""
    qudits, bits, start = set(), set(), len(operations)
    while start:
        action, (*_, qudit), _, conditions = operations[start - 1]
        if not isinstance(action, Measurement) or conditions or qudit in qudits or action.bit in bits:
            break
        qudits.add(qudit)
        bits.add(action.bit)
        start -= 1
    return start


class Run:
    """One pass. `after[k]` has what was known of operation k's qudits after it, with `None` inside a window."""

    def __init__(
        self, circuit: Circuit, config: Config, carry_on: bool, progress: Progress | None, apart: bool = False
    ) -> None:
        self.circuit, self.config, self._progress = circuit, config, progress
        self.executor = Executor(circuit, config, carry_on, apart)
        self.first_locals = list(self.executor.register.locals)
        self.end = final_measurements(circuit.operations)
        self.after: list[Sequence[Local | None] | None] = [None] * self.end
        self.methods: Counter[str] = Counter()
        self.leaned: dict[int, str] = {}
        self.released: dict[int, dict[int, Local]] = {}
        self.stop: Stop | None = None
        self._rules: dict[tuple[object, ...], Rule | None] = {}
        with self.stoppable(), no_collection():
            self._go(range(self.end), 0)
            if self.executor.failure is not None:
                rest = range(self.executor.failure[0] + 1, self.end)
                # The promise is about the circuit in its own order.
                self._go(
                    schedule(circuit.operations, rest, self.executor.windows, not config.trust_promise), rest.start
                )

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        try:
            yield
        except Stop as stop:
            self.stop = stop
        except (InputError, UndecidedError) as error:
            self.stop = Stop(str(error))
            if self.executor.failure is None:
                self.executor.failure = (
                    self.executor.windows.now,
                    Failure("undecided", f"The compile stopped: {error}."),
                )

    def _go(self, order: Iterable[int], start: int) -> None:
        """Up to the first gate that has no move, or from there to the end. This loop is the hot path."""
        executor, operations, after, rules = self.executor, self.circuit.operations, self.after, self._rules
        locals_, wires, emit = executor.register.locals, executor.register.wires, executor.register.history.steps.append
        local_of, wire_of, new, quick = locals_.__getitem__, wires.__getitem__, tuple.__new__, 0
        first, in_window = executor.failure is None, executor.backlog.__contains__
        try:
            for done, index in enumerate(order, start):
                if not done % _BATCH and self._progress:
                    self._progress(done, self.end)
                action, sites, _, conditions = operations[index]
                key = (action, *map(local_of, sites))
                plain = not conditions and (first or not any(map(in_window, sites)))
                if not (rule := plain and (rules.get(key) or self._learn(index, key, sites))):
                    self._execute(index)
                    if first and executor.failure is not None:
                        return
                    continue
                steps, after[index], changes = rule
                quick += 1
                if steps:
                    at = list(map(wire_of, sites)).__getitem__
                    for targets, table, controls, values in steps:
                        emit(new(Step, (tuple(map(at, targets)), table, tuple(map(at, controls)), values)))
                if changes:
                    for site, local in zip(sites, rule.locals, strict=False):
                        locals_[site] = local
        finally:
            self.methods["direct"] += quick

    def _learn(self, index: int, key: tuple[object, ...], sites: tuple[int, ...]) -> Rule | None:
        gate = key[0]
        if key in self._rules or not isinstance(gate, Gate):
            return None
        self.executor.windows.now, self._rules[key] = index, None
        locals_ = self.executor.register.locals
        old = tuple([locals_[site] for site in sites])
        problem = sort_controls(gate, sites, locals_, ())
        steps: list[Step] = []
        new = list(old)
        if problem is not None:
            if len(problem.quantum) > 2 or (self.executor.failure and self.executor.backlog.is_costly(gate, sites)):
                return None
            try:
                move = self.executor.resolver.direct(problem, guarded=False)
            except (InputError, UndecidedError):
                return None
            if move is None:
                return None
            position = {site: k for k, site in enumerate(sites)}
            places = [position[site] for site in problem.sites]
            guards = [(position[site], label) for site, label in problem.classical]
            steps = placed(move.always, places) + placed(move.active, places, guards)
            for place, local in zip(places, move.locals, strict=True):
                new[place] = local
        self._rules[key] = rule = Rule(tuple(steps), tuple(new), tuple(new) != old)
        return rule

    def _execute(self, index: int) -> None:
        executor, operation = self.executor, self.circuit.operations[index]
        before = executor.backlog.members(operation.qudits)
        method = executor.execute(index, operation)
        inside, locals_ = executor.backlog, executor.register.locals
        self.methods[method] += 1
        if method not in ("direct", "window", "measure", "reset"):
            self.leaned[index] = method
        if len(before) > len(operation.qudits):
            self.released[index] = {site: locals_[site] for site in before if site not in inside}
        self.after[index] = [None if site in inside else locals_[site] for site in operation.qudits]

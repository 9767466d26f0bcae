"""The pass over a circuit."""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.gates import Gate
from concordant_core._circuit.operations import Measurement, Operation
from concordant_core._compiler.bases import Local
from concordant_core._compiler.moves import sort_controls
from concordant_core._compiler.operations import Executor
from concordant_core._compiler.register import placed
from concordant_core._compiler.resolver import Failure, Stop
from concordant_core._compiler.schedule import schedule
from concordant_core._config import Config
from concordant_core._errors import InputError, UndecidedError
from concordant_core._labels.steps import Step

Progress = Callable[[int, int], None]
_BATCH = 256


class Rule(NamedTuple):
    """A direct gate's steps and new bases, on the positions of its operands. `changes` is false if none change."""

    steps: tuple[Step, ...]
    locals: tuple[Local, ...]
    changes: bool


@contextmanager
def no_collection() -> Iterator[None]:
    """Millions of small tuples with no cycles would make the garbage collector the largest cost."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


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

    def __init__(self, circuit: Circuit, config: Config, carry_on: bool, progress: Progress | None) -> None:
        self.circuit, self.config, self._progress = circuit, config, progress
        self.executor = Executor(circuit, config, carry_on)
        self.first_locals = list(self.executor.register.locals)
        self.end = final_measurements(circuit.operations)
        self.after: list[Sequence[Local | None] | None] = [None] * self.end
        self.methods: Counter[str] = Counter()
        self.leaned: dict[int, str] = {}
        self.released: dict[int, dict[int, Local]] = {}
        self.stop: Stop | None = None
        self._rules: dict[tuple[object, ...], Rule | None] = {}
        with self.stoppable(), no_collection():
            self._in_order()
            if self.executor.failure is not None:
                self._with_windows(self.executor.failure[0] + 1)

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

    def _in_order(self) -> None:
        """Up to the first gate that has no move. This loop is the hot path."""
        register, operations, after = self.executor.register, self.circuit.operations, self.after
        locals_, wires, emit, rules = (
            register.locals,
            register.wires,
            register.history.steps.append,
            self._rules,
        )
        local_of, wire_of, new, quick = locals_.__getitem__, wires.__getitem__, tuple.__new__, 0
        try:
            for start in range(0, self.end, _BATCH):
                for index in range(start, min(start + _BATCH, self.end)):
                    action, sites, _, conditions = operations[index]
                    key = (action, *map(local_of, sites))
                    rule = None if conditions else rules.get(key) or self._learn(index, key, sites)
                    if rule is None:
                        self._execute(index)
                        if self.executor.failure is not None:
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
                if self._progress:
                    self._progress(start, self.end)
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
            if len(problem.quantum) > 2:
                return None
            try:
                move = self.executor.resolver.direct(problem, guarded=False)
            except InputError:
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

    def _with_windows(self, start: int) -> None:
        # The promise is about the circuit in its own order.
        order = schedule(
            self.circuit.operations,
            range(start, self.end),
            self.executor.windows,
            not self.config.trust_promise,
        )
        for done, index in enumerate(order, start):
            self._execute(index)
            if self._progress:
                self._progress(done, self.end)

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

"""The pass over a circuit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._base.garbage import no_collection
from concordant_core._base.limits import applied
from concordant_core._base.tables import NONE
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.storage.table import ACTION, CONDITIONS, FIRST, SECOND, THIRD
from concordant_core._config.config import Config
from concordant_core._findings.trace import Trace
from concordant_core._labels.table import packed_step
from concordant_core._proof.closing import closing_start
from concordant_core._proof.rules import BLIND_METHODS, Permuting, Rule, Rules, permuting
from concordant_core._proof.state.register import Register
from concordant_core._proof.steps.bits import Bits
from concordant_core._proof.steps.gates import Resolver
from concordant_core._proof.steps.measurements import Product
from concordant_core._proof.steps.operations import Dispatcher
from concordant_core._proof.ways import Cursor, Failure, Stop, Way
from concordant_core._states.bases import Local

Progress = Callable[[int, int], None]
_TERMS_BEFORE_SYMBOLS, _DEGREE_BEFORE_SYMBOLS = 64, 32
_BATCH = 8192
_NOT_SYMMETRIES = (*BLIND_METHODS, "assign", "readout_error", "window", "steered")


def verdict_pass(circuit: Circuit, config: Config, progress: Progress | None) -> Pass:
    """The pass for a verdict alone. No program needs its numbers, so it turns to symbols while they are still short."""
    limits = replace(config.limits, terms=min(config.limits.terms, _TERMS_BEFORE_SYMBOLS))

    def within(degree: int) -> Pass:
        done = Pass(circuit, config, progress)
        with applied(replace(limits, field_degree=degree)):
            done.prove()
        return done

    # For the bases of qubits, symbols are quicker than a large number field. That gets its turn if they do not decide.
    if limits.field_degree > _DEGREE_BEFORE_SYMBOLS and set(circuit.dims) == {2}:
        last = (first := within(_DEGREE_BEFORE_SYMBOLS)).decisive()
        if last is first or not last.failure or last.failure[1].verdict != "undecided":
            return last
    return within(limits.field_degree).decisive()


class Pass:
    """One pass over the operations before `end`. It proves them until one fails, and then its `way` carries on.

    `stop` says why the way could not. `methods` counts the operations that each method decided.
    """

    def __init__(self, circuit: Circuit, config: Config, progress: Progress | None = None) -> None:
        self.circuit, self.config, self._progress = circuit, config, progress
        self.end, self.cursor = closing_start(circuit.operations), Cursor()
        self.register = Register(circuit.initial, blind=config.trust_promise)
        self.bits = Bits(self.register, circuit.bit_dims)
        self.resolver = Resolver(self.register, config, circuit.names, self.cursor)
        self.methods: Counter[str] = Counter(direct=0)
        self.stop: Stop | None = None
        self._dispatcher = Dispatcher(self.resolver, self.bits, self.cursor, Product(self.register))
        self._foreseen: tuple[int, Failure] | None = None
        self._rules = Rules(circuit.operations, self.bits)
        self._permuting: dict[tuple[object, ...], Permuting] = {}
        # What does nothing whether its condition holds or not, such as a phase that a measurement asks to correct.
        self._idle: dict[tuple[object, ...], Permuting] = {}
        self._first = list(self.register.locals)
        self._after: list[Sequence[Local | None] | None] = []
        self._symmetries: dict[int, str] = {}
        self._released: dict[int, dict[int, Local]] = {}

    @property
    def failure(self) -> tuple[int, Failure] | None:
        """The index of the first operation that could not be proved, and why."""
        return self._dispatcher.failure

    def trace(self) -> Trace:
        self._after += [None] * (self.end - len(self._after))
        circuit = self.circuit
        return Trace(circuit.names, circuit.operations, self._first, self._after, self._released, self._symmetries)

    def carry_on_by(self, way: Way) -> None:
        self._dispatcher.way = way

    def fails_at(self, index: int, failure: Failure) -> None:
        """Let the proof end before this operation, as another pass has found that it must."""
        self._foreseen = index, failure

    def prove(self) -> None:
        """Go up to the end, or through the first operation that fails."""
        end = self._foreseen[0] if self._foreseen else self.end
        with self.stoppable():
            for start in range(0, end, _BATCH):
                self._show(start)
                self._prove_batch(start, min(start + _BATCH, end))
                if self.failure:
                    break
        self._dispatcher.failure = self.failure or self._foreseen

    def remaining(self) -> range:
        return range(len(self._after), self.end)

    def decisive(self) -> Pass:
        """The pass that has the verdict: this one, or where its numbers grew too long, a new one with symbols."""
        if not (self.failure and self.failure[1].needs_symbols):
            return self
        from concordant_core._numbers.symbolic.abbreviations import allowing_symbols

        again = Pass(self.circuit, self.config, self._progress)
        gates = (action for action in self.circuit.operations.actions.items if isinstance(action, Gate))
        with allowing_symbols(x for gate in gates for column in gate.columns for _, x in column):
            again.prove()
        return again

    def follow(self, order: Iterable[int]) -> None:
        """Carry out the remaining operations in this order."""
        start, way = len(self._after), self._dispatcher.way
        self._after += [None] * (self.end - start)
        actions, conditions = (self.circuit.operations.column(column) for column in (ACTION, CONDITIONS))
        with self.stoppable():
            for done, index in enumerate(order, start):
                self.cursor.index, operation = index, self.circuit.operations[index]
                self._show(done)
                before = way.companions(operation.qudits)
                if any(site in way for site in operation.qudits):
                    self._count(self._dispatcher.carry_out(operation))
                else:
                    self._by_rule(actions[index], conditions[index], operation.qudits)
                if len(before) > len(operation.qudits):
                    self._released[index] = {site: self.register.locals[site] for site in before if site not in way}
                self._after[index] = self._known(operation.qudits)

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        try:
            with no_collection():
                yield
        except Stop as stop:
            self.stop = stop
        except (InputError, UndecidedError) as error:
            self.stop = Stop(str(error))
            stopped = self.cursor.index, Failure.stopped("The compile stopped", error)
            self._dispatcher.failure = self.failure or stopped

    def _prove_batch(self, start: int, stop: int) -> None:
        """This loop is the hot path. It leaves only for an operation that has no permuting rule."""
        operations, after = self.circuit.operations, self._after
        permuting_rule, idle_rule = self._permuting.get, self._idle.get
        locals_, wires, steps = self.register.locals, self.register.wires, self.register.history.steps.rows
        columns = (operations.column(column, start, stop) for column in (ACTION, CONDITIONS, FIRST, SECOND, THIRD))
        slow, key = 0, tuple[object, ...]()
        try:
            for action, conditions, a, b, c in zip(*columns, strict=True):
                rule_of = idle_rule if conditions else permuting_rule
                if a == NONE:
                    rule = None
                elif c == NONE:
                    if b == NONE:
                        if rule := rule_of(key := (action, locals_[a])):
                            (locals_[a],) = rule[1]
                    elif rule := rule_of(key := (action, locals_[a], locals_[b])):
                        locals_[a], locals_[b] = rule[1]
                elif rule := rule_of(key := (action, locals_[a], locals_[b], locals_[c])) if c >= 0 else None:
                    locals_[a], locals_[b], locals_[c] = rule[1]
                if rule:
                    after.append(rule[1])
                    for shape, first, second, third in rule[0]:
                        # A missing qudit reads the last wire, which no step names.
                        at = wires[a], wires[b], wires[c], NONE
                        steps.frombytes(packed_step(shape, at[first], at[second], at[third]))
                    continue
                self.cursor.index, sites = len(after), operations.operands(a, b, c)
                general = self._by_rule(action, conditions, sites)
                after.append(general.locals if general else self._known(sites))
                slow += 1
                if general and general.method == "direct":
                    self._keep(key, general, conditions)
                if self._dispatcher.failure:
                    return
        finally:
            self.methods["direct"] += len(after) - start - slow

    def _keep(self, key: tuple[object, ...], rule: Rule, conditions: int) -> None:
        if (quick := permuting(rule)) is None:
            return
        if not conditions:
            self._permuting[key] = quick
        elif not rule.steps and rule.locals == key[1:] and self._rules.is_open(conditions):
            self._idle[key] = quick

    def _by_rule(self, action: int, conditions: int, sites: Sequence[int]) -> Rule | None:
        """Carry out the current operation, on sites that no way holds, by its rule if it has one, and return that."""
        if rule := self._rules.repeat(action, conditions, sites):
            self.methods[rule.method] += 1
            return rule
        self._show(self.cursor.index)
        mark, asked = self._rules.mark(action, conditions, sites), self.resolver.diagnoses
        operation = self.circuit.operations[self.cursor.index]
        self._count(method := self._dispatcher.carry_out(operation))
        blind = method in BLIND_METHODS and self.resolver.diagnoses == asked
        if mark and blind and not any(site in self._dispatcher.way for site in sites):
            return self._rules.learn(mark, operation, method)
        return None

    def _count(self, method: str) -> None:
        self.methods[method] += 1
        if method not in _NOT_SYMMETRIES:
            self._symmetries[self.cursor.index] = method

    def _known(self, sites: Sequence[int]) -> list[Local | None]:
        return [None if site in self._dispatcher.way else self.register.locals[site] for site in sites]

    def _show(self, done: int) -> None:
        if self._progress:
            self._progress(done, self.end)

"""The flow of control. Loops are unrolled, calls are inlined, and each arm of a choice runs under its conditions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

from concordant_backends.readers.qasm.calls import Expander
from concordant_backends.readers.qasm.evaluation import Operand, Scope, Variable, new_scope
from concordant_backends.readers.qasm.expressions import Node
from concordant_backends.readers.qasm.integers import NotConstantError, Varying, Whole, apply, negation
from concordant_backends.readers.qasm.memory import Memory
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.operands import Applier
from concordant_backends.readers.qasm.running import Running
from concordant_backends.readers.qasm.sizing import Sizer
from concordant_backends.readers.qasm.syntax import (
    Assign,
    Block,
    Body,
    Branch,
    Call,
    Declaration,
    Jump,
    Loop,
    Pragma,
    Simple,
    Statement,
    Subroutine,
    Switch,
)
from concordant_backends.readers.qasm.timeline import Arm, Timeline
from concordant_backends.readers.qasm.values import VOID, Value, pattern
from concordant_backends.readers.rows import Rows
from concordant_core import Circuit, InputError, Limits
from concordant_core.interfaces.readers import Condition, quoted

# A statement that needs the value of classical bits is read once for each value, up to this many times.
_MOST_CASES = 2**10
# A name that no file can spell.
_UNNAMED = "what is declared"


@dataclass
class _Frame:
    """A call of a subroutine. `result` gathers what it returns where that depends on the path; else `value` has it."""

    subroutine: Subroutine
    result: Variable | None
    value: Value | None = None
    returns: bool = False


class Interpreter:
    """`scope` has the global names. `line`, if set, stands for the lines within an included file or a call."""

    def __init__(
        self, rows: Rows, subroutines: Mapping[str, Subroutine], notes: Notes, version: int, limits: Limits
    ) -> None:
        self.circuit, self.scope, self.line = Circuit(), new_scope(), 0
        self.timeline = Timeline(self.circuit, rows)
        self.expander = Expander(self.scope, notes, version, limits)
        self._evaluator = Running(self.circuit, self.scope, self.timeline, self._effect, notes, version)
        self.memory = Memory(self.circuit, self.timeline, self._evaluator, self.expander, limits)
        self._sizer = Sizer(self.expander, subroutines, limits)
        self._subroutines, self._limits = subroutines, limits
        self._frames: list[_Frame] = []
        self._work, self._loops, self._cases = 0, 0, 1
        applier = Applier(self.timeline, self._evaluator, self.expander, self.circuit.names)
        self._rules: dict[type, Callable[[Any, Scope], None]] = {
            Call: applier.call, Simple: applier.simple, Pragma: applier.pragma, Declaration: self.memory.declare,
            Block: lambda statement, scope: self._block(statement.body, scope.new_child()),
            Assign: self._assign, Branch: self._branch, Switch: self._switch, Loop: self._loop, Jump: self._jump,
        }  # fmt: skip

    def run(self, statement: Statement, scope: Scope) -> None:
        timeline = self.timeline
        before, mark = len(timeline), len(self.memory.spent)
        timeline.line = line = self.line or statement.place.line
        try:
            self._count_work()
            try:
                self._rules[type(statement)](statement, scope)
            except NotConstantError as error:
                if len(timeline) > before:
                    raise InputError(error.message) from None
                if isinstance(statement, Declaration):
                    self._declare_by_cases(statement, scope, error)
                else:
                    self._by_cases(statement, scope, error)
            timeline.line = line
            self.memory.free(mark)
        except InputError as error:
            raise statement.place.locate(error) from None

    def _count_work(self) -> None:
        self._work += 1
        if self._work > 3 * self._limits.gates:
            self._limits.check("gates", self._work // 3, "the number of gates")

    def _by_cases(self, statement: Statement, scope: Scope, error: NotConstantError) -> None:
        source, outer = error.source, self._cases
        self._cases *= source.high - source.low + 1
        if all(bit in self.timeline.assumed for bit in source.bits):
            raise InputError(error.message, error.file, error.line, error.column)
        if self._cases > _MOST_CASES:
            raise InputError(f"{error.message}: they have more than {_MOST_CASES:,} values")
        self.timeline.choose_by_value(source, partial(self.run, statement, scope))
        self._cases = outer

    def _declare_by_cases(self, statement: Declaration, scope: Scope, error: NotConstantError) -> None:
        """Declare once, and assign in each case. Until then the name means what it did, as the value may use it."""
        if statement.constant or statement.value is None:
            raise InputError(error.message)
        try:
            owner = self.memory.unset(statement, scope)
        except NotConstantError as in_size:
            raise InputError(in_size.message) from None
        assignment = Assign(statement.place, Node("name", (_UNNAMED,)), statement.value)
        self._by_cases(assignment, scope.new_child({_UNNAMED: owner}), error)
        scope[statement.name] = owner

    def _block(self, body: Body, scope: Scope, values: Mapping[str, Value] | None = None) -> None:
        """Run statements in a scope of their own, which starts with variables that have these values."""
        with self.memory.block():
            for name, value in (values or {}).items():
                scope[name] = self.memory.variable(value)
            for statement in body:
                self.run(statement, scope)
                if self.timeline.leaving:
                    return

    def _assign(self, statement: Assign, scope: Scope) -> None:
        target, value = statement.target, statement.value
        if target and statement.symbol:
            target = self._evaluator.with_known_index(target, scope)
            value = Node("chain", (statement.symbol,), (target, value))
        self.memory.assign(target, value, scope)

    def _branch(self, branch: Branch, scope: Scope) -> None:
        self._choose([(self._evaluator.holds(branch.condition, scope), branch.then)], branch.otherwise, scope)

    def _switch(self, switch: Switch, scope: Scope) -> None:
        selector = pattern(self._evaluator.value(switch.selector, scope), "what a switch tests")
        labels = [[self._evaluator.whole(node, scope, "a case") for node in nodes] for nodes, _ in switch.cases]
        if not all(labels) or len(set().union(*labels)) < sum(map(len, labels)):
            raise InputError("each case of a switch needs a value, and no value may come twice")
        tests = (reduce(partial(apply, "|"), [apply("==", selector, value) for value in values]) for values in labels)
        self._choose(list(zip(tests, (body for _, body in switch.cases), strict=True)), switch.default, scope)

    def _choose(self, cases: Sequence[tuple[Whole, Body]], default: Body, scope: Scope) -> None:
        """Run the body whose test holds, or else the default. No two tests hold together."""
        arms: list[Arm] = []
        failed: list[Condition] = []
        for holds, body in cases:
            condition = self.timeline.condition(holds, self.memory.spent)
            if condition is True:
                arms, default = [], body
                break
            if isinstance(condition, Condition) and isinstance(opposite := negation(condition), Condition):
                arms.append(((condition,), partial(self._block, body, scope.new_child())))
                failed.append(opposite)
        otherwise = partial(self._block, default, scope.new_child())
        if arms:
            self.timeline.choose([*arms, (tuple(failed), otherwise)] if default else arms)
        else:
            otherwise()

    def _loop(self, loop: Loop, scope: Scope) -> None:
        count, values = self._evaluator.turns(loop, scope)
        if not loop.body:
            return
        if not self._loops or count > self._limits.gates:
            self.timeline.reserve(self._sizer.loop(loop, count, scope))
        listed = list(values) if loop.values.kind != "range" else []
        memory, timeline = self.memory, self.timeline
        # The turns of such a loop need no scope, variable or exit of their own.
        only_gates, inner = not listed and all(isinstance(each, Call | Simple) for each in loop.body), scope.new_child()
        self._loops += 1
        with memory.block(), timeline.stretch("break") as stretch:
            if listed:
                # The body may change the bits that a later value reads.
                kept = [memory.variable(value) if isinstance(value.number, Varying) else value for value in listed]
                values = (self._evaluator.variable(each) if isinstance(each, Variable) else each for each in kept)
            for value in values:
                mark = len(memory.spent)
                self._count_work()
                if only_gates:
                    inner[loop.variable] = value
                    for statement in loop.body:
                        self.run(statement, inner)
                    continue
                with timeline.stretch("continue"):
                    self._block(loop.body, scope.new_child(), {loop.variable: value})
                memory.free(mark)
                if timeline.leaving:
                    break
                if stretch.flag is not None:
                    # A break that depends on a measurement saves no turns here.
                    self._limits.check("gates", count, "the number of turns of this loop")
        self._loops -= 1

    def _jump(self, jump: Jump, scope: Scope) -> None:
        frame = self._frames[-1] if self._frames and jump.keyword == "return" else None
        if frame and (frame.result is None) != (jump.value is None):
            raise InputError(f"the subroutine {frame.subroutine.name} returns {'a' if frame.result else 'no'} value")
        if frame and frame.result and jump.value:
            value = self._evaluator.value_as(frame.result.type, jump.value, scope)
            frame.returns = True
            if self.timeline.certain_since(frame.result.moment):
                frame.value = value
            else:
                self.memory.store(frame.result, value)
        self.timeline.leave(jump.keyword)

    def _effect(self, node: Node, scope: Scope) -> Value | None:
        if node.kind == "measure":
            return self.memory.measured(node, scope)
        subroutine = self._subroutines.get(node.text[0])
        return self._subroutine(subroutine, node.parts, scope) if subroutine else None

    def _subroutine(self, subroutine: Subroutine, arguments: Sequence[Node], scope: Scope) -> Value:
        if any(frame.subroutine is subroutine for frame in self._frames):
            raise InputError(f"the subroutine {quoted(subroutine.name)} calls itself, which is not supported")
        self._limits.check("nesting", len(self._frames) + 1, "the depth of calls")
        self.timeline.reserve(self._sizer.subroutine(subroutine, self.scope))
        inner, values = self._bind(subroutine, arguments, scope)
        returned = subroutine.result and self._evaluator.type(subroutine.result, self.scope)
        line, self.line = self.line, self.timeline.line
        # The result belongs to the time before the call, so that a `return` on some paths makes later ones uncertain.
        result = returned and self.memory.blank(returned)
        self._frames.append(frame := _Frame(subroutine, result))
        self.memory.in_subroutine = True
        with self.timeline.stretch("return"):
            self._block(subroutine.body, inner, values)
        self._frames.pop()
        self.memory.in_subroutine, self.line = bool(self._frames), line
        if result is None:
            return Value(VOID, 0)
        if not frame.returns:
            raise InputError(f"the subroutine {subroutine.name} ends without returning a value")
        return frame.value or self.memory.last_value(result)

    def _bind(self, subroutine: Subroutine, arguments: Sequence[Node], scope: Scope) -> tuple[Scope, dict[str, Value]]:
        """A scope with the qubit arguments, and the values of the others."""
        evaluator, params = self._evaluator, subroutine.params
        if len(arguments) != len(params):
            raise InputError(f"the subroutine {subroutine.name} takes {len(params)} argument(s), not {len(arguments)}")
        inner, values, qubits = self.scope.new_child(), {}, list[int]()
        for param, argument in zip(params, arguments, strict=True):
            if param.type.text != ("qubit",):
                values[param.name] = evaluator.value_as(evaluator.type(param.type, self.scope), argument, scope)
                continue
            items, size = evaluator.operand(argument, scope, "qubit").items, evaluator.size(param.type, self.scope)
            if len(items) != (1 if size is None else size):
                raise InputError(f"the argument {quoted(param.name)} takes {size or 1} qubit(s), not {len(items)}")
            inner[param.name] = Operand("qubit", items, size is None)
            qubits += items
        if len(set(qubits)) < len(qubits):
            raise InputError(f"a qubit is passed to {subroutine.name} twice")
        return inner, values

"""How much work a loop or a subroutine takes at least, so that one past the limit is refused at once."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Mapping

from concordant_backends.readers.qasm.calls import Expander
from concordant_backends.readers.qasm.evaluation import Evaluator, Scope, Variable
from concordant_backends.readers.qasm.expressions import Node, names, walk
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.syntax import (
    Assign,
    Block,
    Body,
    Branch,
    Call,
    Declaration,
    Jump,
    Loop,
    Simple,
    Statement,
    Subroutine,
    flattened,
)
from concordant_backends.readers.qasm.values import Value
from concordant_core import InputError, LimitError, Limits

# Sizing a loop whose inner ranges vary takes a pass for each turn. Past this many, the rest is extrapolated.
_SIZED_TURNS = 20_000


class _Constants(Evaluator):
    def variable(self, variable: Variable) -> Value:
        raise InputError("a variable may have changed by then")


class Sizer:
    """What cannot be sized from constants counts as one. Faults are left for the interpreter to report."""

    def __init__(self, expander: Expander, subroutines: Mapping[str, Subroutine], limits: Limits) -> None:
        self._expander, self._subroutines, self._limits = expander, subroutines, limits
        self._evaluator = _Constants(Notes())
        self._sizes: dict[Subroutine, int] = {}
        self._turns = 0

    def size(self, statement: Statement, scope: Scope) -> int:
        try:
            size = max(self._size(statement, scope), 1)
            self._limits.check("gates", size, "the number of gates")
        except LimitError as error:
            raise statement.place.locate(error) from None
        except InputError:
            return 1
        return size

    def loop(self, loop: Loop, turns: int, scope: Scope) -> int:
        """The size of a loop that is about to take this many turns, unless it is left early."""
        return 1 if _may_leave(loop) else max(turns, self.size(loop, scope))

    def subroutine(self, subroutine: Subroutine, scope: Scope) -> int:
        if subroutine not in self._sizes:
            self._sizes[subroutine] = 1
            inner = scope.new_child(dict.fromkeys(param.name for param in subroutine.params))
            self._sizes[subroutine] = self._body(subroutine.body, inner)
        return self._sizes[subroutine]

    def _size(self, statement: Statement, scope: Scope) -> int:
        evaluator = self._evaluator
        if isinstance(statement, Call):
            return self._width(statement.operands, scope) * self._expander.size(statement, scope, evaluator)
        if isinstance(statement, Simple) and statement.keyword == "reset":
            return self._width(statement.operands, scope)
        if isinstance(statement, Assign):
            called = (self._subroutines.get(part.text[0]) for part in walk(statement.value) if part.kind == "call")
            outermost = ChainMap(scope.maps[-1])
            return sum(self.subroutine(subroutine, outermost) for subroutine in called if subroutine)
        if isinstance(statement, Block):
            return self._body(statement.body, scope.new_child())
        if isinstance(statement, Branch):
            holds = evaluator.holds(statement.condition, scope)
            arms = [body for body, absent in ((statement.then, 0), (statement.otherwise, 1)) if holds != absent]
            return sum(self._body(body, scope.new_child()) for body in arms)
        if isinstance(statement, Loop):
            return self._loop(statement, scope)
        if isinstance(statement, Declaration):
            try:
                source = statement.value if statement.constant else None
                scope[statement.name] = source and evaluator.value_as(
                    evaluator.type(statement.type, scope), source, scope
                )
            except InputError:
                scope[statement.name] = None
        return 1

    def _width(self, operands: tuple[Node, ...], scope: Scope) -> int:
        whole = (node for node in operands if node.kind == "name" or node.parts[0].kind in ("range", "set"))
        try:
            return max((len(self._evaluator.operand(node, scope, "qubit").items) for node in whole), default=1)
        except InputError:
            return 1

    def _body(self, body: Body, scope: Scope) -> int:
        total = 0
        for statement in body:
            total += self.size(statement, scope)
            if any(isinstance(each, Jump) for each in flattened([statement])):
                break
        return total

    def _loop(self, loop: Loop, scope: Scope) -> int:
        if _may_leave(loop):
            return 1
        (count, values), total = self._evaluator.turns(loop, scope), 0
        uneven = loop.variable in set(_shaping_names(loop.body))
        for turn, value in enumerate(values, 1):
            size = self._body(loop.body, scope.new_child({loop.variable: value}))
            total, self._turns = total + size, self._turns + uneven
            if not uneven or self._turns > _SIZED_TURNS:
                return total + min(size, total // turn) * (count - turn)
            self._limits.check("gates", total, "the number of gates")
        return total


def _may_leave(loop: Loop) -> bool:
    return any(isinstance(each, Jump) and each.keyword != "continue" for each in flattened(loop.body))


def _shaping_names(body: Body) -> Iterator[str]:
    """The names that the number of operations in a block may depend on."""
    for statement in flattened(body):
        nodes: list[Node] = []
        if isinstance(statement, Call | Simple):
            nodes = [part for operand in statement.operands for part in walk(operand) if part.kind == "range"]
            nodes += [argument for _, argument in getattr(statement, "modifiers", ()) if argument]
        elif isinstance(statement, Declaration) and statement.value:
            nodes = [statement.value]
        elif isinstance(statement, Loop | Branch):
            nodes = [statement.values if isinstance(statement, Loop) else statement.condition]
        for node in nodes:
            yield from names(node)

"""From statements to operations."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Sequence
from itertools import pairwise

from concordant_backends.readers.qasm.calls import Expander
from concordant_backends.readers.qasm.expressions import (
    EMPTY,
    Node,
    Value,
    convert,
    evaluate,
    names,
    walk,
    whole,
)
from concordant_backends.readers.qasm.modifiers import with_target
from concordant_backends.readers.qasm.registers import (
    ALWAYS,
    NEVER,
    Operand,
    Registers,
    inclusive,
    length,
    negation,
)
from concordant_backends.readers.qasm.syntax import Branch, Call, Declaration, Loop, Simple, Statement
from concordant_core import Circuit, InputError, Limits
from concordant_core.interfaces.readers import (
    Condition,
    Measurement,
    Operation,
    Reset,
    make_basis,
    make_state,
    quoted,
)

Scope = ChainMap[str, Value]
_Z, _RESET = make_basis("z", 2), Reset(make_state(0, 2))
# Sizing a loop whose inner ranges vary takes a pass for each turn. Past this many, the rest is extrapolated.
_SIZED_TURNS = 20_000


class Interpreter:
    """`spare` has the bits made for measurements that name none; they are left out of the outcome."""

    def __init__(self, version: int, limits: Limits) -> None:
        self.circuit, self.limits = Circuit(), limits
        self.operations: list[Operation] = []
        self.spare: set[int] = set()
        self.registers = Registers(self.circuit, version)
        self.constants: dict[str, Value] = {}
        self.expander = Expander(self.constants, self.circuit.notes, limits)
        self._turns = self._work = 0

    def declare(self, statement: Declaration, scope: Scope) -> None:
        kind, name, circuit = statement.kind, statement.name, self.circuit
        size = None if statement.size is None else whole(evaluate(statement.size, scope, circuit.notes), "a size")
        if size is not None and size < 0:
            raise InputError("a size cannot be negative")
        if name in scope.maps[0] or (name in self.registers.declared and len(scope.maps) == 1):
            raise InputError(f"the name {quoted(name)} is declared twice")
        if kind in ("qubit", "bit"):
            items = (
                circuit.add_qudits(name, size)
                if kind == "qubit"
                else circuit.add_bits(name, 1 if size is None else size)
            )
            self.registers.declare(name, Operand(kind, items, size is None))
        elif kind == "let":
            first = self.registers.resolve(statement.values[0], scope, None)
            pieces = [self.registers.resolve(piece, scope, first.kind).items for piece in statement.values]
            self.limits.check("qudits", sum(map(len, pieces)), "the size of an alias")
            self.registers.declare(
                name,
                first if len(pieces) == 1 else Operand(first.kind, [k for p in pieces for k in p], False),
            )
        else:
            scope[name] = convert(kind, size, evaluate(statement.values[0], scope, circuit.notes))

    def size(self, statement: Statement, scope: Scope) -> int:
        """About how many operations a statement becomes, and at least 1. Nothing is expanded."""
        try:
            if isinstance(statement, Call):
                return max(self._width(statement, scope), 1) * self.expander.size(statement, scope)
            if isinstance(statement, Simple) and statement.keyword != "barrier":
                return max(len(self.registers.resolve(statement.operands[0], scope, "qubit").items), 1)
            if isinstance(statement, Branch):
                return max(
                    sum(self._block_size(body, scope.new_child()) for _, body in self._arms(statement, scope)),
                    1,
                )
            if isinstance(statement, Loop):
                return self._loop_size(statement, scope)
            if isinstance(statement, Declaration):
                self.declare(statement, scope)
            return 1
        except InputError as error:
            raise statement.place.locate(error) from None

    def run(self, statement: Statement, scope: Scope, line: int = 0, conditions: tuple[Condition, ...] = ()) -> None:
        """`line`, if given, stands for the statement's own, which is in an included file."""
        try:
            self._work += 1
            self.limits.check("gates", max(len(self.operations), self._work // 2), "the number of gates")
            if isinstance(statement, Call):
                self._call(statement, scope, line or statement.place.line, conditions)
            elif isinstance(statement, Simple):
                self._simple(statement, scope, line or statement.place.line, conditions)
            elif isinstance(statement, Branch):
                self._branch(statement, scope, line, conditions)
            elif isinstance(statement, Loop):
                for value in self._values(statement, scope) if statement.body else ():
                    inner = scope.new_child({statement.variable: value})
                    for each in statement.body:
                        self.run(each, inner, line, conditions)
            elif isinstance(statement, Declaration):
                self.declare(statement, scope)
        except InputError as error:
            raise statement.place.locate(error) from None

    def _block_size(self, body: Sequence[Statement], scope: Scope) -> int:
        return sum(self.size(statement, scope) for statement in body)

    def _loop_size(self, loop: Loop, scope: Scope) -> int:
        values, total = self._values(loop, scope), 0
        uneven = loop.variable in set(_shaping_names(loop.body))
        for turn, value in enumerate(values, 1):
            size = self._block_size(loop.body, scope.new_child({loop.variable: value}))
            total, self._turns = total + size, self._turns + uneven
            if not uneven or self._turns > _SIZED_TURNS:
                total += min(size, total // turn) * (length(values) - turn)
                break
            self.limits.check("gates", total, "the number of gates")
        self.limits.check("gates", total, "the number of gates")
        return max(total, 1)

    def _values(self, loop: Loop, scope: Scope) -> Sequence[Value]:
        parts, notes = loop.values.parts, self.circuit.notes
        if loop.values.kind == "set":
            return [evaluate(part, scope, notes) for part in parts]
        if parts[0] is EMPTY or parts[2] is EMPTY:
            raise InputError("the range of a loop needs both its ends")
        start, step, stop = (1 if part is EMPTY else whole(evaluate(part, scope, notes), "a bound") for part in parts)
        return inclusive(start, stop, step)

    def _arms(self, branch: Branch, scope: Scope) -> list[tuple[tuple[Condition, ...], Sequence[Statement]]]:
        condition = self.registers.condition(branch.condition, scope)
        arms = ((condition, branch.then), (negation(condition), branch.otherwise))
        return [(() if test == ALWAYS else (test,), body) for test, body in arms if test != NEVER]

    def _branch(self, branch: Branch, scope: Scope, line: int, conditions: tuple[Condition, ...]) -> None:
        start, arms = len(self.operations), self._arms(branch, scope)
        for tests, body in arms:
            inner = scope.new_child()
            for statement in body:
                self.run(statement, inner, line, conditions + tests)
        read = {bit for tests, _ in arms for test in tests for bit in test.bits}
        if any(isinstance(op.action, Measurement) and op.action.bit in read for op in self.operations[start:-1]):
            raise InputError("measuring into a bit of the condition is supported only as the last operation of an if")

    def _operands(self, nodes: Sequence[Node], scope: Scope) -> tuple[list[Operand], int]:
        operands = [self.registers.resolve(node, scope, "qubit") for node in nodes]
        sizes = {len(operand.items) for operand in operands if not operand.single}
        if len(sizes) > 1:
            raise InputError(f"registers of different sizes {sorted(sizes)} cannot be used together")
        return operands, sizes.pop() if sizes else 1

    def _width(self, call: Call, scope: Scope) -> int:
        return self._operands(call.operands, scope)[1]

    def _call(self, call: Call, scope: Scope, line: int, conditions: tuple[Condition, ...]) -> None:
        pieces = list(filter(None, map(with_target, self.expander.pieces(call, scope))))
        operands, width = self._operands(call.operands, scope)
        self.limits.check("gates", len(self.operations) + width * len(pieces), "the number of gates")
        for k in range(width):
            qubits = [operand.items[0 if operand.single else k] for operand in operands]
            if len(set(qubits)) < len(qubits):
                twice = next(a for a, b in pairwise(sorted(qubits)) if a == b)
                raise InputError(f"the operand {self.circuit.names[twice]} is repeated")
            self.operations += [
                Operation(gate, tuple([qubits[p] for p in at]), line, conditions) for gate, at, _ in pieces
            ]

    def _simple(self, statement: Simple, scope: Scope, line: int, conditions: tuple[Condition, ...]) -> None:
        if statement.keyword == "barrier":
            for node in statement.operands:
                self.registers.resolve(node, scope, "qubit")
            return
        qubits = self.registers.resolve(statement.operands[0], scope, "qubit").items
        if statement.keyword == "reset":
            self.operations += [Operation(_RESET, (qubit,), line, conditions) for qubit in qubits]
            return
        if len(statement.operands) == 2:
            bits = self.registers.resolve(statement.operands[1], scope, "bit").items
        else:
            bits = self.circuit.add_bits(f"discarded {len(self.circuit.bit_registers)}", len(qubits))
            self.spare.update(bits)
        if len(bits) != len(qubits):
            raise InputError(f"cannot measure {len(qubits)} qubit(s) into {len(bits)} bit(s)")
        self.operations += [
            Operation(Measurement(_Z, b), (q,), line, conditions) for q, b in zip(qubits, bits, strict=True)
        ]


def _shaping_names(body: Sequence[Statement]) -> Iterator[str]:
    """The names that the number of operations in a block may depend on."""
    for statement in body:
        nodes: list[Node] = []
        if isinstance(statement, Call | Simple):
            nodes = [part for operand in statement.operands for part in walk(operand) if part.kind == "range"]
            nodes += [argument for _, argument in getattr(statement, "modifiers", ()) if argument]
        elif isinstance(statement, Declaration):
            nodes = list(statement.values)
        elif isinstance(statement, Loop):
            nodes = [statement.values]
            yield from _shaping_names(statement.body)
        elif isinstance(statement, Branch):
            nodes = [statement.condition]
            yield from _shaping_names(statement.then + statement.otherwise)
        for node in nodes:
            yield from names(node)

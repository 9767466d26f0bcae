"""The gates and subroutines that a file has so far."""

from __future__ import annotations

from collections.abc import Mapping

from concordant_backends.readers.qasm.dialects import BRAKET, Builtin
from concordant_backends.readers.qasm.expressions import names
from concordant_backends.readers.qasm.syntax import (
    Body,
    Branch,
    Call,
    Declaration,
    Definition,
    Loop,
    Simple,
    Statement,
    Subroutine,
    flattened,
)
from concordant_core import InputError, Limits
from concordant_core.interfaces.readers import quoted, unknown_gate


class Definitions:
    """`gates` are the file's own, and win over the `builtins`. `changes` counts what has been added."""

    def __init__(self, version: int, builtins: dict[str, Builtin], limits: Limits) -> None:
        self.gates: dict[str, Definition] = {}
        self.subroutines: dict[str, Subroutine] = {}
        self.changes = 0
        self._version, self._builtins, self._limits = version, builtins, limits

    def gate(self, name: str) -> Definition | Builtin:
        found = self.gates.get(name) or self._builtins.get(name)
        if found is None:
            raise unknown_gate(name, [*list(self.gates)[:999], *self._builtins, "measure", "reset", "barrier"])
        return found

    def add_builtins(self, gates: Mapping[str, Builtin]) -> None:
        self._builtins.update(gates)
        self.changes += 1

    def add_subroutine(self, subroutine: Subroutine) -> None:
        self._check_new(subroutine.name)
        self.subroutines[subroutine.name] = subroutine

    def add_gate(self, name: str, params: tuple[str, ...], qubits: tuple[str, ...], body: Body | None) -> None:
        self._check_new(name)
        if not qubits or len({*params, *qubits}) < len(params) + len(qubits):
            raise InputError(f"the gate {quoted(name)} needs at least one qubit, and no argument twice")
        for statement in flattened(body or ()):
            try:
                self._check_in_gate(statement, params, qubits)
            except InputError as error:
                raise statement.place.locate(error) from None
        # Each call costs work, even of an empty gate, so that counts as one.
        calls = [each for each in body or () if isinstance(each, Call)]
        size = sum(call.gate.size if isinstance(call.gate, Definition) else 1 for call in calls)
        inner = (each.gate for each in flattened(body or ()) if isinstance(each, Call))
        depth = max((gate.depth + 1 for gate in inner if isinstance(gate, Definition)), default=0)
        self._limits.check("nesting", depth, "the depth of gate definitions")
        # Other tools use some of Braket's names in other ways, so an opaque gate is never taken for one of those.
        if body is not None or name not in self._builtins or name in BRAKET:
            self.gates[name] = Definition(name, params, qubits, body, max(size, 1), depth)

    def _check_new(self, name: str) -> None:
        if name in self.gates or name in self.subroutines:
            raise InputError(f"the {'gate' if name in self.gates else 'subroutine'} {quoted(name)} is defined twice")
        self.changes += 1

    def _check_in_gate(self, statement: Statement, params: tuple[str, ...], qubits: tuple[str, ...]) -> None:
        if isinstance(statement, Call | Simple):
            for operand in statement.operands:
                if operand.kind != "name" or operand.text[0] not in qubits:
                    raise InputError(f"{quoted(operand.text[0])} is not a qubit of this gate, or is indexed")
            unknown = set().union(*map(names, statement.params)) if isinstance(statement, Call) else set()
            if self._version == 2 and (unknown := unknown - {*params, "pi"}):
                raise InputError(f"{quoted(min(unknown))} is not a parameter of this gate")
        elif self._version == 2 or not (
            isinstance(statement, Loop | Branch) or (isinstance(statement, Declaration) and statement.constant)
        ):
            raise InputError("a gate definition can hold only gates and resets, and in version 3 constants, for and if")

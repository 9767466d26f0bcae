"""Expressions in a running circuit, where they can measure and call subroutines."""

from __future__ import annotations

from collections.abc import Callable

from concordant_backends.readers.qasm.evaluation import Evaluator, Operand, Scope
from concordant_backends.readers.qasm.expressions import Node
from concordant_backends.readers.qasm.integers import Whole
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.promotion import Reckoned
from concordant_backends.readers.qasm.timeline import Timeline
from concordant_backends.readers.qasm.values import Value
from concordant_core import Circuit, InputError


class Running(Evaluator):
    """`scope` has the global names. `effect` carries out a measurement or a subroutine, or else gives `None`."""

    def __init__(
        self,
        circuit: Circuit,
        scope: Scope,
        timeline: Timeline,
        effect: Callable[[Node, Scope], Value | None],
        notes: Notes,
        version: int,
    ) -> None:
        super().__init__(notes, version)
        self.assumed = timeline.assumed
        self._circuit, self._scope, self._timeline, self._effect = circuit, scope, timeline, effect

    def call(self, node: Node, scope: Scope) -> Reckoned:
        return self._effect(node, scope) or super().call(node, scope)

    def perhaps(self, node: Node, scope: Scope) -> Whole:
        before, holds = len(self._timeline), self.holds(node, scope)
        if len(self._timeline) > before:
            raise InputError("a subroutine after && or || runs only sometimes, which is not supported; use an if")
        return holds

    def undeclared(self, name: str) -> Operand | None:
        if name == "ms" and isinstance(record := self._scope.get("rec"), Operand):
            self.notes.add("the register ms is not declared, and was read as rec, which is what Stim means by it")
            return record
        if not name.startswith("$") or not name[1:].isdigit():
            return None
        # `$3` is qubit 3, and brings the qubits before it into being.
        circuit = self._circuit
        if len(name) > 7 or not next(reversed(circuit.registers), "$").startswith("$"):
            raise InputError("physical qubits are supported up to $999999, and not beside declared qubits")
        for number in range(len(circuit.dims), int(name[1:]) + 1):
            self._scope[f"${number}"] = Operand("qubit", circuit.add_qudits(f"${number}"), True)
        return Operand("qubit", [int(name[1:])], True)

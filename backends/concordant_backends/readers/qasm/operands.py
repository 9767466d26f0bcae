"""Putting gates, resets and pragmas on the qubits that their operands name."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from concordant_backends.readers.qasm.calls import RESET, Expander
from concordant_backends.readers.qasm.evaluation import Evaluator, Scope
from concordant_backends.readers.qasm.syntax import Call, Pragma, Simple
from concordant_backends.readers.qasm.timeline import Timeline
from concordant_core import InputError


class Applier:
    """`names` are those of the circuit's qubits."""

    def __init__(self, timeline: Timeline, evaluator: Evaluator, expander: Expander, names: Sequence[str]) -> None:
        self._timeline, self._evaluator, self._expander, self._names = timeline, evaluator, expander, names

    def call(self, call: Call, scope: Scope) -> None:
        evaluator, timeline = self._evaluator, self._timeline
        operands = [evaluator.operand(node, scope, "qubit") for node in call.operands]
        sizes = {len(operand.items) for operand in operands if not operand.single}
        if len(sizes) > 1:
            raise InputError(f"registers of different sizes {sorted(sizes)} cannot be used together")
        width = sizes.pop() if sizes else 1
        timeline.reserve(max(width, 1) * self._expander.size(call, scope, evaluator))
        expansion = self._expander.expand(call, scope, evaluator)
        timeline.reserve(width * len(expansion))
        columns = [[operand.items[0]] * width if operand.single else operand.items for operand in operands]
        for qubits in zip(*columns, strict=True) if len(columns) > 1 else ():
            self._check_distinct(qubits)
        if len(expansion) == 1 and width > 1:
            action, positions = expansion[0]
            timeline.add_each(action, [columns[k] for k in positions])
            return
        for qubits in zip(*columns, strict=True) if expansion else ():
            for action, positions in expansion:
                timeline.add(action, [qubits[k] for k in positions])

    def simple(self, statement: Simple, scope: Scope) -> None:
        operands = [self._evaluator.operand(node, scope, "qubit") for node in statement.operands]
        if statement.keyword == "reset":
            self._timeline.add_each(RESET, [operands[0].items])

    def pragma(self, pragma: Pragma, scope: Scope) -> None:
        qubits = [qubit for node in pragma.operands for qubit in self._evaluator.operand(node, scope, "qubit").items]
        if len(qubits) != len(pragma.action.dims):
            raise InputError(f"this pragma acts on {len(pragma.action.dims)} qubit(s), not {len(qubits)}")
        self._check_distinct(qubits)
        self._timeline.add(pragma.action, qubits)

    def _check_distinct(self, qubits: Sequence[int]) -> None:
        if len(set(qubits)) < len(qubits):
            twice = next(a for a, b in pairwise(sorted(qubits)) if a == b)
            raise InputError(f"the operand {self._names[twice]} is repeated")

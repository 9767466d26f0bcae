"""The circuit with one gate for each call, and what a run of it says of the circuit as written."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from concordant_core._circuit.circuit import Circuit, with_operations
from concordant_core._circuit.storage.table import Operations
from concordant_core._config.config import Config
from concordant_core._findings.findings import Findings, trace_of
from concordant_core._findings.trace import START, Known, Trace
from concordant_core._following.definitions import Call, calls_in, with_calls

# With fewer calls of any one definition, the other ways do about as well.
_FEWEST_CALLS = 4


class Called:
    """`circuit` is the rewritten one."""

    def __init__(self, written: Circuit, calls: Sequence[Call]) -> None:
        self._written, self._calls = written, calls
        origins, operations = zip(*with_calls(written.operations, calls), strict=True)
        self.circuit, self._origins = (
            with_operations(written, Operations(operations)),
            [*origins, len(written.operations)],
        )

    @staticmethod
    def of(circuit: Circuit, config: Config) -> Called | None:
        calls = calls_in(circuit, config)
        uses = Counter(call.operation.action for call in calls)
        return Called(circuit, calls) if max(uses.values(), default=0) >= _FEWEST_CALLS else None

    def findings(self, verdict: Findings, route: Findings) -> Findings:
        """The `verdict` on the circuit as written, with the `route` that the rewritten one took."""
        own = {
            "method": "definition",
            "qudits": sorted({qubit for call in self._calls for qubit in call.operation.qudits}),
            "first": self._calls[0].span.start,
            "last": self._calls[-1].span[-1],
        }
        methods = Counter(route.methods) + Counter(definition=sum(len(call.span) - 1 for call in self._calls))
        return replace(
            verdict,
            methods=dict(methods),
            rounding=route.rounding,
            windows=tuple(self._moved(each, "opened", "closed") for each in route.windows),
            carried_on=(own, *(self._moved(each, "first", "last") for each in route.carried_on)),
            _trace=(trace := trace_of(route)) and self._traced_back(trace),
        )

    def _moved(self, entry: Mapping[str, Any], *keys: str) -> dict[str, Any]:
        return {**entry, **{key: self._origins[entry[key]] for key in keys if entry[key] is not None}}

    def _traced_back(self, trace: Trace) -> Trace:
        """Inside a call, its qubits are drawn as in a window."""
        operations, origins = self._written.operations, self._origins
        after: list[Sequence[Known] | None] = [None] * (origins[len(trace.after) - 1] + 1 if trace.after else 0)
        released = {origins[index]: dict(changes) for index, changes in trace.released.items()}
        spans = {call.span[-1]: call.span for call in self._calls}
        for index, known in enumerate(trace.after):
            if (origin := origins[index]) not in spans or known is None:
                after[origin] = known
                continue
            for inner in spans[origin]:
                after[inner] = [None] * len(operations[inner].qudits)
            released[origin] = trace.changes(index)
        symmetries = {origins[index]: method for index, method in trace.symmetries.items()}
        cuts = {index if index == START else origins[index]: qudits for index, qudits in trace.cuts.items()}
        return Trace(trace.names, operations, trace.first, after, released, symmetries, cuts)

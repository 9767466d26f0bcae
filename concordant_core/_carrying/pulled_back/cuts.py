"""A circuit with the same outcomes, in which coherence that they cannot see is gone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from concordant_core._carrying.chain import Budget
from concordant_core._carrying.pulled_back.backwards import Backwards, Cut, HastyBackwards
from concordant_core._carrying.records import Record
from concordant_core._carrying.rewritings import Rewriting
from concordant_core._circuit.circuit import Circuit, outputs_of, with_operations
from concordant_core._circuit.operations import Measurement, Operation, Reset
from concordant_core._circuit.storage.table import Operations
from concordant_core._config.config import Config
from concordant_core._findings.trace import START


def pulled_back(
    circuit: Circuit, config: Config, budget: Budget, kind: type[Backwards] = Backwards
) -> Rewriting | None:
    """The circuit with a measurement at each cut, whose result is forgotten. `None` if that changes nothing."""
    written = len(circuit.operations)
    if outputs_of(circuit) is None:
        circuit = with_operations(circuit, Operations(circuit.operations))
        circuit.set_outputs([circuit.measure(qudit) for qudit in range(len(circuit.dims))])
    indices: Sequence[int] = range(len(circuit.operations))
    found = kind(circuit, indices, config, budget)
    # The last gates on a qudit that nobody measures may finish a Toffoli, or may be anything at all. So both are tried.
    seen = _light_cone(circuit.operations) if found.coherent else indices
    if len(seen) < len(indices) and (other := kind(circuit, seen, config, budget)).coherent < found.coherent:
        found, indices = other, seen
    if not found.cuts and len(indices) == len(circuit.operations):
        return None
    rewritten, origins = _with_cuts(circuit, indices, found.cuts)
    first = min((cut.after + 1 for cut in found.cuts), default=0)
    record = Record("pulled back", {cut.qudit for cut in found.cuts}, min(first, written))
    return Rewriting(rewritten, [*(min(origin, written) for origin in origins), written], record)


def pulled_back_hastily(circuit: Circuit, config: Config, budget: Budget) -> Rewriting | None:
    return pulled_back(circuit, config, budget, HastyBackwards)


def _light_cone(operations: Sequence[Operation]) -> list[int]:
    """The operations that a measurement can see."""
    seen: set[int] = set()
    kept = []
    for index, (action, qudits, _, conditions) in zip(
        range(len(operations) - 1, -1, -1), reversed(operations), strict=True
    ):
        if isinstance(action, Measurement) or not qudits or not seen.isdisjoint(qudits):
            kept.append(index)
            if isinstance(action, Reset) and not conditions:
                seen.difference_update(qudits)
            else:
                seen.update(qudits)
    return kept[::-1]


def _with_cuts(circuit: Circuit, indices: Sequence[int], cuts: Sequence[Cut]) -> tuple[Circuit, list[int]]:
    rewritten, origins = with_operations(circuit, Operations()), []
    rewritten.set_outputs(outputs_of(circuit) or ())
    # Each qudit's cuts go into one more bit, which is no output.
    first = len(circuit.bit_dims)
    rewritten.bit_dims += circuit.dims
    rewritten.bit_names += circuit.names
    after: dict[int, list[Operation]] = defaultdict(list)
    for index, qudit, basis in cuts:
        line = 0 if index == START else circuit.operations[index].line
        after[index].append(Operation(Measurement(basis, first + qudit), (qudit,), line))
    for index in (START, *indices):
        own = after.get(index, []) if index == START else [circuit.operations[index], *after.get(index, ())]
        rewritten.operations.extend(own)
        origins += [max([index, *indices[:1]])] * len(own)
    return rewritten, origins

"""Cirq's control flow: what is unrolled, and what is refused because only a run can tell what it does."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import cirq

from concordant_core import InputError
from concordant_core.interfaces.converters import active_limits

# These classes came after Cirq 1.7.
_IF, _WHILE, _SET_VARIABLE = (getattr(cirq, name, ()) for name in ("If", "While", "SetVariable"))


def is_conditional(operation: Any) -> bool:
    return isinstance(operation, (cirq.ClassicallyControlledOperation, _IF))


def refuse_dynamic(operation: Any) -> None:
    """Refuse a loop on measurements or an assignment to a symbol, also under conditions."""
    operation = operation.untagged
    if isinstance(operation, _WHILE) or getattr(operation, "repeat_until", None) is not None:
        raise InputError(
            f"{'cirq.While' if isinstance(operation, _WHILE) else 'repeat_until'} is not supported: the number of "
            "rounds depends on measurements, so the loop need not end. Give a number of repetitions"
        )
    if isinstance(operation, _SET_VARIABLE):
        raise InputError(
            f"cirq.SetVariable is not supported: it changes the symbol {operation.target} during a run. "
            "Resolve the symbol first, or put each of its values under a condition"
        )
    if is_conditional(operation):
        # `without_classical_controls` would take the condition of a loop for one more of these.
        refuse_dynamic(operation._sub_operation)  # noqa: SLF001


def refuse_symbols(circuit: Any) -> None:
    """A symbol that the circuit sets as it runs is refused for that, and not for its missing value."""
    if not cirq.is_parameterized(circuit):
        return
    waiting, seen = [circuit], set()
    while waiting:
        for operation in waiting.pop().all_operations():
            refuse_dynamic(operation)
            inner = operation.without_classical_controls().untagged
            if isinstance(inner, cirq.CircuitOperation) and id(inner.circuit) not in seen:
                seen.add(id(inner.circuit))
                waiting.append(inner.circuit)
    raise InputError(f"the symbols {sorted(cirq.parameter_names(circuit))} have no values; resolve them first")


def unrolled(operation: Any) -> Iterator[Any]:
    size = max(sum(map(len, operation.circuit)), 1) * abs(operation.repetitions)
    active_limits().check("gates", size, "the number of gates")
    yield from operation.mapped_circuit().all_operations()

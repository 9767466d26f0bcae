"""Why a circuit was declined, and first what the user can do about it."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

from concordant_core._base.wording import counted, some
from concordant_core._carrying.tail.start import Tailed
from concordant_core._circuit.circuit import Circuit
from concordant_core._config.settings import AutomaticWindow
from concordant_core._proof.passes import Pass

# A tail of more amplitudes would take gigabytes, so none is suggested.
_FEASIBLE = 2**24


def obstacle(done: Pass, window: int, tailed: Tailed | None) -> dict[str, Any]:
    """What stopped a pass over the circuit as written, as the report's `declined`."""
    circuit, index, stop = done.circuit, done.cursor.index, done.stop
    assert stop is not None
    block, needed = [site for site in stop.overflow if site < len(circuit.dims)], len(stop.overflow)
    line = circuit.operations[index].line if index < done.end else 0
    where = f"gate {index}" + (f" (line {line})" if line else "") if index < done.end else "the final measurement"
    fault, _, flag = stop.why.partition("; raise it with ")
    linked = _linked(circuit, block or (circuit.operations[index].qudits if index < done.end else ()))
    # A higher limit only delays the stop where gates link more qudits than can be held together.
    can_hold = prod(circuit.dims[qudit] for qudit in linked) <= done.config.limits.window_states
    if not stop.why:
        names = some([circuit.names[site] for site in block])
        fault = f"{counted(needed, 'qudit')} ({names}) must be simulated together, and --window allows {window}"
        flag = f"--window {max(len(linked), needed)}"
    flags = [flag] * bool(flag and can_hold) + _for_a_tail(tailed, window, done.config.limits.amplitudes)
    if not window:
        advice = "Try it without --window 0, which stops at the first gate that is not proved concordant."
    elif flags:
        advice = f"Try {', or '.join(flags)}."
    else:
        advice = "Try it on fewer qudits, or with a general simulator."
        fault += "" if can_hold else f". Its gates link {counted(len(linked), 'qudit')}, too many to simulate together"
    reason = f"{advice} At {where}, {fault}."
    return {"gate": index, "line": line or None, "qudits": block, "size": needed or None, "reason": reason}


def _for_a_tail(tailed: Tailed | None, window: int, limit: int) -> list[str]:
    """What would let the rest of the circuit be simulated in full, if that is feasible."""
    if not tailed or tailed.amplitudes > _FEASIBLE:
        return []
    changes = [f"--limit amplitudes={tailed.amplitudes}"] * (tailed.amplitudes > limit)
    if tailed.qudits > window and not isinstance(window, AutomaticWindow):
        changes.append("leaving out --window")
    return [" and ".join(changes)] if changes else []


def _linked(circuit: Circuit, qudits: Sequence[int]) -> list[int]:
    parents = list(range(len(circuit.dims)))

    def root(qudit: int) -> int:
        while parents[qudit] != qudit:
            parents[qudit] = parents[parents[qudit]]
            qudit = parents[qudit]
        return qudit

    for operation in circuit.operations:
        for qudit in operation.qudits[1:]:
            parents[root(qudit)] = root(operation.qudits[0])
    roots = set(map(root, qudits))
    return [qudit for qudit in range(len(parents)) if root(qudit) in roots]

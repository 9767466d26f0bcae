"""Why a circuit was declined."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

from concordant_core._base.wording import counted, some
from concordant_core._carrying.tail_start import Tailed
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
    cause = _limit_reached(done, stop.why) or (
        f"it needs a block of {counted(needed, 'qudit')} ({some([circuit.names[site] for site in block])}), and the "
        f"window is {window}{_advice(done, _linked(circuit, block), needed, window, tailed)}"
    )
    reason = f"No window can carry on at {where}: {cause}."
    if window:
        reason += " Neither pulling the measurement back nor steering qubits got past the discord."
    if tailed and tailed.amplitudes <= _FEASIBLE and tailed.qudits > window and not isinstance(window, AutomaticWindow):
        reason += f" A tail would hold {counted(tailed.qudits, 'qudit')}; without --window, one may be that wide."
    if tailed and (limit := done.config.limits.amplitudes) < tailed.amplitudes <= _FEASIBLE:
        reason += f" A tail is past the limit of {limit:,} amplitudes; try --limit amplitudes={tailed.amplitudes}."
    return {"gate": index, "line": line or None, "qudits": block, "size": needed or None, "reason": reason}


def _limit_reached(done: Pass, why: str) -> str:
    """A higher limit only delays the stop where gates link more qudits than a window holds."""
    fault, advises, _ = why.partition("; raise it with")
    if advises and done.cursor.index < done.end:
        linked = _linked(done.circuit, done.circuit.operations[done.cursor.index].qudits)
        if not _can_hold(done, linked):
            return f"{fault}. {_too_many(linked)}"
    return why


def _can_hold(done: Pass, qudits: Sequence[int]) -> bool:
    return prod(done.circuit.dims[qudit] for qudit in qudits) <= done.config.limits.window_states


def _too_many(linked: Sequence[int]) -> str:
    return f"Gates link it to {counted(len(linked), 'qudit')} in all, which no window holds"


def _advice(done: Pass, linked: Sequence[int], needed: int, window: int, tailed: Tailed | None) -> str:
    if not window:
        return f", which turns off every way of carrying on; try --window {needed} or more"
    if _can_hold(done, linked):
        return f"; try --window {max(len(linked), needed)}, which holds every qudit that gates link to these"
    if tailed and tailed.amplitudes <= _FEASIBLE:
        return ""
    return f". {_too_many(linked)}"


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

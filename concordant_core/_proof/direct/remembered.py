"""Moves that one compile finds, kept for the next. Nothing but the time taken may depend on what ran before."""

from __future__ import annotations

from collections.abc import Hashable

from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate, dense_entries
from concordant_core._numbers.symbolic.symbols import symbols_allowed
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.direct.moves import Move, direct
from concordant_core._states.bases import PAULI_BASES, Local

_MOST_MOVES, _MOST_QUBITS = 4096, 3
# Each move comes with the calls that finding it added to the report.
_moves: dict[Hashable, tuple[Move, int]] = {}


def remembered_direct(gate: Gate, locals_: tuple[Local, ...], branched: bool, finding: Finding) -> Move | None:
    """As `direct`. A move among the Pauli bases adds no basis to the table, so only the limits can change it.

    That is not so with symbols, or for a dense gate, whose method depends on the gates before it.
    """
    if not _are_shared(locals_) or symbols_allowed() or dense_entries(gate):
        return direct(gate, locals_, branched, finding)
    if known := _moves.get(key := (gate, locals_, branched, active_limits())):
        finding.calls["core"] += known[1]
        return known[0]
    calls = finding.calls["core"]
    if (move := direct(gate, locals_, branched, finding)) and _are_shared(move.locals):
        if len(_moves) >= _MOST_MOVES:
            _moves.clear()
        _moves[key] = move, finding.calls["core"] - calls
    return move


def _are_shared(locals_: tuple[Local, ...]) -> bool:
    return len(locals_) <= _MOST_QUBITS and all(local.basis in PAULI_BASES for local in locals_)

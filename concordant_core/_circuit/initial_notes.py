"""Notes on new initial states: those that the circuit throws away, and those that replace one it counts on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from concordant_core._base.errors import quoted
from concordant_core._circuit.operations import Reset
from concordant_core._circuit.quantum.states import State
from concordant_core._circuit.storage.table import Operations


def notes_on_resets(
    operations: Operations, old: Sequence[State], new: Sequence[State], names: Sequence[str]
) -> list[str]:
    """A note if a qudit gets a new initial state, and its first operation resets it to something else."""
    actions = operations.actions.items
    if not any(isinstance(action, Reset) for action in actions):
        return []
    waiting, lost = {qudit for qudit, state in enumerate(new) if not _same(state, old[qudit])}, []
    for number, conditions, line, a, b, c in zip(*[iter(operations.rows)] * operations.columns, strict=True):
        if not waiting:
            break
        action = actions[number]
        if a in waiting and isinstance(action, Reset) and not conditions and not _same(action.state, new[a]):
            lost.append((a, line))
        waiting.difference_update(operations.operands(a, b, c))
    if not lost:
        return []
    place = f"line {lost[0][1]}: " if lost[0][1] else ""
    return [f"{place}a reset undoes the initial state that was given for {first_of([q for q, _ in lost], names)}"]


def notes_on_purposes(
    purposes: Mapping[int, str], old: Sequence[State], new: Sequence[State], names: Sequence[str]
) -> list[str]:
    """A note for each purpose that an initial state served before it was replaced."""
    replaced: dict[str, list[int]] = {}
    for qudit, purpose in purposes.items():
        if not _same(old[qudit], new[qudit]):
            replaced.setdefault(purpose, []).append(qudit)
    return [
        f"the initial state that was given for {first_of(qudits, names)} replaces {purpose}"
        for purpose, qudits in replaced.items()
    ]


def first_of(qudits: Sequence[int], names: Sequence[str]) -> str:
    """Some qudits as a note names them."""
    return quoted(names[qudits[0]]) + f" and {len(qudits) - 1} more" * (len(qudits) > 1)


def _same(one: State, other: State) -> bool:
    return one is other or (one.probs, one.basis) == (other.probs, other.basis)

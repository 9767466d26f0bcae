"""Initial states that a circuit throws away."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._circuit.operations import Reset
from concordant_core._circuit.states import State
from concordant_core._circuit.table import Operations
from concordant_core._errors import quoted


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
    (qudit, line), more = lost[0], f" and {len(lost) - 1} more" * (len(lost) > 1)
    place = f"line {line}: " if line else ""
    return [f"{place}a reset undoes the initial state that was given for {quoted(names[qudit])}{more}"]


def _same(one: State, other: State) -> bool:
    return one is other or (one.probs, one.basis) == (other.probs, other.basis)

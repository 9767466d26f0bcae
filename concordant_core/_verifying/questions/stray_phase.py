"""Which operation a wrong phase is due to. Floats choose it, since it only points the reader to a line."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from concordant_core._circuit.classical.logic import Literal
from concordant_core._circuit.operations import Action, Operation
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._following.numbers import half_turns_of
from concordant_core._verifying.machines.follower import Followed
from concordant_core._verifying.replaying.runs import lanes_of

_MOST_NEIGHBOURS = 512


def neighbours_of(ones: Collection[int], reference: Collection[int], count: int) -> tuple[list[int], int]:
    """A word for each of so many input bits, and the number of lanes.

    Lane 0 has the input, lane 1 the reference, and each other lane the input with one bit flipped.
    """
    size = 2 + min(count, _MOST_NEIGHBOURS)
    full = (1 << size) - 1
    return [((bit in ones) * (full ^ 2) ^ 4 << bit) & full | (bit in reference) << 1 for bit in range(count)], size


def author_of(
    operations: Sequence[Operation], followed: Followed, word: Callable[[Literal], int], size: int
) -> int | None:
    """The operation without whose term the phase would be the reference's in the most lanes, and in lane 0 above all.

    Relative phases are wrong for a while and cancel later, so the first or the last change would mislead.
    """
    nodes = list(followed.turns)
    values = lanes_of([word(2 * node) for node in nodes], size).astype(np.int8)
    values -= values[:, 1:2]
    wrong = np.array([float(half_turns_of(angle)) for angle in followed.turns.values()]) @ values
    near, scores = _sizes(wrong)[0] / 8, dict[int, tuple[bool, int, bool]]()
    for node, differs in zip(nodes, values, strict=True):
        for angle, negated, index in followed.ledger.entries.get(node, ()) if differs[0] else ():
            right = _sizes(wrong - float(half_turns_of(angle)) * (-differs if negated else differs)) <= near
            score = bool(right[0]), int(right.sum()), _is_diagonal(operations[index].action)
            scores[index] = max(scores.get(index, score), score)
    return max(scores, key=lambda index: (scores[index], index), default=None)


def _sizes(half_turns: NDArray[np.float64]) -> NDArray[np.float64]:
    sizes: NDArray[np.float64] = abs((half_turns + 1) % 2 - 1)
    return sizes


def _is_diagonal(action: Action) -> bool:
    return isinstance(action, Gate) and all(row == k for k, column in enumerate(action.columns) for row, _ in column)

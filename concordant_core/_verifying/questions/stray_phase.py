"""Which operation a wrong phase is due to. Floats choose it, since it only points the reader to a line."""

from __future__ import annotations

from collections import defaultdict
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
    """The operation without whose terms the phase would be the reference's in the most lanes, and in lane 0 above all.

    Relative phases are wrong for a while and cancel later, so the first or the last change would mislead.
    """

    def phase_of(terms: Sequence[tuple[int, float]]) -> NDArray[np.float64]:
        """In each lane, less that in the reference."""
        values = lanes_of([word(2 * node) for node, _ in terms], size).astype(np.float64)
        return np.array([half_turns for _, half_turns in terms]) @ (values - values[:, 1:2])

    terms_of, parting = defaultdict(list), set[int]()
    for node, entries in followed.ledger.entries.items():
        for angle, negated, index in entries:
            terms_of[index].append((node, float(half_turns_of(angle)) * (-1 if negated else 1)))
        parting.update(index for _, _, index in entries if word(2 * node) & 3 in (1, 2))
    wrong = phase_of([(node, float(half_turns_of(angle))) for node, angle in followed.turns.items()])

    def score(index: int) -> tuple[bool, int, bool, int]:
        """A transpiler may have merged the stray term with others, so each is also tried alone."""
        choices = [terms_of[index], *([term] for term in terms_of[index])]
        rights = (_sizes(wrong - phase_of(terms)) <= _sizes(wrong)[0] / 8 for terms in choices)
        return (
            *max((bool(right[0]), int(right.sum())) for right in rights),
            _is_diagonal(operations[index].action),
            index,
        )

    return max(parting, key=score, default=None)


def _sizes(half_turns: NDArray[np.float64]) -> NDArray[np.float64]:
    sizes: NDArray[np.float64] = abs((half_turns + 1) % 2 - 1)
    return sizes


def _is_diagonal(action: Action) -> bool:
    return isinstance(action, Gate) and all(row == k for k, column in enumerate(action.columns) for row, _ in column)

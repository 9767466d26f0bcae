"""What a picture of a run needs beyond its report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from concordant_core._circuit.operations import Operation
from concordant_core._states.bases import Local

# A qudit has a basis of its own, or is steered, or is in a tail, or else (`None`) is in a window.
Known: TypeAlias = Local | Literal["steered", "tail"] | None
START = -1


class Trace(NamedTuple):
    """`after[k]` has operation k's qudits after it, or is `None` if that was not carried out.

    `released[k]` has other changes at that operation, such as the qudits that left a window. `symmetries[k]` names the
    test that found the symmetry which it needs. `cuts[k]` has the qudits that are measured early, just after it or
    at the `START`.
    """

    names: Sequence[str]
    operations: Sequence[Operation]
    first: Sequence[Known]
    after: Sequence[Sequence[Known] | None]
    released: Mapping[int, Mapping[int, Known]]
    symmetries: Mapping[int, str]
    cuts: Mapping[int, Sequence[int]] = {}

    def changes(self, index: int) -> dict[int, Known]:
        """What is known after an operation of each qudit that it may have changed."""
        own = dict(zip(self.operations[index].qudits, self.after[index] or (), strict=False))
        return {**own, **self.released.get(index, {})}

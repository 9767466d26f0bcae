"""What a picture of a run needs beyond its report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from concordant_core._circuit.operations import Operation
from concordant_core._states.bases import Local


class Trace(NamedTuple):
    """`after[k]` has operation k's qudits after it (`None` in a window), or is `None` if it was not reached.

    `released[k]` has the qudits that left a window at that operation.
    """

    names: Sequence[str]
    operations: Sequence[Operation]
    first: Sequence[Local]
    after: Sequence[Sequence[Local | None] | None]
    released: Mapping[int, Mapping[int, Local]]
    leaned: Mapping[int, str]

    def changes(self, index: int) -> dict[int, Local | None]:
        """What is known after an operation of each qudit that it may have changed."""
        own = dict(zip(self.operations[index].qudits, self.after[index] or (), strict=False))
        return {**own, **self.released.get(index, {})}

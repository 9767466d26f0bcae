"""What a picture of a run needs beyond its report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from concordant_core._circuit.operations import Operation
from concordant_core._compiler.bases import Local


@dataclass(frozen=True)
class Trace:
    """`after[k]` has operation k's qudits after it (`None` in a window), or is `None` if it was not reached."""

    names: Sequence[str]
    operations: Sequence[Operation]
    first: Sequence[Local]
    after: Sequence[Sequence[Local | None] | None]
    leaned: Mapping[int, str]

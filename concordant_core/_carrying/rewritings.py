"""A circuit with the same outcomes as the one that was written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from concordant_core._carrying.records import Record
from concordant_core._circuit.circuit import Circuit


class Rewriting(NamedTuple):
    """`origins` has the index in the original of each operation, and then that of the end.

    `records` says what was changed, and so is empty just if the final state is still the original's.
    """

    circuit: Circuit
    origins: Sequence[int]
    records: Sequence[Record]

"""What carries out the parts of an operation that the proof does not."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from concordant_core._base.errors import LongNumberError
from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._numbers.symbolic.symbols import symbols_allowed
from concordant_core._numbers.vectors import Basis


@dataclass(frozen=True)
class Failure:
    """Why an operation has no move: `discordant` or `undecided`. `details` go into the report."""

    verdict: str
    reason: str
    details: dict[str, Any] = field(default_factory=dict)
    needs_symbols: bool = False

    @staticmethod
    def stopped(opening: str, error: Exception) -> Failure:
        """An error left the operation undecided. A pass with symbols may get further, if it was a long number."""
        needs_symbols = isinstance(error, LongNumberError) and not symbols_allowed()
        return Failure("undecided", f"{opening}: {error}.", needs_symbols=needs_symbols)


class Stop(Exception):
    """The pass cannot go on. `overflow` has the sites of a block that would be too large."""

    def __init__(self, why: str = "", overflow: Sequence[int] = ()) -> None:
        super().__init__(why)
        self.why, self.overflow = why, overflow


class Outcome(NamedTuple):
    """The wire that holds a measurement's result, and that result if it is constant."""

    wire: int
    known: int | None


@dataclass
class Cursor:
    """Where a pass is: at the operation `index`. `finished` says whether a site has no operation left."""

    index: int = 0
    finished: Callable[[int], bool] = lambda site: False


class Way(Protocol):
    """A way of carrying on. It acts on what it can, and hands the rest to the next way.

    Gates and channels act where the wires meet the guards. They return the name of the method, or raise `Stop`.
    """

    def __contains__(self, site: object) -> bool:
        """Whether this way or a later one holds the site, so that its state is not what the register says."""

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str: ...

    def channel(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str: ...

    def measure(self, site: int, basis: Basis) -> Outcome:
        """Measure a site, which leaves it in the register."""

    def discard(self, site: int) -> None:
        """Trace a site out."""

    def companions(self, sites: Sequence[int]) -> Sequence[int]:
        """These sites and the ones that are held together with them."""

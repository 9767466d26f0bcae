"""Where each way carried on, for the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any


@dataclass(eq=False)
class Record:
    """A method held these qudits, at most `size` together, from one operation to another or to the end."""

    method: str
    qudits: set[int]
    opened: int
    size: int = 0
    closed: int | None = None

    def moved(self, origins: Sequence[int]) -> Record:
        """With its operations numbered as in the circuit that they came from."""
        return replace(self, opened=origins[self.opened], closed=None if self.closed is None else origins[self.closed])

    def include(self, other: Record) -> None:
        self.qudits |= other.qudits
        self.opened, self.size = min(self.opened, other.opened), max(self.size, other.size)


def windows_in(records: Sequence[Record], qudits: int) -> tuple[dict[str, Any], ...]:
    return tuple(
        {"qudits": sorted(q for q in r.qudits if q < qudits), "size": r.size, "opened": r.opened, "closed": r.closed}
        for r in sorted(records, key=lambda record: record.opened)
        if r.method in ("window", "postponed", "tail")
    )


def methods_in(records: Sequence[Record], qudits: int) -> tuple[dict[str, Any], ...]:
    """One entry for each method, in the order of first use."""
    by_method: dict[str, list[Record]] = {}
    for record in sorted(records, key=lambda record: record.opened):
        by_method.setdefault(record.method, []).append(record)
    return tuple(
        {
            "method": method,
            "qudits": sorted({q for record in own for q in record.qudits if q < qudits}),
            "first": own[0].opened,
            "last": None if any(r.closed is None for r in own) else max(r.closed or 0 for r in own),
        }
        for method, own in by_method.items()
    )

"""Where each way carried on, for the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from concordant_core._findings.trace import Trace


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


def with_steered(trace: Trace, records: Sequence[Record]) -> Trace:
    """A pass knows only that some way holds a qudit. The records tell a steered qubit from one in a window."""
    spans = {q: list[tuple[int, float]]() for record in records if record.method == "steered" for q in record.qudits}
    if not spans:
        return trace
    for record in records:
        for qudit in record.qudits & spans.keys() if record.method != "steered" else ():
            spans[qudit].append((record.opened, inf if record.closed is None else record.closed))

    def is_steered(qudit: int, index: int) -> bool:
        return qudit in spans and not any(opened <= index < closed for opened, closed in spans[qudit])

    after = list(trace.after)
    for index, known in enumerate(after):
        if known and None in known:
            pairs = zip(trace.operations[index].qudits, known, strict=True)
            after[index] = ["steered" if each is None and is_steered(q, index) else each for q, each in pairs]
    return trace._replace(after=after)

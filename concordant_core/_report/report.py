"""What a compile found out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from concordant_core._report.trace import Trace
    from concordant_core._sampling.samples import Samples

VERDICTS = ("concordant", "assumed", "discordant", "undecided")


@dataclass(frozen=True, kw_only=True)
class Report:
    """The verdict on a circuit: `concordant`, `assumed`, `discordant` or `undecided`.

    For the last two, `gate` (counted from 0), `line`, `qudits` and `reason` say where and why. Discord
    comes with `evidence`, and an ambiguous gate with `competing_bases`. `methods` counts the gates that
    each method decided, and `calls` the work done by each backend. `windows` lists the pending blocks, and
    `declined` says why none could carry on. docs/formats.md describes each field.
    """

    verdict: str
    gate: int | None = None
    line: int | None = None
    qudits: tuple[int, ...] = ()
    reason: str = ""
    evidence: Mapping[str, Any] | None = field(default=None, repr=False)
    competing_bases: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    windows: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    declined: Mapping[str, Any] | None = field(default=None, repr=False)
    size: Mapping[str, int] = field(default_factory=dict, repr=False)
    methods: Mapping[str, int] = field(default_factory=dict, repr=False)
    backends: Mapping[str, Any] = field(default_factory=dict, repr=False)
    calls: Mapping[str, int] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    source: str = field(default="", repr=False)
    _trace: Trace | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `concordant check --json` prints."""
        values = {item.name: getattr(self, item.name) for item in fields(self) if item.name != "_trace"}
        return {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}

    def to_html(self, samples: Samples | None = None) -> str:
        """A self-contained page that draws the run, and the outcomes if `samples` are given."""
        from concordant_core._report.page import page

        return page(self, None if samples is None else [samples])

    def __str__(self) -> str:
        from concordant_core._report.words import describe

        return describe(self)

    def _repr_html_(self) -> str:
        from concordant_core._report.page import fragment

        return fragment(self, None)

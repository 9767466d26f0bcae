"""What a compile found out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from concordant_core._display.words import describe
from concordant_core._findings.findings import Findings, as_json

if TYPE_CHECKING:
    from concordant_core._api.samples import Samples


@dataclass(frozen=True, kw_only=True)
class Report(Findings):
    """The verdict on a circuit: `concordant`, `assumed`, `discordant` or `undecided`.

    For the last two, `gate` (counted from 0), `line`, `qudits` and `reason` say where and why. Discord
    comes with `evidence`, and an ambiguous gate with `competing_bases`. `methods` counts the gates that
    each method decided, and `calls` the work done by each backend. `carried_on` lists the ways of carrying on, and
    `windows` each window; `declined` says why none could. `sampled` bounds the error of symmetries that were sampled
    and not proved, and `rounding` that of blocks with rounded angles. docs/formats.md describes each field.
    """

    def to_json(self) -> dict[str, Any]:
        """The object that `concordant check --json` prints."""
        return as_json(self)

    def to_html(self, samples: Samples | None = None) -> str:
        """A self-contained page that draws the run, and the outcomes if `samples` are given."""
        from concordant_core._api.samples import summarise
        from concordant_core._display.page import page

        return page(self, None if samples is None else summarise([samples]))

    def __str__(self) -> str:
        return describe(self)

    def _repr_html_(self) -> str:
        from concordant_core._display.page import fragment

        return fragment(self, None)


def report_of(findings: Findings) -> Report:
    return Report(**vars(findings))

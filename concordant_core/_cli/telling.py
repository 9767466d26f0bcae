"""What a command that compiled a circuit says beside its answer. `line` is its one line on the verdict."""

from __future__ import annotations

from concordant_core._cli.terminal import warn
from concordant_core._display.words import caveats, describe
from concordant_core._findings.findings import Findings


def account(report: Findings, line: str, verbose: bool) -> str:
    return f"{report.source}: " + (describe(report, line) if verbose else "\n".join([line, *caveats(report)]))


def remark(report: Findings, line: str, verbose: bool) -> bool:
    """Beside data, a concordant circuit needs no word but its caveats. Returns whether the line was said."""
    if verbose or report.verdict != "concordant":
        warn(account(report, line, verbose))
        return True
    for caveat in caveats(report):
        warn(caveat)
    return False

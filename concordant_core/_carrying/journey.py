"""The attempts on one circuit, and the findings of each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from concordant_core._carrying.attempts import Attempt
from concordant_core._carrying.links import Link
from concordant_core._carrying.obstacles import obstacle
from concordant_core._carrying.patience import Patience
from concordant_core._carrying.records import Record, methods_in, windows_in
from concordant_core._carrying.rewritings import Rewriting
from concordant_core._carrying.tail_start import Tailed, after_stops, from_the_start
from concordant_core._circuit.circuit import Circuit
from concordant_core._config import Config
from concordant_core._findings.findings import Findings
from concordant_core._program.state import FinalState, rounding_of
from concordant_core._proof.passes import Pass, Progress
from concordant_core._proof.reporting import findings_of

Rewrite = Callable[[Circuit, Config, int, Patience], Rewriting | None]
# There are several later routes, so each has only this share of the limit on exact work.
_LATER_SHARE = 8


class Route(NamedTuple):
    """How to rewrite the circuit, if that can be done, and the ways that are then offered each gate in turn.

    `handover` takes the operation at which the proof failed to the one from which the ways act.
    """

    rewrite: Rewrite
    ways: Sequence[type[Link]]
    handover: Callable[[Circuit, int], int] = lambda circuit, failed: failed


class Carried(NamedTuple):
    state: FinalState
    findings: Findings


class Journey:
    """Each method returns what it reached, if anything. The others take the verdict from the last `proving`."""

    def __init__(self, circuit: Circuit, config: Config, progress: Progress | None) -> None:
        self.circuit, self.config, self._progress = circuit, config, progress
        self._rewritten: dict[Rewrite, Rewriting | None] = {}

    def proving(self, ways: Sequence[type[Link]]) -> Carried | None:
        """Prove the circuit as written as far as that goes, and carry on by these ways."""
        patience = Patience(self.config.limits.exact_work, lambda: self._fits(self._whole_tail))
        attempt = Attempt(Pass(self.circuit, self.config, self._progress), ways, self.config.window, patience)
        self._first, self._best_tail = attempt.done, cache(lambda: self._smallest_tail(ways))
        self._findings = _with_records(findings_of(attempt.done), attempt.records)
        return Carried(attempt.state, self._findings) if attempt.state else None

    def by(self, routes: Sequence[Route]) -> Carried | None:
        window = self.config.window
        for route in routes if self._may_go_on() else ():
            if route.rewrite not in self._rewritten:
                self._rewritten[route.rewrite] = route.rewrite(
                    self.circuit, self.config, window, self._later_patience()
                )
            if rewriting := self._rewritten[route.rewrite]:
                attempt = Attempt(self._new_pass(route, rewriting), route.ways, window, self._later_patience())
                if state := attempt.state:
                    state.cut |= bool(rewriting.records)
                    return Carried(
                        state, replace(self._later_findings(attempt, rewriting), rounding=rounding_of(state))
                    )
        return None

    def by_tail(self) -> Carried | None:
        if not (self._may_go_on() and (tailed := self._best_tail()) and tailed.fits(self.config)):
            return None
        findings = replace(self._findings, methods=dict(+tailed.methods), rounding=rounding_of(tailed.state))
        return Carried(tailed.state, _with_records(findings, tailed.records))

    def declined(self) -> Findings:
        return replace(self._findings, declined=obstacle(self._first, self.config.window, self._best_tail()))

    @cached_property
    def _whole_tail(self) -> Tailed | None:
        return from_the_start(self.circuit, self.config) if self.config.window else None

    def _may_go_on(self) -> bool:
        return bool(self.config.window and self._first.failure)

    def _smallest_tail(self, ways: Sequence[type[Link]]) -> Tailed | None:
        """If the whole circuit is too much for a tail, these ways compile the part before one."""
        whole, config = self._whole_tail, self.config
        if self._fits(whole) or not self._may_go_on():
            return whole
        # A promise or a sampled symmetry is about the whole circuit, and not about a part of it.
        strict = config.replace(trust_promise=False, sample_symmetries=0)
        later = after_stops(self._first, lambda early: Attempt(Pass(early, strict), ways, config.window, Patience()))
        return min(filter(None, (whole, later)), key=lambda t: (not t.fits(config), t.amplitudes), default=None)

    def _fits(self, tailed: Tailed | None) -> bool:
        return tailed is not None and tailed.fits(self.config)

    def _later_patience(self) -> Patience:
        return Patience(self.config.limits.exact_work // _LATER_SHARE, lambda: self._fits(self._best_tail()))

    def _new_pass(self, route: Route, rewriting: Rewriting) -> Pass:
        """A pass that spends nothing on a verdict, which the first has given."""
        assert self._first.failure is not None
        (index, failure), config = self._first.failure, self.config
        if rewriting.records:
            # Neither the proof nor a promise is about this circuit.
            index, config = 0, config.replace(trust_promise=False) if config.trust_promise else config
        again = Pass(rewriting.circuit, config, self._progress)
        again.fails_at(route.handover(rewriting.circuit, index), failure)
        return again

    def _later_findings(self, attempt: Attempt, rewriting: Rewriting) -> Findings:
        origins, done, findings = rewriting.origins, attempt.done, self._findings
        records, methods = [record.moved(origins) for record in attempt.records], done.methods.copy()
        if rewriting.records:
            # The rewriting's own measurements are no part of the circuit.
            methods["measure"] -= sum(a == b for a, b in pairwise(origins[: done.end]))
        else:
            findings = replace(findings, _trace=done.trace())
        return _with_records(replace(findings, methods=dict(+methods)), [*rewriting.records, *records])


def _with_records(findings: Findings, records: Sequence[Record]) -> Findings:
    qudits = findings.size["qudits"]
    return replace(findings, windows=windows_in(records, qudits), carried_on=methods_in(records, qudits))

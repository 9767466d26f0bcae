"""The attempts on one circuit, and the findings of each."""

from __future__ import annotations

from collections import Counter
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
from concordant_core._carrying.tail_start import Tailed, after_stops, from_the_start, steered_from_the_start
from concordant_core._carrying.tracing import traced_back, with_steered
from concordant_core._circuit.circuit import Circuit
from concordant_core._config.config import Config
from concordant_core._findings.findings import Findings
from concordant_core._findings.trace import Trace
from concordant_core._program.state import FinalState, rounding_of
from concordant_core._proof.closing import closing_start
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
    """Each method returns what it reached, if anything. The others take the verdict from the last `proving`.

    A tail behind steered qubits is tried on each of the rewritings `for_steering`, of which the first changes nothing.
    """

    def __init__(
        self, circuit: Circuit, config: Config, progress: Progress | None, for_steering: Sequence[Rewrite]
    ) -> None:
        self.circuit, self.config, self._progress, self._for_steering = circuit, config, progress, for_steering
        self._rewritten: dict[Rewrite, Rewriting | None] = {}

    def proving(self, ways: Sequence[type[Link]]) -> Carried | None:
        """Prove the circuit as written as far as that goes, and carry on by these ways."""
        patience = Patience(self.config.limits.exact_work, lambda: self._fits(self._whole_tail))
        attempt = Attempt(Pass(self.circuit, self.config, self._progress), ways, self.config.window, patience)
        self._first, self._best_tail = attempt.done, cache(lambda: self._smallest_tail(ways))
        self._steered_tail = cache(self._narrow_steered_tail)
        self._findings = _with_records(findings_of(attempt.done), attempt.records)
        return Carried(attempt.state, self._findings) if attempt.state else None

    def by(self, routes: Sequence[Route]) -> Carried | None:
        window = self.config.window
        for route in routes if self._may_go_on() else ():
            if rewriting := self._rewriting(route.rewrite):
                patience = self._later_patience(lambda: self._fits(self._best_tail()) or bool(self._steered_tail()))
                attempt = Attempt(done := self._new_pass(route, rewriting), route.ways, window, patience)
                if attempt.state:
                    trace = self._traced(with_steered(done.trace(), attempt.records), rewriting)
                    findings = replace(self._findings, _trace=trace)
                    return _carried(attempt.state, findings, rewriting, attempt.records, done.methods)
        return None

    def by_steered_tail(self) -> Carried | None:
        if not (self._may_go_on() and (found := self._steered_tail())):
            return None
        rewriting, tailed = found
        findings = replace(self._findings, _trace=self._traced(tailed.trace, rewriting))
        return _carried(tailed.state, findings, rewriting, tailed.records, tailed.methods)

    def by_tail(self) -> Carried | None:
        if not (self._may_go_on() and (tailed := self._best_tail()) and tailed.fits(self.config)):
            return None
        findings = replace(
            self._findings, methods=dict(+tailed.methods), rounding=rounding_of(tailed.state), _trace=tailed.trace
        )
        return Carried(tailed.state, _with_records(findings, tailed.records))

    def declined(self) -> Findings:
        return replace(self._findings, declined=obstacle(self._first, self.config.window, self._best_tail()))

    @cached_property
    def _whole_tail(self) -> Tailed | None:
        return from_the_start(self.circuit, self.config) if self.config.window else None

    def _traced(self, trace: Trace, rewriting: Rewriting) -> Trace:
        return traced_back(trace, self.circuit, rewriting.origins) if rewriting.records else trace

    def _may_go_on(self) -> bool:
        return bool(self.config.window and self._first.failure)

    def _rewriting(self, rewrite: Rewrite) -> Rewriting | None:
        if rewrite not in self._rewritten:
            patience = self._later_patience(lambda: self._fits(self._best_tail()))
            self._rewritten[rewrite] = rewrite(self.circuit, self.config, self.config.window, patience)
        return self._rewritten[rewrite]

    def _smallest_tail(self, ways: Sequence[type[Link]]) -> Tailed | None:
        """If the whole circuit is too much for a tail, these ways compile the part before one."""
        whole, config = self._whole_tail, self.config
        if self._fits(whole) or not self._may_go_on():
            return whole
        # A promise or a sampled symmetry is about the whole circuit, and not about a part of it.
        strict = config.replace(trust_promise=False, sample_symmetries=0)
        later = after_stops(self._first, lambda early: Attempt(Pass(early, strict), ways, config.window, Patience()))
        return min(filter(None, (whole, later)), key=lambda t: (not t.fits(config), t.amplitudes), default=None)

    def _narrow_steered_tail(self) -> tuple[Rewriting, Tailed] | None:
        """One that is no wider than a window, unless the plain tail takes in few qudits or is as narrow.

        Where the plain tail fits, the circuit is not rewritten, since that would lose its final state.
        """
        most, config, rewrites = self.config.window, self.config.replace(trust_promise=False), self._for_steering
        if (plain := self._best_tail()) and plain.fits(config):
            if len(plain.records[-1].qudits) <= most:
                return None
            most, rewrites = min(most, plain.qudits - 1), rewrites[:1]
        for rewriting in filter(None, map(self._rewriting, rewrites)):
            tailed = steered_from_the_start(rewriting.circuit, config)
            if tailed and tailed.qudits <= most and tailed.fits(config):
                return rewriting, tailed
        return None

    def _fits(self, tailed: Tailed | None) -> bool:
        return tailed is not None and tailed.fits(self.config)

    def _later_patience(self, is_another_way: Callable[[], bool]) -> Patience:
        return Patience(self.config.limits.exact_work // _LATER_SHARE, is_another_way)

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


def _carried(
    state: FinalState, findings: Findings, rewriting: Rewriting, records: Sequence[Record], methods: Counter[str]
) -> Carried:
    """The state, records and methods are those of a pass over the rewritten circuit."""
    origins, methods = rewriting.origins, methods.copy()
    if rewriting.records:
        state.cut = True
        # The rewriting's own measurements are no part of the circuit.
        methods["measure"] -= sum(a == b for a, b in pairwise(origins[: closing_start(rewriting.circuit.operations)]))
    findings = replace(findings, methods=dict(+methods), rounding=rounding_of(state))
    return Carried(state, _with_records(findings, [*rewriting.records, *(each.moved(origins) for each in records)]))


def _with_records(findings: Findings, records: Sequence[Record]) -> Findings:
    qudits = findings.size["qudits"]
    return replace(findings, windows=windows_in(records, qudits), carried_on=methods_in(records, qudits))

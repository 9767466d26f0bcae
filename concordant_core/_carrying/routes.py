"""The routes that are tried where windows alone do not get through the circuit as written, and their order."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from concordant_core._carrying.chain import Attempt, Budget, Link, attempt
from concordant_core._carrying.obstacles import obstacle
from concordant_core._carrying.pulled_back.cuts import pulled_back, pulled_back_hastily
from concordant_core._carrying.records import with_steered
from concordant_core._carrying.rewritings import Rewriting
from concordant_core._carrying.steered.countability import is_better, is_hard_to_count
from concordant_core._carrying.steered.way import Steered
from concordant_core._carrying.tail.start import Tailed, after_stops, steered_from_the_start
from concordant_core._carrying.windows.fused import Fused
from concordant_core._carrying.windows.outside_controls import OutsideControls
from concordant_core._carrying.windows.postponed import Postponed
from concordant_core._carrying.windows.way import Windows
from concordant_core._circuit.circuit import Circuit
from concordant_core._config.config import Config
from concordant_core._program.tail_state import TailState
from concordant_core._proof.passes import Pass, Progress

Rewrite = Callable[[Circuit, Config, Budget], Rewriting | None]


class Route(NamedTuple):
    """How to rewrite the circuit, if at all, and the ways that are offered each gate ahead of the windows."""

    rewrite: Rewrite | None
    ahead: Sequence[type[Link]] = ()


# The cheaper come first.
LATER_ROUTES = (
    Route(pulled_back),
    Route(None, [Steered]),
    Route(pulled_back, [Steered]),
    Route(None, [OutsideControls]),
    Route(pulled_back, [OutsideControls]),
)
# Where a steered qubit's phase has too many values for a window, a tail follows it through these rewritings.
STEERED_TAILS: Sequence[Rewrite | None] = (None, pulled_back_hastily, pulled_back)
# These follow where no tail fits.
LAST_ROUTES = (Route(pulled_back_hastily),)
# There are several routes, so each has only this share of the limit on exact work.
_SHARE = 8


class Routes:
    """The attempts after a `first` pass, by these `ways`, has stopped. Each counts operations as the circuit does.

    `whole_tail` gives the circuit as one tail, and `rewritten` keeps the rewritings. Both may serve another first pass.
    """

    def __init__(
        self,
        first: Pass,
        ways: Sequence[type[Link]],
        progress: Progress | None,
        whole_tail: Callable[[], Tailed | None],
        rewritten: dict[Rewrite, Rewriting | None],
    ) -> None:
        self._first, self._ways, self._circuit, self._config = first, ways, first.circuit, first.config
        self._progress, self._whole_tail, self._rewritten = progress, whole_tail, rewritten

    def exact(self) -> Attempt | None:
        """The first route to get through with nothing rounded."""
        return next(filter(None, self._in_order()), None) if self._may_go_on() else None

    def rounded(self) -> Attempt | None:
        """The first route to get through with rounded blocks for windows."""
        from concordant_core._carrying.rounded.way import RoundingWindows, first_rounded_gate

        routes = (Route(None), *LATER_ROUTES)
        return self._by(routes, RoundingWindows, first_rounded_gate) if self._may_go_on() else None

    def obstacle(self) -> dict[str, Any]:
        return obstacle(self._first, self._config.window, self._tail)

    def _in_order(self) -> Iterator[Attempt | None]:
        later = self._by(LATER_ROUTES)
        yield later and self._steered_tail_instead_of(later)
        yield later
        yield self._steered_tail
        yield self._tail.attempt if self._tail and self._fits(self._tail) else None
        yield self._by(LAST_ROUTES)

    def _by(
        self,
        routes: Sequence[Route],
        windows: type[Windows] = Windows,
        handover: Callable[[Circuit, int], int] = lambda circuit, failed: failed,
    ) -> Attempt | None:
        """`handover` takes the operation at which the proof failed to the one from which the ways act."""
        assert self._first.failure is not None
        failed, failure = self._first.failure
        for rewrite, ahead in routes:
            if rewrite is None:
                done, start = Pass(self._circuit, self._config, self._progress), failed
            elif rewriting := self._rewriting(rewrite):
                # Neither the proof nor a promise is about this circuit.
                done, start = Pass(rewriting.circuit, self._unpromised, self._progress), 0
            else:
                continue
            # This pass spends nothing on a verdict, which the first has given.
            done.fails_at(handover(done.circuit, start), failure)
            budget = self._budget(lambda: self._fits(self._tail) or bool(self._steered_tail))
            if (found := attempt(done, (*ahead, Fused, Postponed, windows), budget)).state:
                return self._as_written(found._replace(trace=with_steered(found.trace, found.records)), rewrite)
        return None

    def _rewriting(self, rewrite: Rewrite) -> Rewriting | None:
        if rewrite not in self._rewritten:
            budget = self._budget(lambda: self._fits(self._tail))
            self._rewritten[rewrite] = rewrite(self._circuit, self._config, budget)
        return self._rewritten[rewrite]

    def _as_written(self, found: Attempt, rewrite: Rewrite | None) -> Attempt:
        rewriting = rewrite and self._rewriting(rewrite)
        return rewriting.in_terms_of(self._circuit, found) if rewriting else found

    @cached_property
    def _tail(self) -> Tailed | None:
        """If the whole circuit is too much for a tail, the first pass's ways compile the part before one."""
        if self._fits(whole := self._whole_tail()) or not self._may_go_on():
            return whole
        tails = filter(None, (whole, after_stops(self._first, self._ways)))
        return min(tails, key=lambda tailed: (not self._fits(tailed), tailed.amplitudes), default=None)

    @cached_property
    def _steered_tail(self) -> Attempt | None:
        """One that is no wider than a window, unless the plain tail takes in few qudits or is as narrow.

        Where the plain tail fits, the circuit is not rewritten, since that would lose its final state.
        """
        most, rewrites = int(self._config.window), STEERED_TAILS
        if (plain := self._tail) and self._fits(plain):
            if len(plain.attempt.records[-1].qudits) <= most:
                return None
            most, rewrites = min(most, plain.qudits - 1), rewrites[:1]
        for rewrite in rewrites:
            rewriting = rewrite and self._rewriting(rewrite)
            if rewriting or rewrite is None:
                tailed = steered_from_the_start(rewriting.circuit if rewriting else self._circuit, self._unpromised)
                if tailed and tailed.qudits <= most and self._fits(tailed):
                    return self._as_written(tailed.attempt, rewrite)
        return None

    def _steered_tail_instead_of(self, found: Attempt) -> Attempt | None:
        assert found.state is not None
        steered = any(record.method == "steered" for record in found.records)
        if steered and is_hard_to_count(found.state) and (tailed := self._steered_tail):
            assert isinstance(tailed.state, TailState)
            return tailed if is_better(tailed.state, found.state) else None
        return None

    @cached_property
    def _unpromised(self) -> Config:
        return self._config.replace(trust_promise=False) if self._config.trust_promise else self._config

    def _may_go_on(self) -> bool:
        return bool(self._config.window and self._first.failure)

    def _fits(self, tailed: Tailed | None) -> bool:
        return tailed is not None and tailed.fits(self._config)

    def _budget(self, is_another_way: Callable[[], bool]) -> Budget:
        return Budget(self._config.limits.exact_work // _SHARE, is_another_way)

"""What is asked of a program: some digits of its outcome or an event, perhaps under a condition."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, NamedTuple

from concordant_core._base.errors import InputError, LongNumberError, UndecidedError
from concordant_core._base.wording import counted
from concordant_core._circuit.classical.logic import Logic, LogicBuilder
from concordant_core._config.config import Config, registry_of
from concordant_core._labels.digits import Labels, width
from concordant_core._program.outcomes import parse_outcome
from concordant_core._program.state import FinalState

if TYPE_CHECKING:
    from concordant_core._api.samples import Samples
    from concordant_core._circuit.quantum.observables import Operators
    from concordant_core._counting.answers import Answers
    from concordant_core._counting.estimates import Estimate, EventEstimate
    from concordant_core._counting.values import Asked, Value
    from concordant_core._program.jobs import Job
    from concordant_core.interfaces.executors import Executor


@contextmanager
def exactly(config: Config, advice: str = "") -> Iterator[None]:
    """Numbers that grow too long here are a budget that ran out, and no fault of the input."""
    try:
        with config.active():
            yield
    except LongNumberError as error:
        raise UndecidedError(f"the exact value is too long to write out: {error}{advice}") from None


class Given(NamedTuple):
    """A condition, and what messages call it."""

    test: Logic
    source: str


@dataclass(frozen=True, eq=False)
class Question:
    """Its outcome is the digits at `positions`, or else one bit that says whether the `event` holds.

    `joiner` stands between the digits of an outcome as text.
    """

    state: FinalState
    config: Config
    positions: Sequence[int]
    joiner: str
    event: Logic | None = None
    given: Given | None = None

    @cached_property
    def dims(self) -> tuple[int, ...]:
        return (2,) if self.event else tuple(self.state.dims[position] for position in self.positions)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return ("event",) if self.event else tuple(self.state.names[position] for position in self.positions)

    def probabilities(self, digits: int | None = None) -> dict[str, Value]:
        def ask(answers: Answers) -> Asked:
            law = answers.law(self.positions, [self.given.test] if self.given else [])
            return law, sum(law.values(), Fraction(0)) if self.given else None

        law = self._values(ask, digits)
        return {self.joiner.join(map(str, labels)): law[labels] for labels in sorted(law)}

    def probability(self, outcome: str | Sequence[int], digits: int | None = None) -> Value:
        labels = parse_outcome(outcome, self.dims, self.joiner)
        if self.given is None:
            return self._values(lambda answers: ({(): answers.probability(self.positions, labels)}, None), digits)[()]
        logic = LogicBuilder()
        return self._chance(logic.finish([logic.every(map(logic.test, self.positions, labels))]), digits)

    def event_probability(self, digits: int | None = None) -> Value:
        assert self.event is not None
        return self._chance(self.event, digits)

    def expectation(self, operators: Operators, digits: int | None = None) -> Value:
        from concordant_core._program.tail_state import norm_bound

        most = prod(map(norm_bound, operators.values()))
        return self._values(lambda answers: ({(): answers.expectation(operators)}, None), digits, (-most, most))[()]

    def job(self, shots: int, seed: int | None, threads: int) -> Job:
        return self._job_maker(self.config, shots, seed, threads)

    def sample(self, job: Job, shots: int, executor: Executor | None) -> Samples:
        import numpy as np

        from concordant_core._api.samples import Samples

        # Rows that are never filled take no memory.
        packed, kept = np.empty((shots, (sum(map(width, self.dims)) + 7) // 8), np.uint8), 0
        with self.config.active():
            for batch, _ in self.stream(job, shots, executor):
                packed[kept : kept + len(batch)] = batch.packed()
                kept += len(batch)
        return Samples(packed if kept == shots else packed[:kept].copy(), self.dims, self.names, job.seed)

    def stream(self, job: Job, shots: int, executor: Executor | None) -> Iterator[tuple[Samples, int]]:
        """The shots that are kept, a batch at a time, each with the number that were drawn for it."""
        from concordant_core._api.samples import Samples
        from concordant_core._program.shots import where_marked

        kept = 0
        with registry_of(self.config).blame():
            for chunk in executor.chunks(job, shots) if executor else job.chunks(0, shots):
                packed = where_marked(chunk, self.dims) if self.given else chunk
                kept += len(packed)
                yield Samples(packed, self.dims, self.names, job.seed), len(chunk)
        if shots and not kept:
            self._check_possible()

    def counts(self, job: Job, shots: int, executor: Executor | None) -> dict[str, int]:
        """How often each outcome comes up in the shots that are kept."""
        with self.config.active():
            return self.named(executor.count(job, shots) if executor else job.count(0, shots))

    def named(self, counts: Mapping[bytes, int]) -> dict[str, int]:
        """The same, from the counts of a job."""
        from concordant_core._program.shots import counts_where_marked, named_counts

        kept = counts_where_marked(counts, self.dims) if self.given else counts
        if counts and not kept:
            self._check_possible()
        return named_counts(kept, self.dims, self.joiner)

    def estimates(
        self, counts: Mapping[str, int], shots: int, confidence: float, outcomes: Iterable[str]
    ) -> dict[str, Estimate]:
        from concordant_core._counting.estimates import wilson

        kept = self._kept(counts, shots)
        return {outcome: wilson(counts.get(outcome, 0), kept, confidence) for outcome in outcomes}

    def event_estimate(self, counts: Mapping[str, int], job: Job, shots: int, confidence: float) -> EventEstimate:
        from concordant_core._counting.estimates import EventEstimate, wilson

        hits, kept = counts.get("1", 0), self._kept(counts, shots)
        interval = wilson(hits, kept, confidence)
        return EventEstimate(interval.value, interval.low, interval.high, hits, kept, shots, job.seed)

    @cached_property
    def _job_maker(self) -> Callable[[Config, int, int | None, int], Job]:
        from concordant_core._sampling.planning import job_maker

        tests = [test for test in (self.event, self.given and self.given.test) if test]
        with exactly(self.config):
            return job_maker(self.state, self.positions, tests)

    def _chance(self, test: Logic, digits: int | None) -> Value:
        def ask(answers: Answers) -> Asked:
            if self.given is None:
                return {(): answers.chance([test])}, None
            total = answers.chance([self.given.test])
            return {(): total and answers.chance([test, self.given.test])}, total

        return self._values(ask, digits)[()]

    def _values(
        self, ask: Callable[[Answers], Asked], digits: int | None, span: tuple[int, int] = (0, 1)
    ) -> Mapping[Labels, Value]:
        from concordant_core._counting.values import NeverError, Wanted, values_of

        try:
            with exactly(self.config, ", or ask for proved digits with digits=15"):
                return values_of(self.state, self.config, Wanted(ask, *span), digits)
        except NeverError:
            assert self.given is not None
            raise InputError("the condition never holds", self.given.source) from None

    def _kept(self, counts: Mapping[str, int], shots: int) -> int:
        """How many shots these counts have, to base an estimate on."""
        if self.given and shots and not counts:
            raise UndecidedError(
                f"{self.given.source}: the condition held in none of the {counted(shots, 'shot')}; "
                "draw more, or ask for the exact value"
            )
        return sum(counts.values())

    def _check_possible(self) -> None:
        """Shots cannot tell a rare condition from one that never holds, but a counter may."""
        if given := self.given:
            with suppress(UndecidedError):
                self._values(lambda answers: ({}, answers.chance([given.test])), None)

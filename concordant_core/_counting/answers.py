"""The questions that counting answers about a final state, exactly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.quantum.observables import Operators
from concordant_core._config.config import Config
from concordant_core._counting import events, laws, means
from concordant_core._counting.branches import exact_law
from concordant_core._labels.digits import Labels
from concordant_core._numbers.exact import Real, simplest
from concordant_core._program.state import FinalState
from concordant_core._program.tail_state import TailState
from concordant_core._program.tails import Course


class Answers:
    """`error` bounds the errors of all the probabilities that have been given, together."""

    def __init__(self, state: FinalState, config: Config) -> None:
        self.state, self.config, self.error = state, config, Fraction(0)

    def spend(self, error: Fraction) -> None:
        self.error += error

    def law(self, positions: Sequence[int], tests: Sequence[Logic]) -> Mapping[Labels, Real]:
        """For each value of these digits, the probability that it occurs and all the tests hold, unless that is 0."""
        if tests:
            return events.law_where(self.state, positions, tests, self.config)
        return laws.distribution(self.state, positions, self.config)

    def probability(self, positions: Sequence[int], digits: Labels) -> Real:
        return means.probability(self.state, positions, digits, self.config)

    def chance(self, tests: Sequence[Logic]) -> Real:
        return events.chance(self.state, tests, self.config)

    def expectation(self, operators: Operators) -> Real:
        return means.expectation(self.state, operators, self.config)


class TailAnswers(Answers):
    """Counters give the law of the wires that the tail needs, and every branch is followed from there."""

    state: TailState

    def law(self, positions: Sequence[int], tests: Sequence[Logic]) -> Mapping[Labels, Real]:
        course = self.state.course(positions, tests)
        law = self._follow(course, dict.fromkeys(course.wanted[len(positions) :], 1))
        self.config.limits.check("outcomes", len(law), "the number of outcomes")
        return law

    def probability(self, positions: Sequence[int], digits: Labels) -> Real:
        course = self.state.course(positions)
        fixed = dict(zip(course.wanted, digits, strict=True))
        if tuple(map(fixed.__getitem__, course.wanted)) != digits:
            return Fraction(0)
        return self._follow(course, fixed).get((), Fraction(0))

    def chance(self, tests: Sequence[Logic]) -> Real:
        return self.law((), tests).get((), Fraction(0))

    def expectation(self, operators: Operators) -> Real:
        course, factor = self.state.observing(operators)
        law = self._follow(course, {})
        self.error *= factor
        return simplest((law.get((0,), Fraction(0)) - law.get((1,), Fraction(0))) * factor)

    def _follow(self, course: Course, fixed: Mapping[int, int]) -> Mapping[Labels, Real]:
        return exact_law(course, self._start(self.state, course), fixed)

    def _start(self, state: FinalState, course: Course) -> Mapping[Labels, Real]:
        if not (wires := course.given):
            return {(): Fraction(1)}
        given = FinalState(state.history, [], [], wires, [""] * len(wires), [len(wires)])
        return laws.distribution(given, range(len(wires)), self.config)


def exact_answers(state: FinalState, config: Config) -> Answers:
    return (TailAnswers if isinstance(state, TailState) else Answers)(state, config)

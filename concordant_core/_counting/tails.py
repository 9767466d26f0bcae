"""The answers about a state that ends in a tail."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.quantum.observables import Operators
from concordant_core._config.config import Config
from concordant_core._counting import laws
from concordant_core._counting.answers import Answers
from concordant_core._counting.near import ROOM, NearState, limbs_for
from concordant_core._labels.digits import Labels
from concordant_core._numbers.exact import Real, simplest
from concordant_core._program.state import FinalState
from concordant_core._program.tail_state import TailState
from concordant_core._program.tails import Course
from concordant_core._simulator.every_branch import exact_law, near_law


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
        return exact_law(course, self._start(self.state, course), fixed).by_outcome()

    def _start(self, state: FinalState, course: Course) -> Mapping[Labels, Real]:
        if not (wires := course.given):
            return {(): Fraction(1)}
        given = FinalState(state.history, [], [], wires, [""] * len(wires), [len(wires)])
        return laws.distribution(given, range(len(wires)), self.config)


class NearTailAnswers(TailAnswers):
    def __init__(self, state: TailState, config: Config, bits: int) -> None:
        super().__init__(state, config)
        self._bits = bits

    def _follow(self, course: Course, fixed: Mapping[int, int]) -> Mapping[Labels, Real]:
        state = NearState(self.state, self._bits, self.config, self.spend) if course.given else self.state
        most = ROOM * self.config.limits.amplitudes
        law = near_law(course, self._start(state, course), fixed, limbs_for(self._bits), most)
        self.spend(Fraction(law.error, law.scale))
        return {labels: Fraction(weight, law.scale) for labels, weight in law.by_outcome().items()}

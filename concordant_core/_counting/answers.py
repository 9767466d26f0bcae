"""The questions that counting answers about a final state, exactly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.quantum.observables import Operators
from concordant_core._config.config import Config
from concordant_core._counting import events, laws, means
from concordant_core._labels.digits import Labels
from concordant_core._numbers.exact import Real
from concordant_core._program.state import FinalState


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

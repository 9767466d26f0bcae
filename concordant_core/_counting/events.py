"""Exact probabilities of events. An event is a list of tests that must all hold: logic on digits of the outcome."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import prod

from concordant_core._circuit.classical.logic import Literal, Logic
from concordant_core._circuit.quantum.states import Distribution, certain
from concordant_core._config.config import Config
from concordant_core._counting.laws import distribution
from concordant_core._counting.means import probability
from concordant_core._labels.computing import Guard, computed
from concordant_core._labels.digits import Labels, all_labels
from concordant_core._labels.draws import Readout
from concordant_core._labels.history import copy_of
from concordant_core._labels.steps import Step
from concordant_core._numbers.exact import Real, simplest
from concordant_core._program.state import FinalState

# Up to this many outcomes of measured qudits are listed and tested one by one, which keeps their numbers short.
_FEW_OUTCOMES = 2**12


def chance(state: FinalState, tests: Sequence[Logic], config: Config) -> Real:
    """The probability that all the tests hold."""
    if (listed := _listed(state, [], tests, config)) is not None:
        return listed.get((), Fraction(0))
    if len(tests) == 1 and len(_conjuncts(opposite := tests[0]._replace(outputs=(tests[0].outputs[0] ^ 1,)))) > 1:
        return simplest(1 - chance(state, [opposite], config))
    wired = _Wired(state, _digits(tests))
    if (guards := wired.guards(tests)) is None:
        return Fraction(0)
    wires, labels = [wire for wire, _ in guards], tuple(label for _, label in guards)
    return probability(wired.state(wires), range(len(wires)), labels, config)


def law_where(
    state: FinalState, positions: Sequence[int], tests: Sequence[Logic], config: Config
) -> Mapping[Labels, Real]:
    """For each value of these digits, the probability that it occurs and all the tests hold, unless that is 0."""
    if (listed := _listed(state, positions, tests, config)) is not None:
        return listed
    wired = _Wired(state, [*positions, *_digits(tests)])
    if (guards := wired.guards(tests)) is None:
        return {}
    # The digits are copied only where the tests hold, so that all other outcomes count as one.
    holds = wired.where(guards)
    wires = [holds, *(wired.copy_where((holds, 1), position) for position in positions)]
    law = distribution(wired.state(wires), range(len(wires)), config)
    return {labels[1:]: p for labels, p in law.items() if labels[0]}


def _digits(tests: Sequence[Logic]) -> list[int]:
    return [position for test in tests for position in test.digits()]


def _listed(
    state: FinalState, positions: Sequence[int], tests: Sequence[Logic], config: Config
) -> dict[Labels, Real] | None:
    read = list(dict.fromkeys([*positions, *_digits(tests)]))
    if prod(state.dims[position] for position in read[:64]) > min(_FEW_OUTCOMES, config.limits.outcomes):
        return None
    if all(output.readout is None for output in state.read(read)):
        return None
    found: dict[Labels, Real] = {}
    for digits, p in distribution(state, read, config).items():
        if all(test.holds(dict(zip(read, digits, strict=True))) for test in tests):
            found[digits[: len(positions)]] = found.get(digits[: len(positions)], Fraction(0)) + p
    return {digits: simplest(p) for digits, p in found.items()}


def _conjuncts(test: Logic) -> list[Literal]:
    """Literals that all hold just if the test does. Apart, they let a counter strike out cases early."""
    found, seen, pending = [], set(), list(test.outputs)
    while pending:
        if (literal := pending.pop()) not in seen:
            seen.add(literal)
            if literal > 1 and not literal & 1 and (node := test.nodes[(literal >> 1) - 1]).operator == "and":
                pending += node.left, node.right
            else:
                found.append(literal)
    return sorted(found)


class _Wired:
    """A longer history, in which some digits of the outcome are labels of wires."""

    def __init__(self, state: FinalState, positions: Sequence[int]) -> None:
        self.history, positions = copy_of(state.history), list(dict.fromkeys(positions))
        outputs = state.read(positions)
        drawn = {readout: self._draw(readout) for readout in dict.fromkeys(r for r, _ in outputs) if readout}
        wires = [drawn[readout][place] if readout else place for readout, place in outputs]
        self._wire_of = dict(zip(positions, wires, strict=True))

    def state(self, wires: Sequence[int]) -> FinalState:
        """The state whose outcome is the labels of these wires."""
        return FinalState(self.history, [], [], wires, [""] * len(wires), [len(wires)])

    def guards(self, tests: Sequence[Logic]) -> list[Guard] | None:
        """Guards on distinct wires that are all met just if the tests hold, or `None` if they plainly never do."""
        labels: dict[int, int] = {}
        for test in tests:
            parts = test._replace(outputs=tuple(_conjuncts(test)))
            steps, outputs = computed(parts, self.history, self._wire_of.__getitem__, self._zero)
            self.history.steps += steps
            for output in outputs:
                if output is False or (output is not True and labels.setdefault(*output) != output[1]):
                    return None
        return list(labels.items())

    def where(self, guards: Sequence[Guard]) -> int:
        """A wire that says whether the guards are met."""
        self._set(wire := self._zero(), 1, guards)
        return wire

    def copy_where(self, guard: Guard, position: int) -> int:
        """A wire that holds the digit where the guard is met, and 0 elsewhere."""
        source = self._wire_of[position]
        copy = self._zero(self.history.dims[source])
        for label in range(1, self.history.dims[source]):
            self._set(copy, label, [guard, (source, label)])
        return copy

    def _draw(self, readout: Readout) -> list[int]:
        """Each distinct row of the table is an input, and the labels choose whose digits are copied out."""
        wires = [self._zero(dimension) for dimension in readout.dims]
        inputs: dict[Distribution, int] = {}
        for labels, row in readout.table.items():
            if row not in inputs:
                inputs[row] = self.history.add_wire(row)
            for index in self.history.support[inputs[row]]:
                guards = [*zip(readout.given, labels, strict=True), (inputs[row], index)]
                for wire, digit in zip(wires, all_labels(readout.dims)[index], strict=True):
                    self._set(wire, digit, guards)
        return wires

    def _zero(self, dimension: int = 2) -> int:
        return self.history.add_wire(certain(dimension))

    def _set(self, wire: int, label: int, guards: Sequence[Guard]) -> None:
        """Change a 0 to this label where the guards are met."""
        if label:
            table = list(range(self.history.dims[wire]))
            table[0], table[label] = label, 0
            controls, values = tuple(wire for wire, _ in guards), tuple(value for _, value in guards)
            self.history.steps.append(Step((wire,), tuple(table), controls, values))

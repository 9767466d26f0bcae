"""Settling the checks of a question, with the provers that the config names."""

from __future__ import annotations

import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, repeat

from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal, Logic, evaluate
from concordant_core._labels.machine import SIGN, Moment, Question, Trajectory
from concordant_core._networks.panel import EFFORTS, Cut, Panel
from concordant_core._networks.phases import NO_COINS
from concordant_core._verifying.proving.unfolding import RareEvent, Unfolding

# The provers see one era of the network at a time, before they see it whole.
_ERA_EFFORTS = EFFORTS[:2]
# How many parts of the sign may turn out not to vanish, before the sign is taken as a whole.
_MOST_MISSES = 2
_LANES = 64
_STARTS, _OF_REFERENCE = {Moment.START, Moment.START_OF_REFERENCE}, {Moment.START_OF_REFERENCE, Moment.END_OF_REFERENCE}


class Proof:
    """`ranks` orders the machine's inputs, and `ancillas` are rows that are 0 between the circuit's parts."""

    def __init__(self, question: Question, panel: Panel, ranks: Sequence[int], ancillas: Collection[int]) -> None:
        self._question, self._panel = question, panel
        self.unfolding = Unfolding(question.machine, ranks, ancillas, panel.is_zero_nearby)
        self._network = self.unfolding.network
        self.unfolding.run(question.progress)
        self._inputs = {self.unfolding.start[row] >> 1: k for k, row in enumerate(question.machine.inputs)}
        classical = {self.unfolding.start[row] >> 1 for row in question.classical}
        # What nodes become in the two runs that a check may compare with.
        ones = {self.unfolding.start[row] >> 1 for row in question.reference}
        self._in_reference = {node: int(node in ones) for node in self._inputs.keys() - classical}
        self._without_coins = dict.fromkeys(self.unfolding.coins, FALSE)
        self._phase_known, self.assumed = False, TRUE
        if question.assumption:
            self.assumed = self._included(question.assumption)[question.assumption.outputs[0]]
            if not self._network.sample(self.assumed):
                self.unfolding.rare[RareEvent((self.assumed,))] = None

    def settle(self, check: Logic) -> Trajectory | bool:
        """A trajectory that fails the check, or else whether it is proved."""
        machine = self._question.machine
        rows = {digit % machine.rows for digit in check.digits()}
        if not self._phase_known and (SIGN in rows or not rows.isdisjoint(machine.counter)):
            if trajectory := self._cancel_coins(check):
                return trajectory
            self._finish_phase()
        left, trajectory = self._decide(list(dict.fromkeys(self._goals(check))))
        return trajectory or not left

    def _cancel_coins(self, check: Logic) -> Trajectory | None:
        """In a correct circuit, what each coin adds to the sign vanishes by itself."""
        sign = self.unfolding.phase.sign
        parts = left = list(dict.fromkeys(factor for coins, factor in sign.items() if coins != NO_COINS))
        kept = set()
        for _ in range(_MOST_MISSES):
            left, hint = self._decide(left)
            if hint is None:
                break
            if trajectory := self._with_other_coins(hint, check):
                return trajectory
            kept |= (reached := self._reached(left, hint))
            left = [factor for factor in left if factor not in reached]
        vanishing = set(parts) - kept - set(left)
        self.unfolding.phase.sign = {coins: factor for coins, factor in sign.items() if factor not in vanishing}
        return None

    def _with_other_coins(self, hint: Trajectory, check: Logic) -> Trajectory | None:
        """A trajectory that fails the check, and has the input of the hint."""
        question, full = self._question, (1 << _LANES) - 1
        rng = random.Random(0)
        words = [rng.getrandbits(_LANES) for _ in range(max(self.unfolding.coins.values()) + 1)]
        inputs = [full * (place in hint.inputs) for place in range(len(question.machine.inputs))]
        (lanes,) = replace(question, checks=[check]).faults(inputs, lambda: chain(words, repeat(0)), full)
        ones = frozenset(place for place, word in enumerate(words) if word & lanes & -lanes)
        return Trajectory(hint.inputs, ones) if lanes else None

    def _reached(self, goals: Sequence[Literal], trajectory: Trajectory) -> set[Literal]:
        logic, nodes = self._network.cone(goals)
        coins = self.unfolding.coins
        bits = [coins[n] in trajectory.coins if n in coins else self._inputs[n] in trajectory.inputs for n in nodes]
        return {goal for goal, value in zip(goals, evaluate(logic, bits.__getitem__, 1), strict=True) if value}

    def _finish_phase(self) -> None:
        rows, phase, counter = self.unfolding.rows, self.unfolding.phase, self._question.machine.counter
        phase.cancel_turns()
        rows[SIGN], rows[counter.start : counter.stop] = phase.whole_sign(), phase.counter(len(counter))
        self._phase_known = True

    def function(self, digit: int) -> Literal:
        """A digit of the question, in terms of the inputs and the coins."""
        moment, row = divmod(digit, self._question.machine.rows)
        start, end = self.unfolding.start[row], self.unfolding.rows[row]
        literal: Literal = start if moment in _STARTS else end
        if moment in _OF_REFERENCE:
            return self._network.substituted(literal, self._in_reference)
        if self._network.tossed[literal >> 1] and moment == Moment.END_WITHOUT_COINS:
            return self._network.substituted(literal, self._without_coins)
        return literal

    def _included(self, logic: Logic) -> list[Literal]:
        return self._network.include(logic, lambda digit, value: self.function(digit) ^ value ^ 1)

    def _goals(self, check: Logic) -> Iterator[Literal]:
        """Functions that are all 0 just if the outputs are. An equality of registers gives one for each bit."""
        functions = self._included(check)

        def parts(literal: Literal) -> Sequence[Literal]:
            operator, *operands = check.nodes[(literal >> 1) - 1] if literal >> 1 else ("",)
            return list(map(int, operands)) if operator == "and" else ()

        def is_either(literal: Literal) -> bool:
            return bool(literal & 1 and parts(literal))

        stack, seen = [(output, TRUE) for output in reversed(check.outputs)], set()
        while stack:
            literal, given = top = stack.pop()
            if top in seen or functions[literal] == FALSE:
                continue
            seen.add(top)
            if is_either(literal):
                stack += ((part ^ 1, given) for part in reversed(parts(literal)))
            elif not literal & 1 and any(map(is_either, parts(literal))):
                other, split = sorted(parts(literal), key=lambda part: (is_either(part), part))
                stack.append((split, self._network.both(given, functions[other])))
            elif (goal := self._network.both(given, functions[literal])) != FALSE:
                yield goal

    def _decide(self, goals: list[Literal]) -> tuple[list[Literal], Trajectory | None]:
        """The goals that are still open, and a trajectory that reaches one."""
        if TRUE in goals:
            inputs = self._question.machine.inputs
            return goals, Trajectory(frozenset(k for k, row in enumerate(inputs) if row in self._question.reference))
        network, by_era = self._network, defaultdict(list)
        for goal in goals:
            by_era[network.eras[bisect_right(network.eras, goal >> 1) - 1]].append(goal)
        goals = by_era.pop(0, [])
        for done, (first, own) in enumerate(by_era.items()):
            self._question.progress(done, len(by_era))
            goals += self._panel.ask(network, own, _ERA_EFFORTS, cut=Cut(first)).open
        left, witness = self._panel.ask(network, goals, given=self.assumed)
        return left, None if witness is None else self._trajectory(witness)

    def _trajectory(self, ones: Iterable[int]) -> Trajectory:
        coins, nodes = self.unfolding.coins, list(ones)
        inputs = frozenset(self._inputs[node] for node in nodes if node not in coins)
        return Trajectory(inputs, frozenset(coins[node] for node in nodes if node in coins))

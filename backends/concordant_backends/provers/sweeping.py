"""The prover `sat`: a SAT solver, which finds a fault on one input in many.

Two ways of computing one thing are hard for it as a whole. So nodes that agree on random inputs are first proved equal
and merged, from the inputs on, and each question is about a small step.
"""

from __future__ import annotations

import random
from fractions import Fraction

from concordant_core.interfaces.provers import FALSE, Decision, Logic, Question, node_words

_LANES = 512
# The conflicts for one merge, and for the first round of an output. Its rounds then double, up to the last.
_FIRST_ROUND, _LAST_ROUND = 256, 8192
# What one call of the solver is charged beside its propagations.
_CALL = 100


class Sweeping:
    def __init__(self, propagations: int) -> None:
        self._propagations = propagations

    def screen(self, question: Question) -> None:
        return None

    def decide(self, logic: Logic, effort: Fraction) -> Decision:
        sweep, impossible = _Sweep(logic, int(self._propagations * effort)), set[int]()
        for place, output in sorted(enumerate(logic.outputs), key=lambda item: item[1]):
            sweep.reach(output >> 1)
            answer, conflicts = None, _FIRST_ROUND
            while answer is None and sweep.spent() < sweep.budget:
                answer, conflicts = sweep.can_hold(sweep.literal(output), conflicts), min(2 * conflicts, _LAST_ROUND)
            if answer:
                return Decision(impossible, [bit for bit, node in enumerate(sweep.bits) if sweep.graph.value(node)])
            if answer is None:
                break
            impossible.add(place)
        return Decision(impossible)


class _Sweep:
    def __init__(self, logic: Logic, budget: int) -> None:
        # Most circuits never get here, and should not wait for the library to load.
        from concordant_backends.sat_logic import SatLogic

        self.graph, self.budget, self._nodes = SatLogic(), budget, logic.nodes
        self._calls = self._merging = 0
        self.bits = [self.graph.test(node.left, 1) for node in logic.nodes if node.operator == "is"]
        self._literals = [FALSE, *self.bits]
        rng, self._full = random.Random(0), (1 << 3 * _LANES) - 1
        self._samples = node_words(logic, lambda bit: _biased(rng), self._full)
        self._first: dict[int, int] = {}
        self._rare: set[int] = set()
        for node in range(len(self._literals)):
            self._twin(node)

    def literal(self, literal: int) -> int:
        return self._literals[literal >> 1] ^ literal & 1

    def spent(self) -> int:
        return self.graph.work() + _CALL * self._calls

    def can_hold(self, literal: int, conflicts: int) -> bool | None:
        """If it cannot, the solver is told so for later."""
        self._calls += 1
        if (answer := self.graph.satisfy([literal], conflicts)) is False:
            self.graph.require(literal ^ 1)
        return answer

    def reach(self, last: int) -> None:
        """Put the nodes up to this one in the graph. Merging leaves a quarter of the budget to the outputs."""
        for node in range(len(self._literals), last + 1):
            operator, left, right = self._nodes[node - 1]
            self._literals.append(self.graph.join(operator, self.literal(left), self.literal(right)))
            twin = self._twin(node)
            if self._literals[node] == self.literal(twin):
                continue
            # A long product looks constant and is not, and nor is a longer one.
            if twin < 2 and operator == "and" and not self._rare.isdisjoint((left >> 1, right >> 1)):
                self._rare.add(node)
            elif 4 * self._merging < 3 * self.budget and self.spent() < self.budget:
                self._merge(node, twin)

    def _twin(self, node: int) -> int:
        """The first literal that has the node's samples."""
        flipped: int = self._samples[node] & 1
        return self._first.setdefault(self._samples[node] ^ self._full * flipped, 2 * node | flipped) ^ flipped

    def _merge(self, node: int, twin: int) -> None:
        before = self.spent()
        if self.can_hold(self.graph.xor(self._literals[node], self.literal(twin)), _FIRST_ROUND) is False:
            self._literals[node] = self.literal(twin)
        elif twin < 2:
            self._rare.add(node)
        self._merging += self.spent() - before


def _biased(rng: random.Random) -> int:
    """Fair bits, then mostly 0s, then mostly 1s, which sends carries further."""
    fair, few, many = rng.getrandbits(_LANES), -1, 0
    for _ in range(4):
        few, many = few & rng.getrandbits(_LANES), many | rng.getrandbits(_LANES)
    return fair | few << _LANES | many << 2 * _LANES

"""A machine that works out what following a circuit has found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, count

import numpy as np

from concordant_core._base.tables import Interned
from concordant_core._circuit.classical.logic import Literal
from concordant_core._circuit.readings import Digit
from concordant_core._labels.machine import ONE, SIGN, UNREAD, Guard, Machine, Moment
from concordant_core._networks.phase_counter import PhaseCounter
from concordant_core._numbers.angles import HALF_TURN, Angle
from concordant_core._verifying.machines.follower import Followed
from concordant_core._verifying.machines.templates import Template

# A row that is always 0, so that releasing it only tosses a coin. Two spare rows follow, and then the inputs.
_EMPTY, _FIRST_INPUT = UNREAD + 1, UNREAD + 4


class FromNetwork:
    """The machine ends with these `digits` and the `turns` of the phase. `coins` has the node of each coin in order.

    A node has a row only from when it is worked out to when it is last read.
    """

    def __init__(self, followed: Followed, digits: Iterable[Digit], turns: dict[int, Angle], denominator: int) -> None:
        self._network, codes = followed.network, {"start": followed.starts, "end": followed.ends, "bit": followed.bits}
        ends = [bit for code in followed.ends for bit in code if self._network.tossed[bit >> 1]]
        wanted = {digit: codes[digit.kind][digit.number] for digit in digits}
        outputs = dict.fromkeys(chain(ends, followed.peeks, *wanted.values()))
        self._angles = Interned[Angle]()
        self._template, self._guards = Template(_EMPTY + 1, self._angles), Interned[Guard](())
        self._guard_of: dict[int, int] = {}
        self._fresh, self._free = count(_FIRST_INPUT + len(followed.inputs)), list[int]()
        self._rows = {literal >> 1: row for row, literal in enumerate(followed.inputs, _FIRST_INPUT)}
        self.coins: list[int] = []
        self._work_out([*outputs, *(2 * node for node in turns)], turns, outputs)
        rows = {literal: self._copy(literal) for literal in outputs}
        self._outputs = {digit: [rows[bit] for bit in code] for digit, code in wanted.items()}
        self.varying: Sequence[int] = [rows[bit] for bit in ends]
        self.peeked: Sequence[int] = [rows[bit] for bit in followed.peeks]
        self.counter = PhaseCounter.of(self._angles.items, len(turns), denominator)
        self.machine = self._machine(range(_FIRST_INPUT, _FIRST_INPUT + len(followed.inputs)))

    def holders(self, digit: Digit, start: Moment, end: Moment) -> list[int]:
        """The digits of a question that hold a digit of the circuit, in the run with these moments."""
        return [end * self.machine.rows + row for row in self._outputs[digit]]

    def _work_out(self, needed: Sequence[Literal], turns: dict[int, Angle], kept: Iterable[Literal]) -> None:
        network, template, rows = self._network, self._template, self._rows
        nodes = network.under(needed)
        operands = (literal for node in nodes if node not in network.ranks for literal in network.nodes[node][1:])
        uses = Counter(literal >> 1 for literal in chain(operands, kept))
        for node in nodes:
            operator, left, right = network.nodes[node]
            if node not in rows:
                rows[node] = row = self._free.pop() if self._free else next(self._fresh)
                if operator == "is":
                    template.release(_EMPTY, row)
                    self.coins.append(node)
                else:
                    tests = tuple((rows[literal >> 1], ~literal & 1) for literal in (left, right))
                    for controls in zip(tests) if operator == "xor" else [tests]:
                        template.flip(row, controls)
            if node in turns:
                self._turn(node, turns[node])
            parts = () if operator == "is" else (left >> 1, right >> 1)
            uses.subtract(parts)
            for done in (each for each in (node, *parts) if not uses[each]):
                template.clear(rows[done])
                self._free.append(rows[done])

    def _turn(self, node: int, angle: Angle) -> None:
        """A sign with coins in it stands under a guard, so that a proof takes each coin's share by itself."""
        test = ((self._rows[node], 1),)
        if angle == HALF_TURN and self._network.tossed[node]:
            self._guard_of[len(self._template.code)] = self._guards(test)
            self._template.add(SIGN)
        else:
            self._template.turn(angle, test)

    def _copy(self, literal: Literal) -> int:
        row = next(self._fresh)
        if literal >> 1:
            self._template.add(row, self._rows[literal >> 1])
        if literal & 1:
            self._template.add(row)
        return row

    def _machine(self, inputs: Sequence[int]) -> Machine:
        code = np.zeros((len(self._template.code), 5), np.intc)
        code[:, :4] = np.array(self._template.code, np.intc).reshape(-1, 4)
        code[list(self._guard_of), 4] = list(self._guard_of.values())
        counter = range(first := next(self._fresh), first + self.counter.width)
        amounts = list(map(self.counter.amount, self._angles.items))
        return Machine(counter.stop, code, inputs, [ONE], self._guards.items, amounts, counter, self.counter.modulus)

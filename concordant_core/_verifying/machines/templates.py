"""One operation of a circuit as instructions of a machine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from concordant_core._base.tables import Interned
from concordant_core._circuit.classical.logic import Literal, Logic
from concordant_core._circuit.operations import Assignment, Condition
from concordant_core._labels.computing import wide_nodes
from concordant_core._labels.machine import AND, ONE, RELEASE, SIGN, TURN, XOR, Guard
from concordant_core._labels.steps import table_flips
from concordant_core._numbers.angles import HALF_TURN, Angle, angle_sum
from concordant_core._verifying.monomials import Monomial


class Template:
    """Instructions without their guard. A row that is negative stands for an operand: `~k` for the k-th.

    Spare rows start at `first_spare`, and are 0 before and after. `TURN` gives its angle by a number from `angles`.
    The first `unguarded` instructions work out the guard, and so do not stand under it.
    """

    def __init__(self, first_spare: int, angles: Interned[Angle]) -> None:
        self.code: list[tuple[int, int, int, int]] = []
        self.rows = self._next_spare = first_spare
        self.unguarded = 0
        self._angles = angles

    def add(self, target: int, first: int = ONE, second: int = ONE) -> None:
        """Add the product of two rows to the target."""
        self.code.append((XOR, target, first, ONE) if second == ONE else (AND, target, first, second))

    def clear(self, row: int) -> None:
        self.add(row, row)

    def copy(self, target: int, source: int) -> None:
        self.clear(target)
        self.add(target, source)

    def release(self, qubit: int, result: int) -> None:
        self.code.append((RELEASE, qubit, result, ONE))

    def flip(self, target: int, controls: Guard) -> None:
        """Flip the target where the controls have their values."""
        with self._spares():
            rows = [row if value else self._negation(row) for row, value in controls]
            if len(rows) > 2:
                chain = rows[0]
                for row in rows[1:-1]:
                    self.add(longer := self._spare(), chain, row)
                    chain = longer
                rows = [chain, rows[-1]]
            self.add(target, *rows)

    def turn(self, angle: Angle, controls: Guard) -> None:
        if angle == HALF_TURN:
            self.flip(SIGN, controls)
        elif angle != Angle():
            with self._spares():
                row = ONE if not controls else controls[0][0]
                if len(controls) > 1 or not all(value for _, value in controls):
                    self.flip(row := self._spare(), controls)
                self.code.append((TURN, self._angles(angle), row, ONE))

    def test(self, flag: int, conditions: Sequence[Condition], first_bit: int) -> None:
        """Begin by setting a row to whether all the conditions hold."""
        self.clear(flag)
        with self._spares():
            tests = []
            for bits, values, negated in conditions:
                self.flip(row := self._spare(), tuple(zip((first_bit + bit for bit in bits), values, strict=True)))
                tests.append((row, int(not negated)))
            self.flip(flag, tuple(tests))
        self.unguarded = len(self.code)

    def gate(self, gate: Monomial, operands: Sequence[int]) -> None:
        controls = tuple((operands[place], value) for place, value in zip(gate.controls, gate.values, strict=True))
        targets = [operands[place] for place in gate.targets]
        for label, angle in enumerate(_by_products(gate.angles)):
            ones = ((row, 1) for place, row in enumerate(reversed(targets)) if label >> place & 1)
            self.turn(angle, (*controls, *ones))
        flips = [(targets[t], tuple(zip((targets[k] for k in inner), values, strict=True)))
                 for t, inner, values in table_flips((2,) * len(targets), gate.images)]  # fmt: skip
        # Flips that are undone at the end need no controls, as in a controlled swap.
        outer = 0
        while 2 * outer + 2 < len(flips) and flips[outer] == flips[-1 - outer]:
            outer += 1
        for place, (target, inner) in enumerate(flips):
            self.flip(target, (*controls, *inner) if outer <= place < len(flips) - outer else inner)

    def oracle(self, formula: Logic, first_qubit: int) -> None:
        with self._spares():
            self.flip(SIGN, tuple(self._outputs(formula, first_qubit)))

    def assignment(self, assignment: Assignment, first_bit: int) -> None:
        nodes, outputs = assignment.logic
        targets = [first_bit + bit for bit in assignment.bits]
        if not nodes or (outputs == (3,) and nodes == (("is", *assignment.bits, 1),)):
            for target, output in zip(targets, outputs, strict=True):
                if not nodes:
                    self.clear(target)
                if output & 1:
                    self.add(target)
            return
        with self._spares():
            tests = self._outputs(assignment.logic, first_bit)
            # An output that is just one of the targets must be read before that is written.
            written = set(targets)
            for place, (row, value) in enumerate(tests):
                if row in written:
                    self.add(copy := self._spare(), row)
                    tests[place] = copy, value
            for target, test in zip(targets, tests, strict=True):
                self.clear(target)
                self.flip(target, (test,))

    def _outputs(self, logic: Logic, first_row: int) -> list[tuple[int, int]]:
        """For each output, a row and the value that it has where the output is 1. Gates get spare rows."""
        # Node 0 is the constant 0, which is where the row `ONE` has the value 0.
        tests = {0: (ONE, 0)}

        def test(literal: Literal) -> tuple[int, int]:
            row, value = tests[literal >> 1]
            return row, value ^ literal & 1

        for node, (operator, operands) in wide_nodes(logic).items():
            if operator == "is":
                tests[node] = first_row + operands[0], operands[1]
                continue
            parts, tests[node] = tuple(map(test, operands)), (row := self._spare(), 1)
            for controls in zip(parts) if operator == "xor" else [parts]:
                self.flip(row, controls)
        return list(map(test, logic.outputs))

    def _negation(self, row: int) -> int:
        self.add(spare := self._spare(), row)
        self.add(spare)
        return spare

    def _spare(self) -> int:
        self._next_spare += 1
        self.rows = max(self.rows, self._next_spare)
        return self._next_spare - 1

    @contextmanager
    def _spares(self) -> Iterator[None]:
        first = self._next_spare
        yield
        for row in range(first, self._next_spare):
            self.clear(row)
        self._next_spare = first


def _by_products(angles: Sequence[Angle]) -> list[Angle]:
    """The angle at each label is the sum of these, over the labels whose 1s are among its own."""
    terms = list(angles)
    for bit in (1 << place for place in range(len(angles).bit_length() - 1)):
        for label in range(len(terms)):
            if label & bit:
                terms[label] = angle_sum(terms[label], terms[label ^ bit], -1)
    return terms

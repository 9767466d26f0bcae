"""A final state that is known only as a history and a tail."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod

from concordant_core._base.errors import LongNumberError
from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.quantum.channels import Term
from concordant_core._circuit.quantum.observables import Operators
from concordant_core._circuit.quantum.states import QUBIT_BASES, Distribution, certain
from concordant_core._labels.computing import computed, flip
from concordant_core._labels.draws import Output
from concordant_core._labels.history import History
from concordant_core._numbers.exact import times_i
from concordant_core._numbers.fixed_point.rounding import scaled
from concordant_core._numbers.sums.phases import ONE
from concordant_core._numbers.vectors import Basis, Vector, sparse_columns
from concordant_core._program.state import FinalState, Tap
from concordant_core._program.subsystems import Subsystem
from concordant_core._program.tails import Course, Instruction, PostponedChannel, Readoff, course_of, sites_of
from concordant_core._states.ensembles import Ensemble

_NOT_MULTIPLIED = "the end of the circuit is followed only to proved digits"


class TailState(FinalState):
    """The `subsystems` and `taps` name the wires as they are after the `tail`. The qudits it `holds` are in none."""

    def __init__(
        self,
        history: History,
        tail: Sequence[Instruction],
        subsystems: list[Subsystem],
        taps: Sequence[Tap],
        names: list[str],
        groups: list[int],
    ) -> None:
        super().__init__(history, subsystems, [], taps, names, groups)
        self.tail, self.holds = tail, held_after(tail)
        self.qudits = range(len(self.qudits) + len(self.holds))

    def subsystem(self, qudit: int) -> Subsystem:
        raise LongNumberError(_NOT_MULTIPLIED)

    def read(self, positions: Sequence[int]) -> list[Output]:
        """Not even a wire can be read from the history, since the tail may change it."""
        raise LongNumberError(_NOT_MULTIPLIED)

    def qudit_dims(self) -> list[int]:
        dims = self.holds | {q: d for f in self.subsystems for q, d in zip(f.qudits, f.ensemble.dims, strict=True)}
        return [dims[qudit] for qudit in self.qudits]

    @cached_property
    def _used(self) -> set[int]:
        return {wire for step in self.history.steps for wire in step.targets + step.controls}

    def course(self, positions: Sequence[int], tests: Sequence[Logic] = ()) -> Course:
        """Its wanted wires hold these digits of the outcome, and then whether each test of the outcome holds."""
        ending = Ending([*self.tail, *self.subsystems], self.history.inputs)
        read = [*positions, *(position for test in tests for position in test.digits())]
        wires = {tap: self._wire(tap, ending) for tap in dict.fromkeys(self.taps[position] for position in read)}
        wanted = [wires[self.taps[position]] for position in positions]
        wanted += [ending.test(test, {k: wires[self.taps[k]] for k in test.digits()}) for test in tests]
        return course_of(ending.instructions, wanted, ending.inputs, self._used)

    def observing(self, operators: Operators) -> tuple[Course, int]:
        """A course that wants one bit, and a number by which the bit's bias towards 0 is the operators' mean."""
        ending = Ending([*self.tail, *self.subsystems], self.history.inputs)
        wire, factor = ending.observe(operators)
        return course_of(ending.instructions, [wire], ending.inputs, self._used), factor

    def _wire(self, tap: Tap, ending: Ending) -> int:
        if isinstance(tap, int):
            return tap
        qudit, basis = tap
        if qudit not in self.holds:
            _, wires, ensemble = super().subsystem(qudit)
            labels = [label for label, *_ in ensemble.labels] if len(wires) == 1 else []
            if labels and ending.dims(wires[0]) == len(basis) and ensemble == Ensemble.of_basis(basis, labels):
                return wires[0]
        return ending.read_off(qudit, basis)


def held_after(instructions: Sequence[Instruction]) -> dict[int, int]:
    """The dimension of each qudit that has entered and not left."""
    held: dict[int, int] = {}
    for instruction in instructions:
        if isinstance(instruction, Subsystem):
            held.update(zip(instruction.qudits, instruction.ensemble.dims, strict=True))
        elif isinstance(instruction, Readoff):
            del held[instruction.site]
    return held


class Ending:
    """Instructions that are extended to ask something, on new wires."""

    def __init__(self, instructions: Sequence[Instruction], inputs: Sequence[Distribution]) -> None:
        self.instructions, self.inputs = list(instructions), list(inputs)

    def dims(self, wire: int) -> int:
        return len(self.inputs[wire])

    def read_off(self, site: int, basis: Basis) -> int:
        self.instructions.append(Readoff(site, basis, wire := self._wire(len(basis))))
        return wire

    def test(self, test: Logic, wires: Mapping[int, int]) -> int:
        steps, (holds,) = computed(test, History(self.inputs), wires.__getitem__, self._wire)
        if isinstance(holds, bool):
            return self._wire(2, holds)
        self.instructions += [*steps, flip(wire := self._wire(), holds)]
        return wire

    def observe(self, operators: Operators) -> tuple[int, int]:
        """A Hadamard test, with each operator scaled down until it lengthens no vector."""
        probe, plus = 1 + max((s for each in self.instructions for s in sites_of(each)), default=0), QUBIT_BASES["x"]
        self.instructions.append(Subsystem((probe,), (), Ensemble((2,), ((),), (((0, ONE), (1, ONE)),))))
        for site, rows in operators.items():
            columns, size, share = sparse_columns(rows), len(rows), Fraction(1, norm_bound(rows))
            idle = [((k, ONE),) for k in range(size)]
            active = [tuple((size + r, x * share) for r, x in column) for column in columns]
            self.instructions.append(PostponedChannel((Term(Fraction(1), (*idle, *active)),), (probe, site), ()))
        return self.read_off(probe, plus), prod(map(norm_bound, operators.values()))

    def _wire(self, dimension: int = 2, label: int = 0) -> int:
        self.inputs.append(certain(dimension, label))
        return len(self.inputs) - 1


def norm_bound(rows: Sequence[Vector]) -> int:
    """A Hermitian matrix lengthens no vector by more than its largest sum of sizes in a column."""
    columns = sparse_columns(rows)
    if all(len(column) == 1 and column[0][1] * column[0][1].conjugate() == 1 for column in columns):
        return 1
    return max(sum(abs(scaled(x, 0)) + abs(scaled(times_i(x), 0)) + 2 for _, x in column) for column in columns) or 1

"""The exact distribution of a tail's outcomes, for as long as its branches are few and their numbers short."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import compress
from typing import TypeAlias

from concordant_core._circuit.quantum.gates import Sparse
from concordant_core._labels.digits import Labels, all_labels, join
from concordant_core._labels.steps import Step
from concordant_core._numbers.effort import spend
from concordant_core._numbers.exact import Exact, Real, phases_of, simplest
from concordant_core._numbers.sums.phases import ONE, ZERO, as_exact
from concordant_core._numbers.vectors import inner, total
from concordant_core._program.frames import Frame, PostponedGate
from concordant_core._program.tails import Course, Draw, Instruction, PostponedChannel, Readoff
from concordant_core._states.columns import normalised

# The labels of the wires in use, and a state. With the weight w, it stands for w times the state's projector.
Branch: TypeAlias = tuple[tuple[tuple[int, int], ...], Sparse]
_Outcome: TypeAlias = tuple[dict[int, int], Sparse, Real]
# What a branch costs at each instruction, and each phase of its state, in products of phases.
_BRANCH, _ENTRY = 16, 4


def exact_law(course: Course, start: Mapping[Labels, Real], fixed: Mapping[int, int]) -> dict[Labels, Real]:
    """The law of the wanted wires that are not `fixed`, where the others end on their labels."""
    walk, wanted = _Walk(course), [wire for wire in course.wanted if wire not in fixed]
    branches: dict[Branch, Real] = {
        (tuple(zip(course.given, x, strict=True)), ((0, ONE),)): p for x, p in start.items()
    }
    every = zip(course.instructions, course.spent(course.wanted), course.settled(), strict=True)
    for instruction, spent, settled in every:
        after: dict[Branch, Real] = {}
        walk.prepare(instruction)
        for (labels, column), weight in branches.items():
            for wires, state, factor in walk.carry_out(instruction, dict(labels), column):
                if state and all(wires[wire] == fixed[wire] for wire in settled if wire in fixed):
                    line = state if state is column else normalised(state)
                    share = weight * factor * (1 if line is state else _square(state[0][1]))
                    key = tuple(item for item in wires.items() if item[0] not in spent), line
                    after[key] = simplest(after.get(key, 0) + share)
                    spend(_BRANCH + len(labels) + len(line) // 4)
        branches = after
    law: dict[Labels, Real] = {}
    for (labels, ((_, amplitude),)), weight in branches.items():
        wires = dict(labels)
        if all(wires[wire] == label for wire, label in fixed.items()):
            outcome = tuple([wires[wire] for wire in wanted])
            law[outcome] = simplest(law.get(outcome, 0) + weight * _square(amplitude))
    return law


def _square(value: Exact) -> Real:
    return simplest(value * value.conjugate())


class _Walk:
    """A qudit's digit has a place in the index of a state for as long as it is there."""

    def __init__(self, course: Course) -> None:
        self._wire_dims, self._size = course.dims, 1
        self._places: dict[int, tuple[int, int]] = {}

    def prepare(self, instruction: Instruction) -> None:
        if isinstance(instruction, Frame):
            for site, dimension in zip(instruction.qudits, instruction.ensemble.dims, strict=True):
                self._places[site] = self._size, dimension
                self._size *= dimension

    def carry_out(self, instruction: Instruction, wires: dict[int, int], column: Sparse) -> Iterator[_Outcome]:
        one = Fraction(1)
        if isinstance(instruction, Step):
            yield self._step(instruction, wires), column, one
        elif isinstance(instruction, Draw):
            yield from ((wires | {instruction.wire: k}, column, p) for k, p in enumerate(instruction.distribution) if p)
        elif isinstance(instruction, Frame):
            ensemble, labels = instruction.ensemble, tuple([wires[wire] for wire in instruction.wires])
            if labels in ensemble.labels:
                state = ensemble.columns[ensemble.labels.index(labels)]
                length = total(as_exact(_square(x)) for _, x in state)
                yield wires, self._apply([state], instruction.qudits, column), simplest(1 / length)
        elif isinstance(instruction, Readoff):
            site, basis, wire = instruction
            for label, vector in enumerate(basis):
                rest = self._apply([((0, x.conjugate()),) if x else () for x in vector], [site], column)
                yield wires if wire is None else wires | {wire: label}, rest, simplest(1 / inner(vector, vector))
        elif any(wires[wire] != label for wire, label in instruction.guards):
            yield wires, column, one
        elif isinstance(instruction, PostponedChannel):
            yield from ((wires, self._apply(k, instruction.sites, column), w) for w, k in instruction.terms)
        else:
            yield wires, *self._gate(instruction, column)

    def _step(self, step: Step, wires: dict[int, int]) -> dict[int, int]:
        if all(wires[wire] == label for wire, label in zip(step.controls, step.values, strict=True)):
            dims = tuple([self._wire_dims[wire] for wire in step.targets])
            after = all_labels(dims)[step.table[join((wires[wire] for wire in step.targets), dims)]]
            wires.update(zip(step.targets, after, strict=True))
        return wires

    def _gate(self, postponed: PostponedGate, column: Sparse) -> tuple[Sparse, Real]:
        gate, count = postponed.gate, len(postponed.gate.control_values)
        controls = [
            (*self._places[site], value) for site, value in zip(postponed.sites, gate.control_values, strict=False)
        ]
        met = [
            all(index // stride % dimension == value for stride, dimension, value in controls) for index, _ in column
        ]
        active = self._apply(gate.columns, postponed.sites[count:], tuple(compress(column, met)))
        scale = ONE if all(met) else gate.scale()
        idle = [(index, x * scale) for (index, x), acts in zip(column, met, strict=True) if not acts]
        spend(_ENTRY * len(column))
        return tuple(sorted([*active, *idle], key=lambda entry: entry[0])), simplest(1 / gate.norm)

    def _apply(self, matrix: Sequence[Sparse], sites: Sequence[int], column: Sparse) -> Sparse:
        places = [self._places[site] for site in sites]
        dims = tuple([dimension for _, dimension in places])
        shares = [sum(digit * stride for digit, (stride, _) in zip(x, places, strict=True)) for x in all_labels(dims)]
        result: dict[int, Exact] = {}
        spend(_ENTRY * sum(len(phases_of(x)) for _, x in column))
        for index, amplitude in column:
            inside = join((index // stride % dimension for stride, dimension in places), dims)
            for row, entry in matrix[inside]:
                key = index - shares[inside] + shares[row]
                result[key] = result.get(key, ZERO) + entry * amplitude
        return tuple((key, result[key]) for key in sorted(result) if result[key])

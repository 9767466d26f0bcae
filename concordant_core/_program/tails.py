"""A tail: the operations at the end of a circuit that are postponed whole, measurements and channels among them.

It starts where the history ends, on the history's wires. A qudit enters it in a `Subsystem`, and leaves with a
`Readoff`. In between, gates and channels act where the wires meet their guards, and `Step`s go on changing the labels.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import prod
from typing import NamedTuple, TypeAlias

from concordant_core._circuit.quantum.channels import Term
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._labels.steps import Step
from concordant_core._numbers.vectors import Basis, standard_basis
from concordant_core._program.subsystems import PostponedGate, Subsystem


class PostponedChannel(NamedTuple):
    terms: tuple[Term, ...]
    sites: tuple[int, ...]
    guards: tuple[tuple[int, int], ...]


class Readoff(NamedTuple):
    """A qudit is measured and leaves. The result is the first label of `wire`, or is dropped if there is none."""

    site: int
    basis: Basis
    wire: int | None


class Draw(NamedTuple):
    """A wire that nothing has used yet gets its label."""

    wire: int
    distribution: Distribution


Instruction: TypeAlias = Step | Subsystem | PostponedGate | PostponedChannel | Readoff | Draw


def sites_of(instruction: Instruction) -> tuple[int, ...]:
    if isinstance(instruction, Step | Draw):
        return ()
    if isinstance(instruction, Readoff):
        return (instruction.site,)
    return instruction.qudits if isinstance(instruction, Subsystem) else instruction.sites


def wires_written(instruction: Instruction) -> tuple[int, ...]:
    if isinstance(instruction, Readoff | Draw):
        return () if instruction.wire is None else (instruction.wire,)
    return instruction.targets if isinstance(instruction, Step) else ()


def wires_read(instruction: Instruction) -> tuple[int, ...]:
    if isinstance(instruction, Readoff | Draw):
        return ()
    if isinstance(instruction, Step):
        return instruction.targets + instruction.controls
    return instruction.wires if isinstance(instruction, Subsystem) else tuple(wire for wire, _ in instruction.guards)


def branches_of(instruction: Instruction) -> int:
    """At most how many pure states the instruction makes of one."""
    if isinstance(instruction, Draw):
        return sum(map(bool, instruction.distribution))
    if isinstance(instruction, Readoff):
        return len(instruction.basis)
    return len(instruction.terms) if isinstance(instruction, PostponedChannel) else 1


def with_steps_delayed(instructions: Sequence[Instruction]) -> list[Instruction]:
    """Each step waits until an instruction on qudits needs one of its wires, itself or through later steps."""
    due, turns = dict[int, int](), [0] * len(instructions)
    for k, instruction in reversed(list(enumerate(instructions))):
        wires = wires_read(instruction) + wires_written(instruction)
        turns[k] = min(due.get(wire, len(turns)) for wire in wires) if isinstance(instruction, Step) else k
        due.update(dict.fromkeys(wires, turns[k]))
    return [instructions[k] for k in sorted(range(len(turns)), key=turns.__getitem__)]


@dataclass(frozen=True, eq=False)
class Course:
    """The instructions that the `wanted` wires depend on. The history supplies the `given` wires.

    Every qudit that enters also leaves. `dims` has the dimension of each wire.
    """

    instructions: Sequence[Instruction]
    given: tuple[int, ...]
    wanted: tuple[int, ...]
    dims: Sequence[int]

    def dimensions(self) -> list[int]:
        """The dimension of all the qudits that are there during each instruction."""
        found, size = [], 1
        for instruction in self.instructions:
            size *= prod(instruction.ensemble.dims) if isinstance(instruction, Subsystem) else 1
            found.append(size)
            size //= len(instruction.basis) if isinstance(instruction, Readoff) else 1
        return found

    def with_coins_last(self) -> Course:
        """The classical work that no qudit waits for is done at the end."""
        needed: set[int] = set()
        parts: tuple[list[Instruction], list[Instruction]] = [], []
        for instruction in reversed(self.instructions):
            wires = wires_read(instruction) + wires_written(instruction)
            # A step that reads a wire must stay before one that changes it, so any shared wire holds it back.
            early = bool(sites_of(instruction)) or not needed.isdisjoint(wires)
            needed.update(wires if early else ())
            parts[early].append(instruction)
        return replace(self, instructions=[*parts[True][::-1], *parts[False][::-1]])

    def amplitudes(self) -> int:
        """The most in any mixture: its dimension times its pure states, which need be no more than that dimension."""
        course, unread, states, most = self.with_coins_last(), set(self.given), 1, 1
        for instruction, dimension in zip(course.instructions, course.dimensions(), strict=True):
            fresh = unread.intersection(wires_read(instruction))
            unread -= fresh
            if isinstance(instruction, Readoff):
                states = 1 if dimension == len(instruction.basis) else states
            else:
                states = min(states * branches_of(instruction) * prod(self.dims[wire] for wire in fresh), 2**64)
            most = max(most, dimension * min(states, dimension))
        return most

    def most_qudits(self) -> int:
        changes = (
            len(each.qudits) if isinstance(each, Subsystem) else -isinstance(each, Readoff)
            for each in self.instructions
        )
        return max(accumulate(changes), default=0)

    def most_wires(self) -> int:
        """The most that have been given a label and are still needed."""
        live, most = set(self.given), 0
        for instruction, spent in zip(self.instructions, self.spent(), strict=True):
            live.update(wires_written(instruction))
            most = max(most, len(live))
            live.difference_update(spent)
        return most

    def last_quantum(self) -> int:
        """The number of the last instruction on qudits."""
        return max((k for k, instruction in enumerate(self.instructions) if sites_of(instruction)), default=-1)

    def spent(self, fixed: Collection[int] = ()) -> list[list[int]]:
        """For each instruction, the wires that no later one uses. The wanted wires stay, unless they are `fixed`."""
        last = {wire: k for k, each in enumerate(self.instructions) for wire in wires_read(each) + wires_written(each)}
        found: list[list[int]] = [[] for _ in self.instructions]
        for wire in last.keys() - set(self.wanted).difference(fixed):
            found[last[wire]].append(wire)
        return found

    def settled(self) -> list[list[int]]:
        """For each instruction, the wanted wires that have their last label from it."""
        last = {wire: k for k, each in enumerate(self.instructions) for wire in wires_written(each)}
        found: list[list[int]] = [[] for _ in self.instructions]
        for wire in last.keys() & set(self.wanted):
            found[last[wire]].append(wire)
        return found


def course_of(
    instructions: Sequence[Instruction], wanted: Sequence[int], inputs: Sequence[Distribution], used: Collection[int]
) -> Course:
    """`inputs` are the wires' distributions at the start. The `used` wires have taken part in the history's steps."""
    drawn: list[Instruction] = []
    given: list[int] = []
    known: set[int] = set()

    def supply(wires: Iterable[int]) -> None:
        for wire in wires:
            if wire not in known:
                known.add(wire)
                given.append(wire) if wire in used else drawn.append(Draw(wire, inputs[wire]))

    for instruction in _part_by_part(_needed(instructions, wanted)):
        supply(wires_read(instruction))
        known.update(wires_written(instruction))
        drawn.append(instruction)
    supply(wanted)
    return Course(drawn, tuple(given), tuple(wanted), list(map(len, inputs)))


def _needed(instructions: Sequence[Instruction], wanted: Iterable[int]) -> list[Instruction]:
    """The light cone of these wires. A qudit leaves as soon as nothing more acts on it, so the states stay small."""
    dims = {
        site: dimension
        for subsystem in instructions
        if isinstance(subsystem, Subsystem)
        for site, dimension in zip(subsystem.qudits, subsystem.ensemble.dims, strict=True)
    }
    wires, acted_on = set(wanted), set[int]()
    leaving: dict[int, Readoff] = {}
    found: list[Instruction] = []
    for instruction in reversed(instructions):
        sites = sites_of(instruction)
        if isinstance(instruction, Readoff):
            if instruction.wire in wires:
                leaving[instruction.site] = instruction
        elif any(site in acted_on or site in leaving for site in sites) or wires.intersection(
            wires_written(instruction)
        ):
            last = (site for site in reversed(sites) if site not in acted_on)
            found += [leaving.pop(site, Readoff(site, standard_basis(dims[site]), None)) for site in last]
            found.append(instruction)
            wires.update(wires_read(instruction))
            acted_on = acted_on - set(sites) if isinstance(instruction, Subsystem) else acted_on | set(sites)
    return found[::-1]


def _part_by_part(instructions: Sequence[Instruction]) -> list[Instruction]:
    """Parts that share no qudit and no changing wire come one after another, so their dimensions do not multiply."""
    changing = {wire for instruction in instructions for wire in wires_written(instruction)}
    leader, last = list(range(len(instructions))), dict[int, int]()

    def first(k: int) -> int:
        while leader[k] != k:
            leader[k] = leader[leader[k]]
            k = leader[k]
        return k

    for k, instruction in enumerate(instructions):
        wires = changing.intersection(wires_read(instruction) + wires_written(instruction))
        for resource in (*sites_of(instruction), *(~wire for wire in wires)):
            earlier, later = sorted((first(last.get(resource, k)), first(k)))
            leader[later], last[resource] = earlier, k
    return [instructions[k] for k in sorted(range(len(instructions)), key=first)]

"""A converted bloq: steps on wires of its own, and what becomes of each wire.

A wire is a qubit or a classical bit. A list of a bloq's wires follows its signature, each register row by row and
each number from its highest bit, as in Qualtran.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from concordant_core.interfaces.converters import active_limits
from concordant_core.interfaces.readers import Gate


class Measure(NamedTuple):
    """Measures a qubit into a bit, the two wires of its step, and leaves the qubit as 0."""

    basis: Literal["x", "z"]


class Uncompute(NamedTuple):
    """Measures the last qubit in X and leaves it as 0. If the result is 1, the others get the `correction`."""

    correction: Gate


class Step(NamedTuple):
    """`when` has bits with the values that they must have. A `"parity"` sets its last bit from the others."""

    action: Gate | Measure | Uncompute | Literal["reset", "parity"] | Block
    wires: Sequence[int]
    when: tuple[tuple[int, int], ...] = ()

    @property
    def size(self) -> int:
        """The number of operations that it stands for."""
        if isinstance(self.action, Block):
            return self.action.size
        return 3 if isinstance(self.action, Uncompute) else 2 if isinstance(self.action, Measure) else 1


@dataclass(eq=False)
class Block:
    """The first wires are the `inputs`. Each other starts among the `zeros`, the `borrowed` qubits or the new `bits`.

    Each qubit ends in just one of four lists. Beside the `outputs`, the `cleared` ones are 0 whatever the input, as
    after a reset, and so can be used again. The `freed` ones ought to be 0, and those `given_back` ought to be as they
    were borrowed. No later step touches those two kinds, so their values at the very end are the ones to check.
    """

    name: str
    inputs: int
    steps: list[Step] = field(default_factory=list)
    size: int = 0
    zeros: list[int] = field(default_factory=list)
    borrowed: list[int] = field(default_factory=list)
    bits: list[int] = field(default_factory=list)
    outputs: list[int] = field(default_factory=list)
    cleared: list[int] = field(default_factory=list)
    freed: list[int] = field(default_factory=list)
    given_back: list[int] = field(default_factory=list)

    @property
    def width(self) -> int:
        return self.inputs + len(self.zeros) + len(self.borrowed) + len(self.bits)

    def allocate(self) -> int:
        return self.cleared.pop() if self.cleared else self._new(self.zeros)

    def borrow(self) -> int:
        return self._new(self.borrowed)

    def new_bit(self) -> int:
        return self._new(self.bits)

    def add(self, step: Step) -> None:
        if step.size:
            self.steps.append(step)
            self.size += step.size

    def call(self, block: Block, inputs: Sequence[int], when: tuple[tuple[int, int], ...] = ()) -> list[int]:
        """Add another block on these wires, and return those of its outputs."""
        limits = active_limits()
        limits.check("gates", self.size + block.size, "the number of gates")
        limits.check("qudits", max(self.width, block.width), "the number of qubits and bits, with every allocation")
        wires = [*inputs, *[0] * (block.width - block.inputs)]
        for own, new in ((block.zeros, self.allocate), (block.borrowed, self.borrow), (block.bits, self.new_bit)):
            for wire in own:
                wires[wire] = new()
        self.add(Step(block, wires, when))
        # A reset under a condition may not happen.
        (self.freed if when else self.cleared).extend(wires[wire] for wire in block.cleared)
        self.freed += (wires[wire] for wire in block.freed)
        self.given_back += (wires[wire] for wire in block.given_back)
        return [wires[wire] for wire in block.outputs]

    def _new(self, kind: list[int]) -> int:
        kind.append(wire := self.width)
        return wire


def in_place(name: str, width: int, *steps: Step) -> Block:
    """A block whose outputs are its inputs."""
    block = Block(name, width, outputs=list(range(width)))
    for step in steps:
        block.add(step)
    return block


def swaps_for(places: dict[int, int]) -> list[tuple[int, int]]:
    """Swaps that take what each key holds to its place. The places are the keys in some order."""
    swaps, left = [], dict(places)
    while left:
        first, place = left.popitem()
        while place != first:
            swaps.append((first, place))
            place = left.pop(place)
    return swaps

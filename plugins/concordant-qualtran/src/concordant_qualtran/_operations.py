"""The operations that a block stands for, and the bloqs that each one comes from."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from concordant_core import Circuit, Expression
from concordant_core.interfaces.readers import (
    Assignment,
    Condition,
    Gate,
    Measurement,
    Operation,
    Reset,
    make_basis,
    make_state,
    named_gate,
)
from concordant_qualtran._blocks import Block, Measure, Uncompute


class Expansion:
    """Collects `operations` for a circuit. Every uncomputation writes its result to the one bit `scratch`."""

    def __init__(self, circuit: Circuit, scratch: int) -> None:
        self.operations: list[Operation] = []
        self._bit_dims, self._scratch = circuit.bit_dims, scratch
        self._flip, self._reset = named_gate("x"), Reset(make_state(0, 2))
        self._bases = {name: make_basis(name, 2) for name in "xz"}
        self._uncompute = Measurement(self._bases["x"], scratch, demolition=True)

    def add(self, block: Block, places: Sequence[int], outer: tuple[Condition, ...] = ()) -> None:
        """`places` has the qubit or the bit of the circuit for each wire."""
        add = self.operations.append
        for action, own, when in block.steps:
            wires = tuple([places[wire] for wire in own])
            conditions = (*outer, *(_is(places[bit], value) for bit, value in when)) if when else outer
            if isinstance(action, Block):
                self.add(action, wires, conditions)
            elif isinstance(action, Gate):
                add(Operation(action, wires, 0, conditions))
            elif isinstance(action, Uncompute):
                add(Operation(self._uncompute, wires[-1:], 0, conditions))
                add(Operation(self._reset, wires[-1:], 0, conditions))
                add(Operation(action.correction, wires[:-1], 0, (*conditions, _is(self._scratch, 1))))
            elif isinstance(action, Measure):
                self._measure(action.basis, wires[0], wires[1], conditions)
            elif action == "reset":
                add(Operation(self._reset, wires, 0, conditions))
            else:
                terms: list[Expression | int] = [Expression.of_bits([bit]) for bit in wires[:-1]]
                parity = reduce(lambda total, term: Expression.apply("^", total, term), terms or [0])
                add(Operation(Assignment.of(wires[-1:], parity, self._bit_dims), (), 0, conditions))

    def _measure(self, basis: str, qubit: int, bit: int, conditions: tuple[Condition, ...]) -> None:
        """The result in Z is always used, so `verify` never takes it for a harmless reading of the output."""
        self.operations += [
            Operation(Measurement(self._bases[basis], bit, demolition=basis == "x"), (qubit,), 0, conditions),
            Operation(self._reset, (qubit,), 0, conditions)
            if basis == "x"
            else Operation(self._flip, (qubit,), 0, (*conditions, _is(bit, 1))),
        ]


def _is(bit: int, value: int) -> Condition:
    return Condition((bit,), (value,), False)


def bloqs_around(block: Block, index: int) -> list[str]:
    """The names of the bloqs that hold an operation, from the outermost. There are none for an index out of range."""
    if not 0 <= index < block.size:
        return []
    for step in block.steps:
        if index < step.size:
            break
        index -= step.size
    return [block.name, *(bloqs_around(step.action, index) if isinstance(step.action, Block) else ())]

"""Controls and adjoints for which Qualtran has no decomposition."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from concordant_core import InputError
from concordant_core.interfaces.readers import RELABEL, Gate
from concordant_qualtran._blocks import Block, Step, in_place, swaps_for


def control_values(spec: Any) -> tuple[int, ...]:
    """The value that a `CtrlSpec` asks of each of its wires."""
    if spec.is_symbolic():
        raise InputError("its control values are symbolic")
    pairs = zip(spec.qdtypes, spec.cvs, strict=True)
    return tuple(int(bit) for dtype, values in pairs for value in values.ravel() for bit in dtype.to_bits(value))


def controlled(name: str, leaf: Block, values: tuple[int, ...]) -> Block | None:
    """A leaf after controls with these values, if it is only gates."""
    count = len(values)

    def under(gate: Gate, wires: list[int]) -> Step:
        return Step(gate.controlled(values), [*range(count), *(count + wire for wire in wires)])

    return _changed(in_place(name, count + leaf.inputs), leaf, leaf.steps, under)


def inverse(name: str, leaf: Block) -> Block | None:
    """The inverse of a leaf, if it is only gates."""

    def undone(gate: Gate, wires: list[int]) -> Step:
        rows = [[entry.conjugate() for entry in column] for column in zip(*gate.rows(), strict=True)]
        return Step(Gate.from_matrix(rows, gate.dims, name).controlled(gate.control_values), wires)

    return _changed(in_place(name, leaf.inputs), leaf, leaf.steps[::-1], undone)


def _changed(block: Block, leaf: Block, steps: list[Step], change: Callable[[Gate, list[int]], Step]) -> Block | None:
    if leaf.outputs != list(range(leaf.inputs)) or leaf.freed or leaf.given_back or leaf.bits:
        return None
    block.cleared = [block.allocate() for _ in leaf.zeros]
    for action, wires, when in steps:
        if when or not isinstance(action, Gate):
            return None
        block.add(change(action, list(wires)))
    return block


def conditional(name: str, inner: Block, values: tuple[int, ...], classical: list[bool]) -> Block:
    """A block after classical controls with these values. `classical` says which of its inputs are bits."""
    block, when = in_place(name, len(values) + inner.inputs), tuple(enumerate(values))
    inputs = range(len(values), block.inputs)
    outputs = block.call(inner, inputs, when)
    moved = (end != start for end, start, is_bit in zip(outputs, inputs, classical, strict=False) if is_bit)
    if sorted(outputs) != list(inputs) or any(moved):
        raise InputError("under a classical control, a bloq must end on the qubits that it is given, and keep its bits")
    # The wires change places only if the condition holds, so they cannot just be renamed.
    for pair in swaps_for(dict(zip(outputs, inputs, strict=True))):
        block.add(Step(RELABEL, pair, when))
    return block

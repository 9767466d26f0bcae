"""The condition stack, which is resolved while reading: each instruction gets the bits that must be 1.

The stack holds values and not bits. So where a bit is written while it is on the stack, a copy stands for it there.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_backends.readers.kickmix.listing import (
    CODES,
    HAS_BIT,
    HAS_CONDITION,
    HMR,
    NONE,
    POP,
    PRINTS,
    PUSH,
    Instructions,
)
from concordant_core import InputError, Limits

# Codes that no file has. `COPY` sets its operand to its condition, and neither looks at the stack.
COPY, ERASE = 0xFE, 0xFF
_BIT_WRITERS = np.array([bool(code & HAS_BIT) and code & ~HAS_CONDITION not in PRINTS for code in range(256)])


def with_own_conditions_pushed(instructions: Instructions) -> Instructions:
    """`HMR q0 b0 if b0` resets its qubit after it has written the bit, so it too needs the value from before."""
    codes, qubits, operands, conditions, lines = instructions
    places = np.flatnonzero((codes == HMR | HAS_CONDITION) & (operands == conditions))
    if not len(places):
        return instructions
    around, pushed = np.concatenate([places + 1, places]), conditions[places]
    codes, conditions = codes.copy(), conditions.copy()
    codes[places], conditions[places] = CODES["HMR"], NONE
    return Instructions(
        np.insert(codes, around, np.repeat([POP, PUSH], len(places))),
        np.insert(qubits, around, NONE, axis=0),
        np.insert(operands, around, NONE),
        np.insert(conditions, around, np.concatenate([np.full(len(places), NONE), pushed])),
        np.insert(lines, around, np.tile(lines[places], 2)),
    )


class Stacks:
    """The stack at each instruction. `bits[k]` are the bits of stack number k, and `copies` were added to them.

    A push that needs a copy is changed into `COPY`, and its pop into `ERASE`. `left` are the copies never popped.
    """

    def __init__(self, instructions: Instructions, first_copy: int, limits: Limits) -> None:
        codes, _, operands, conditions, lines = instructions
        self._places = np.flatnonzero((codes == PUSH) | (codes == POP))
        self.bits: list[tuple[int, ...]] = [()]
        self.copies = 0
        pushes, places = (codes[self._places] == PUSH).tolist(), self._places.tolist()
        overwritten = _overwritten(instructions, self._places, _ends(pushes, places, len(codes)))
        numbers: dict[tuple[int, int], int] = {}
        stack, after, edits = [(0, NONE)], [0], []
        for place, push, bit, copied in zip(places, pushes, conditions[places].tolist(), overwritten, strict=True):
            if push:
                if len(stack) > limits.nesting:
                    _refuse_depth(limits, len(stack), int(lines[place]))
                if copied:
                    self.copies, bit = max(self.copies, len(stack)), first_copy + len(stack) - 1
                    edits.append((place, COPY, bit))
                below = stack[-1][0]
                if (below, bit) not in numbers:
                    numbers[below, bit] = len(self.bits)
                    self.bits.append((*self.bits[below], bit))
                stack.append((numbers[below, bit], bit if copied else NONE))
            elif len(stack) > 1 and (copy := stack.pop()[1]) != NONE:
                edits.append((place, ERASE, copy))
            after.append(stack[-1][0])
        self.left: Sequence[int] = [copy for _, copy in stack if copy != NONE]
        self._after = np.array(after)
        if edits:
            instructions = instructions._replace(codes=codes.copy())
            where, instructions.codes[where], operands[where] = np.array(edits).T
        self.instructions = instructions

    def at(self, places: NDArray[Any]) -> NDArray[Any]:
        """The number of the stack at each of these instructions."""
        return self._after[np.searchsorted(self._places, places)]


def _refuse_depth(limits: Limits, depth: int, line: int) -> None:
    try:
        limits.check("nesting", depth, "the depth of the condition stack")
    except InputError as error:
        raise error.at("", line) from None


def _ends(pushes: Sequence[bool], places: Sequence[int], size: int) -> list[int]:
    """For each push, the place of its pop. A pop of the empty stack does nothing."""
    ends, waiting = [size] * len(places), []
    for index, push in enumerate(pushes):
        if push:
            waiting.append(index)
        elif waiting:
            ends[waiting.pop()] = places[index]
    return ends


def _overwritten(instructions: Instructions, starts: NDArray[Any], ends: Sequence[int]) -> list[bool]:
    """Whether the condition of each of these instructions is written between its start and its end."""
    if not len(starts):
        return []
    places, span = np.flatnonzero(_BIT_WRITERS[instructions.codes]), len(instructions.codes) + 1
    writes = np.sort(instructions.operands[places].astype(np.int64) * span + places)
    bases = instructions.conditions[starts].astype(np.int64) * span
    found: list[bool] = (np.searchsorted(writes, bases + starts) != np.searchsorted(writes, bases + ends)).tolist()
    return found

"""What some runs of a circuit show, and whether that meets the claims and leaves the wires clean.

Runs lie side by side, one in each *lane* (bit) of Python's integers. Expressions are worked out on whole numbers here,
so nothing is shared with the logic that the provers get.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.errors import quoted
from concordant_core._circuit.classical.expressions import Expression, Operand, bits_in, number_of, parts_in, worked_out
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._verifying.requirements import Requirements

_MACHINE_BITS = 64


class Fault(NamedTuple):
    fails: str
    reason: str
    lane: int


class Runs(NamedTuple):
    """For a digit, `words` gives each bit of its binary code in all `size` runs, the most significant first."""

    size: int
    words: Callable[[Digit], Sequence[int]]

    @staticmethod
    def of(columns: Mapping[Digit, NDArray[Any]], size: int) -> Runs:
        """From each digit's values."""

        def words(digit: Digit) -> list[int]:
            places = reversed(range(max(int(columns[digit].max()).bit_length(), 1)))
            packed = (np.packbits(columns[digit] >> place & 1, bitorder="little") for place in places)
            return [int.from_bytes(each.tobytes(), "little") for each in packed]

        return Runs(size, words)

    def value(self, digit: Digit, lane: int) -> int:
        return sum((word >> lane & 1) << place for place, word in enumerate(reversed(self.words(digit))))

    def values_of(self, expression: Operand, readings: Readings) -> list[int]:
        """An expression's value in each run."""
        found: dict[Operand, list[int]] = {}

        def values(operand: Operand) -> list[int]:
            return found[operand] if isinstance(operand, Expression) else [operand] * self.size

        for part in parts_in(expression):
            if part.operator == "bits":
                found[part] = self._register(bits_in(part), readings)
            else:
                found[part] = worked_out(part.operator, *map(values, part.operands))
        return values(expression)

    def _register(self, positions: Sequence[int], readings: Readings) -> list[int]:
        codes, dims = [self.words(readings.digit(k)) for k in positions], list(map(readings.dimension, positions))
        if set(dims) == {2}:
            return numbers_in([word for (word,) in codes], self.size)
        digits = (numbers_in(code[::-1], self.size) for code in codes)
        return [number_of(each, dims) for each in zip(*digits, strict=True)]


def lanes_of(words: Sequence[int], size: int) -> NDArray[np.uint8]:
    """A row for each word, with a column for each lane."""
    length = (size + 7) // 8
    data = np.frombuffer(b"".join([word.to_bytes(length, "little") for word in words]), np.uint8)
    return np.unpackbits(data.reshape(len(words), length), axis=1, count=size, bitorder="little")


def numbers_in(words: Sequence[int], size: int) -> list[int]:
    """In each lane, the number whose bits these words hold, the first lowest."""
    if len(words) < _MACHINE_BITS:
        numbers: list[int] = ((1 << np.arange(len(words))) @ lanes_of(words, size)).tolist()
        return numbers
    packed = np.packbits(lanes_of(words, size).T, axis=1, bitorder="little")
    data, length = packed.tobytes(), packed.shape[1]
    return [int.from_bytes(data[lane * length : (lane + 1) * length], "little") for lane in range(size)]


def first_lane(word: int) -> int:
    return (word & -word).bit_length() - 1


def wrong_value(wanted: Requirements, runs: Runs) -> Fault | None:
    """The first claim that is false in some run, or else the first wire that is not clean in one."""
    for claim in wanted.claims:
        if 0 in (truths := runs.values_of(claim.value, wanted.readings)):
            return Fault("claim", f"{quoted(claim.text, 200)} is false", truths.index(0))
    for wire in wanted.clean:
        start, end = Digit("start", wire), Digit("end", wire)
        if runs.words(start) != runs.words(end):
            for lane in range(runs.size):
                if (first := runs.value(start, lane)) != (last := runs.value(end, lane)):
                    return Fault("clean", f"{wanted.circuit.names[wire]} starts as {first} and ends as {last}", lane)
    return None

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
from concordant_core._verifying.requirements import Requirements, digits_in

_MACHINE_BITS, _MOST_MENDED = 64, 4096


class Fault(NamedTuple):
    """It shows in one of the `digits`, or at the operation numbered `at`. A wrong angle has neither."""

    fails: str
    reason: str
    lane: int
    digits: Sequence[Digit] = ()
    at: int | None = None

    def is_of_angle(self) -> bool:
        return self.fails == "phase" and not self.digits and self.at is None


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


def assumed_lanes(wanted: Requirements, runs: Runs) -> int:
    """The runs that meet the assumptions."""
    if not wanted.assumptions:
        return (1 << runs.size) - 1
    return sum(truth << lane for lane, truth in enumerate(runs.values_of(wanted.assumed(), wanted.readings)))


def wrong_value(wanted: Requirements, runs: Runs) -> Fault | None:
    """The first claim that is false in a run that counts, or else the first output or clean wire that is wrong."""
    counting = assumed_lanes(wanted, runs)
    lanes = [lane for lane in range(runs.size) if counting >> lane & 1]
    for claim in wanted.claims:
        truths = runs.values_of(claim.value, wanted.readings)
        for lane in (lane for lane in lanes if not truths[lane]):
            digits = _mending(claim.value, wanted.readings, runs, lane)
            return Fault("claim", f"{quoted(claim.text, 200)} is false", lane, digits)
    outputs = [("output", *pair) for pair in wanted.outputs]
    wires = [("clean", Digit("end", wire), Digit("start", wire)) for wire in wanted.clean]
    # Undoing a circuit that leaves an ancilla dirty can spoil outputs that were right.
    for fails, end, other in outputs + wires if wanted.middle is None else wires + outputs:
        for lane in lanes if runs.words(end) != runs.words(other) else ():
            if (last := runs.value(end, lane)) != (usual := runs.value(other, lane)):
                return Fault(fails, _difference(wanted, fails, end, last, other, usual), lane, [end])
    return None


def _difference(wanted: Requirements, fails: str, end: Digit, last: int, other: Digit, usual: int) -> str:
    circuit = wanted.circuit
    name, other_name = (
        (circuit.bit_names if kind == "bit" else circuit.names)[number] for kind, number in (end, other)
    )
    if other.kind != "start":
        return f"{name} ends as {last}, but {other_name} as {usual}"
    after = "after one circuit and then the inverse of the other, " * (fails == "output")
    return f"{after}{name} starts as {usual} and ends as {last}"


def _mending(claim: Operand, readings: Readings, runs: Runs, lane: int) -> list[Digit]:
    """The digits at the end whose lowest bit alone keeps a claim from holding, or else all that it reads there."""
    digits = [digit for digit in dict.fromkeys(digits_in(claim, readings)) if digit.kind != "start"]
    places, full = {digit: place for place, digit in enumerate(digits)}, (1 << len(digits)) - 1

    def words(digit: Digit) -> list[int]:
        *higher, lowest = (full * (word >> lane & 1) for word in runs.words(digit))
        return [*higher, lowest ^ (digit in places) << places.get(digit, 0)]

    truths = Runs(len(digits), words).values_of(claim, readings) if 0 < len(digits) <= _MOST_MENDED else []
    return [digit for digit, truth in zip(digits, truths, strict=False) if truth] or digits

"""A history's steps as one flat array, so that millions of them are no Python objects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from struct import Struct
from typing import NamedTuple, Self

from concordant_core._base.tables import Interned, Table
from concordant_core._labels.steps import NOT, Step

# The columns of a row. The wires are the step's targets and then its controls.
SHAPE, FIRST, SECOND, THIRD = range(4)
packed_step = Struct("4i").pack


class Shape(NamedTuple):
    """A step without its wires. The last `len(values)` of them are controls."""

    table: tuple[int, ...]
    values: tuple[int, ...]


# Every table gives these shapes these numbers.
FLIP, CNOT, TOFFOLI = range(3)


class Steps(Table[Step]):
    """Reads like a list of `Step`s, which are made on demand."""

    columns = 4

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        super().__init__()
        self.shapes = Interned(*(Shape(NOT, (1,) * controls) for controls in (FLIP, CNOT, TOFFOLI)))
        self.extend(steps)

    def append(self, step: Step) -> None:
        self.extend([step])

    def add(self, shape: int, wires: Sequence[int]) -> None:
        """Add a step by the number of its shape."""
        self.rows.extend((shape, *self._operand_columns(wires)))

    def extend(self, steps: Iterable[Step]) -> None:
        numbers: list[int] = []
        for targets, table, controls, values in steps:
            numbers.append(self.shapes(Shape(table, values)))
            numbers += self._operand_columns(targets + controls)
        self.rows.fromlist(numbers)

    def __iadd__(self, steps: Iterable[Step]) -> Self:  # type: ignore[override]
        self.extend(steps)
        return self

    def _item(self, shape: int, first: int, second: int, third: int) -> Step:  # type: ignore[override]
        (table, values), wires = self.shapes.items[shape], self.operands(first, second, third)
        count = len(wires) - len(values)
        return Step(wires[:count], table, wires[count:], values)

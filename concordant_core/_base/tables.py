"""Long lists kept as rows of integers."""

from __future__ import annotations

from abc import abstractmethod
from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, overload

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A row ends with three operands, of which those that it lacks are `NONE`.
NONE = -1
# As the third operand, this says that there are more, and that `wide[first]` has them all.
WIDE = -2
_PADDING = [(NONE,) * (3 - count) for count in range(4)]
Key = TypeVar("Key", bound=Hashable)
Item = TypeVar("Item")


class Interned(Generic[Key]):
    """Gives each distinct item a number, which is its index in `items`."""

    def __init__(self, *first: Key) -> None:
        self.items: list[Key] = list(first)
        self._numbers = {item: number for number, item in enumerate(first)}

    def __call__(self, item: Key) -> int:
        number = self._numbers.get(item)
        if number is None:
            number = self._numbers[item] = len(self.items)
            self.items.append(item)
        return number


class Table(Sequence[Item]):
    """`rows` has `columns` integers for each item. It reads like a list, and makes the items on demand."""

    columns: ClassVar[int]

    def __init__(self) -> None:
        self.rows = array("i")
        self.wide: list[tuple[int, ...]] = []

    @abstractmethod
    def _item(self, *row: int) -> Item: ...

    def operands(self, first: int, second: int, third: int) -> tuple[int, ...]:
        if third == NONE:
            return (first, second) if second != NONE else (first,) if first != NONE else ()
        return self.wide[first] if third == WIDE else (first, second, third)

    def _operand_columns(self, operands: Sequence[int]) -> tuple[int, ...]:
        if len(operands) <= 3:
            return (*operands, *_PADDING[len(operands)])
        self.wide.append(tuple(operands))
        return len(self.wide) - 1, NONE, WIDE

    def column(self, column: int, start: int = 0, stop: int | None = None) -> array[int]:
        size = self.columns
        return self.rows[start * size + column : None if stop is None else stop * size : size]

    def matrix(self) -> NDArray[Any]:
        """The rows with no copy made. The table cannot grow while this array lives."""
        import numpy as np

        return np.frombuffer(self.rows, np.intc).reshape(-1, self.columns)

    def extend_rows(self, rows: NDArray[Any]) -> None:
        """Add rows whose numbers are already this table's."""
        self.rows.frombytes(rows.astype("i", order="C", copy=False).reshape(-1).view("B").data)

    def __len__(self) -> int:
        return len(self.rows) // self.columns

    @overload
    def __getitem__(self, index: int) -> Item: ...

    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...

    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        chosen, size = range(len(self))[index], self.columns
        if isinstance(chosen, int):
            return self._item(*self.rows[chosen * size : (chosen + 1) * size])
        if chosen.step != 1:
            return [self[k] for k in chosen]
        return list(map(self._item, *[iter(self.rows[chosen.start * size : chosen.stop * size])] * size))

    def __iter__(self) -> Iterator[Item]:
        return map(self._item, *[iter(self.rows)] * self.columns)

    def __reversed__(self) -> Iterator[Item]:
        for stop in range(len(self), 0, -256):
            yield from reversed(self[max(stop - 256, 0) : stop])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table | list) and list(self) == list(other)

    def __add__(self, other: Iterable[Item]) -> list[Item]:
        return [*self, *other]

    def __radd__(self, other: Iterable[Item]) -> list[Item]:
        return [*other, *self]

    def __mul__(self, times: int) -> list[Item]:
        return list(self) * times

    def copy(self) -> list[Item]:
        return list(self)

    def __repr__(self) -> str:
        return repr(list(self))

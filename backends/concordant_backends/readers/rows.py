"""The operations that a reader has found, kept as rows of integers until the circuit can take them."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from concordant_core import Circuit
from concordant_core.interfaces.readers import Action, Condition, Operation, Source

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A row is as `Circuit.extend_rows` takes it: action, conditions, line, and three qudits.
COLUMNS, FIRST, NONE, WIDE = 6, 3, -1, -2
# Checking fewer rows than this one by one takes less time than loading NumPy.
_FEW = 10_000


def worth_arrays(size: int, least: int) -> bool:
    """Whether NumPy is quicker on work of this size: from `least` on, or from a tenth of that once it is loaded."""
    return size * (10 if "numpy" in sys.modules else 1) >= least


class Rows:
    """A list of operations that grows at its end, within the limit on gates."""

    def __init__(self, source: Source) -> None:
        self._limits, self._numbers = source.limits, array("i")
        self._actions: dict[Action, int] = {}
        self._conditions: dict[tuple[Condition, ...], int] = {(): 0}
        self._wide: list[tuple[int, ...]] = []

    def __len__(self) -> int:
        return len(self._numbers) // COLUMNS

    def head(self, action: Action, conditions: tuple[Condition, ...]) -> tuple[int, int]:
        """The first two numbers of a row."""
        actions, known = self._actions, self._conditions
        return actions.setdefault(action, len(actions)), known.setdefault(conditions, len(known))

    def add_actions(self, actions: Sequence[Action]) -> list[int]:
        """The first number of a row for each of these actions."""
        known = self._actions
        return [known.setdefault(action, len(known)) for action in actions]

    def conditions(self, conditions: tuple[Condition, ...]) -> int:
        """The second number of a row."""
        return self._conditions.setdefault(conditions, len(self._conditions))

    def tail(self, qudits: Sequence[int]) -> tuple[int, ...]:
        """The last three numbers of a row."""
        if len(qudits) <= 3:
            return (*qudits, NONE, NONE, NONE)[:3]
        self._wide.append(tuple(qudits))
        return len(self._wide) - 1, NONE, WIDE

    def add(self, action: Action, qudits: Sequence[int], line: int, conditions: tuple[Condition, ...] = ()) -> None:
        actions, tested = self._actions, self.conditions(conditions) if conditions else 0
        self._numbers.fromlist([actions.setdefault(action, len(actions)), tested, line, *self.tail(qudits)])
        if len(self._numbers) > COLUMNS * self._limits.gates:
            self.reserve(0)

    def extend(self, operations: Iterable[Operation]) -> None:
        for operation in operations:
            self.add(*operation)

    def add_groups(self, action: Action, arity: int, qudits: Sequence[int], line: int) -> None:
        """Add the action on each group of `arity` qudits, which is 3 at most."""
        self.reserve(count := len(qudits) // arity)
        numbers = array("i", (*self.head(action, ()), line, NONE, NONE, NONE)) * count
        for k in range(arity):
            numbers[FIRST + k :: COLUMNS] = array("i", qudits[k::arity])
        self._numbers += numbers

    def add_bytes(self, rows: memoryview) -> None:
        """Add rows that were made from `head` and `tail`."""
        self._numbers.frombytes(rows)
        self.reserve(0)

    def repeat(self, start: int, stop: int, times: int = 1) -> None:
        """Add copies of earlier rows."""
        self.reserve((stop - start) * times)
        if stop > start:
            self._numbers += self._numbers[start * COLUMNS : stop * COLUMNS] * times

    def reserve(self, count: int) -> None:
        """Refuse now if this many more rows would be past the limit."""
        self._limits.check("gates", len(self) + count, "the number of gates")

    def qudits(self, start: int = 0) -> set[int]:
        """The qudits of the rows from `start` on."""
        if not worth_arrays(len(self) - start, _FEW):
            return set().union(*self._operands(start))
        import numpy as np

        rows = self._matrix()[start:]
        wide = rows[:, -1] == WIDE
        found = {qudit for k in set(rows[wide, FIRST].tolist()) for qudit in self._wide[k]}
        for column in (rows[~wide] if found else rows)[:, FIRST:].T:
            found.update((np.flatnonzero(np.bincount(column - NONE)) + NONE).tolist())
        return found - {NONE}

    def add_to(self, circuit: Circuit) -> Circuit:
        """Check the operations, and add them to a circuit that has its qudits and bits."""
        actions, conditions = list(self._actions), list(self._conditions)
        if worth_arrays(len(self), _FEW):
            return circuit.extend_rows(self._matrix(), actions, conditions, self._wide)
        heads = zip(*(self._numbers[k::COLUMNS] for k in range(FIRST)), self._operands(0), strict=True)
        return circuit.extend([Operation(actions[a], qudits, line, conditions[c]) for a, c, line, qudits in heads])

    def _operands(self, start: int) -> list[tuple[int, ...]]:
        numbers = iter(self._numbers[start * COLUMNS :])
        return [
            self._wide[a] if c == WIDE else (a, b, c) if c != NONE else (a, b) if b != NONE else (a,) * (a != NONE)
            for _, _, _, a, b, c in zip(*[numbers] * COLUMNS, strict=True)
        ]

    def _matrix(self) -> NDArray[Any]:
        import numpy as np

        return np.frombuffer(self._numbers, np.intc).reshape(-1, COLUMNS)

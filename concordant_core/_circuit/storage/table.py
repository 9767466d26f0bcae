"""A circuit's operations as one flat array, so that millions of them are no Python objects."""

from __future__ import annotations

from collections.abc import Iterable

from concordant_core._base.tables import Interned, Table
from concordant_core._circuit.operations import Action, Condition, Operation

# The columns of a row. The last three are the qudits.
ACTION, CONDITIONS, LINE, FIRST, SECOND, THIRD = range(6)


class Operations(Table[Operation]):
    """Reads like a list of `Operation`s, which are made on demand. Conditions number 0 are none."""

    columns = 6

    def __init__(self, operations: Iterable[Operation] = ()) -> None:
        super().__init__()
        self.actions = Interned[Action]()
        self.conditions = Interned[tuple[Condition, ...]](())
        self.extend(operations)

    def extend(self, operations: Iterable[Operation]) -> None:
        numbers: list[int] = []
        for action, qudits, line, conditions in operations:
            numbers += self.actions(action), self.conditions(conditions) if conditions else 0, line
            numbers += self._operand_columns(qudits)
        self.rows.fromlist(numbers)

    def between(self, before: Iterable[Operation], after: Iterable[Operation]) -> Operations:
        """A copy with more operations at each end."""
        other = Operations()
        other.actions, other.conditions = Interned(*self.actions.items), Interned(*self.conditions.items)
        other.wide += self.wide
        other.extend(before)
        other.rows += self.rows
        other.extend(after)
        return other

    def _item(self, action: int, conditions: int, line: int, *qudits: int) -> Operation:  # type: ignore[override]
        return Operation(self.actions.items[action], self.operands(*qudits), line, self.conditions.items[conditions])

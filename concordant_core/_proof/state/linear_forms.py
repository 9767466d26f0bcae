"""Which wires are known to hold the same label, or labels that sum to another's."""

from __future__ import annotations

from typing import TypeAlias

from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT

# A sum of symbols modulo 2. A wire's input is its number, and `ONE` is the constant.
Value: TypeAlias = frozenset[int]
ONE: Value = frozenset([-1])
_LONGEST = 12


class Values:
    """Follows a history as it grows. What is no short sum of earlier values gets a new symbol."""

    def __init__(self, history: History) -> None:
        self._history, self._seen, self._symbols = history, 0, 1
        self._values: dict[int, Value] = {}

    def __getitem__(self, wire: int) -> Value:
        history = self._history
        if self._seen < len(history.steps):
            for targets, table, controls, labels in history.steps[self._seen :]:
                if table == NOT and len(controls) < 2 and all(history.dims[c] == 2 for c in controls):
                    change = self._value(controls[0]) if controls else frozenset()
                    value = self._value(targets[0]) ^ (change if labels == (1,) else change ^ ONE)
                    self._values[targets[0]] = value if len(value - ONE) <= _LONGEST else self.symbol()
                else:
                    self._values.update((target, self.symbol()) for target in targets)
            self._seen = len(history.steps)
        return self._value(wire)

    def shortened(self, wire: int) -> Value:
        """The wire's value, under a new symbol if it is long, so that what is added to it later is still followed."""
        if len(self[wire] - ONE) > _LONGEST // 4:
            self._values[wire] = self.symbol()
        return self[wire]

    def _value(self, wire: int) -> Value:
        if wire in self._values:
            return self._values[wire]
        support = self._history.support[wire]
        if len(support) == 1:
            return ONE if support[0] else frozenset()
        return frozenset([wire])

    def symbol(self) -> Value:
        """A value that no other is known to equal."""
        self._symbols += 1
        return frozenset([-self._symbols])

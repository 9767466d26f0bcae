"""The joint weights of a few nodes of a graph, as arrays with an entry for each case that can occur."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from concordant_backends.counters.graphs import Literal

if TYPE_CHECKING:
    from numpy.typing import NDArray

_WORD = 2**62


class Table:
    """Each open node has one bit of a case's code. Nodes that were closed are summed out at the next `merge`."""

    def __init__(self) -> None:
        self.weights: NDArray[Any] = np.ones(1, object)
        self._codes: NDArray[Any] = np.zeros(1, np.int64)
        self._bits: dict[int, int] = {0: 0}
        self._taken = 0
        self._merged = True

    def __len__(self) -> int:
        return len(self._codes)

    def __contains__(self, node: int) -> bool:
        return node in self._bits

    def all_of(self, literals: Iterable[Literal]) -> NDArray[np.bool_]:
        """Where all these literals hold. Only a lone one may be a constant, and no two may clash."""
        mask = wanted = 0
        for literal in literals:
            bit = self._bits[literal >> 1]
            mask, wanted = mask | bit, wanted if literal & 1 else wanted | (bit or 1)
        return np.asarray(self._codes & mask == wanted)

    def number(self, literals: Sequence[Literal]) -> NDArray[np.int64]:
        """What the literals spell in each case, most significant first."""
        found = np.zeros(len(self), np.int64)
        for literal in literals:
            found = 2 * found + self.all_of([literal])
        return found

    def branch(self, node: int, weights: Sequence[Any]) -> None:
        """Open a node that takes both values, with these weights."""
        bit = self._open(node)
        self._codes = np.concatenate([self._codes, self._codes | bit])
        self.weights = np.concatenate([self.weights if w == 1 else self.weights * _boxed([w]) for w in weights])

    def define(self, node: int, values: NDArray[np.bool_]) -> None:
        """Open a node whose value each case settles."""
        bit = self._open(node)
        self._codes |= values.astype(self._codes.dtype) * bit

    def weigh(self, cases: NDArray[np.int64], weights: Sequence[Any]) -> None:
        kept = np.array([bool(w) for w in weights])[cases]
        self._codes, self.weights = self._codes[kept], self.weights[kept]
        if any(w not in (0, 1) for w in weights):
            self.weights = self.weights * _boxed(weights)[cases[kept]]

    def close(self, node: int) -> None:
        self._taken ^= self._bits.pop(node)
        self._codes &= self._taken
        self._merged = False

    def merge(self) -> None:
        if not self._merged and len(self) > 1:
            order = np.argsort(self._codes)
            codes = self._codes[order]
            starts = np.flatnonzero(np.concatenate([[True], codes[1:] != codes[:-1]]))
            if len(starts) < len(codes):
                self._codes, self.weights = codes[starts], np.add.reduceat(self.weights[order], starts)
        self._merged = True

    def is_wide(self) -> bool:
        """Whether the codes have outgrown a machine word, which makes every operation much slower."""
        return bool(self._codes.dtype == object)

    def _open(self, node: int) -> int:
        self._bits[node] = bit = ~self._taken & (self._taken + 1)
        self._taken |= bit
        if bit == _WORD:
            self._codes = self._codes.astype(object)
        return bit


def _boxed(weights: Sequence[Any]) -> NDArray[Any]:
    """As Python's own numbers, which do not overflow."""
    return np.fromiter(weights, object, len(weights))

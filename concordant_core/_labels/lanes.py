"""Many label strings run through a history at once, one in each bit of Python's integers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from math import prod
from typing import TYPE_CHECKING

from concordant_core._labels.history import History
from concordant_core._labels.steps import Flip, Step

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Lanes:
    """`count` assignments of labels to the wires of a history. Wires that were never set hold 0."""

    def __init__(self, history: History, count: int) -> None:
        self.history, self.count = history, count
        self._full = (1 << count) - 1
        self._rows: dict[int, int] = defaultdict(int)

    @staticmethod
    def every_input(history: History, wires: Sequence[int]) -> Lanes:
        """One lane for each input that can occur on these wires. The first wire varies slowest."""
        lanes = Lanes(history, prod(len(history.support[wire]) for wire in wires))
        run = lanes.count
        for wire in wires:
            period, run = run, run // len(history.support[wire])
            for place, row in enumerate(reversed(history.rows[wire])):
                runs = (k for k, label in enumerate(history.support[wire]) if label >> place & 1)
                pattern, length = sum(((1 << run) - 1) << k * run for k in runs), period
                while length < lanes.count:
                    pattern, length = pattern | pattern << length, 2 * length
                lanes._rows[row] = pattern & lanes._full
        return lanes

    def set(self, wire: int, labels: Sequence[int]) -> None:
        """Give the wire one label in each lane."""
        for place, row in enumerate(reversed(self.history.rows[wire])):
            self._rows[row] = int("".join(["01"[label >> place & 1] for label in reversed(labels)]), 2)

    def get(self, wire: int) -> list[int]:
        """The wire's label in each lane."""
        labels = [0] * self.count
        for row in self.history.rows[wire]:
            bits = format(self._rows[row], f"0{self.count}b")[::-1]
            labels = [2 * label + (bit == "1") for label, bit in zip(labels, bits, strict=True)]
        return labels

    def lane(self, index: int, wires: Iterable[int]) -> Mapping[int, int]:
        """The labels of these wires in one lane."""
        rows = self.history.rows
        return {w: sum((self._rows[row] >> index & 1) << (rows[w][-1] - row) for row in rows[w]) for w in wires}

    def codes(self, wires: Sequence[int]) -> NDArray[np.intp]:
        """For each lane, a number that two lanes share just if they agree on these wires."""
        import numpy as np

        codes, bits = np.zeros(self.count, np.intp), 0
        for row in dict.fromkeys(self._rows[row] for wire in wires for row in self.history.rows[wire]):
            if bits == 30:
                codes, bits = np.unique(codes, return_inverse=True)[1], 0
            codes, bits = 2 * codes + self._unpacked(row), bits + 1
        return codes

    def where(self, labels: Iterable[tuple[int, int]]) -> NDArray[np.bool_]:
        """For each lane, whether it has all these (wire, label) pairs."""
        return self._unpacked(self._having(labels))

    def forward(self, steps: Iterable[Step]) -> None:
        """Apply the steps."""
        self._flip(chain.from_iterable(map(self.history.flips, steps)))

    def backward(self, steps: Sequence[Step]) -> None:
        """Undo the steps."""
        self._flip(flip for step in reversed(steps) for flip in reversed(self.history.flips(step)))

    def _flip(self, flips: Iterable[Flip]) -> None:
        rows, full = self._rows, self._full
        for target, controls, values in flips:
            active = full
            for control, value in zip(controls, values, strict=True):
                active &= rows[control] if value else rows[control] ^ full
            rows[target] ^= active

    def _having(self, labels: Iterable[tuple[int, int]]) -> int:
        mask = self._full
        for wire, label in labels:
            for place, row in enumerate(reversed(self.history.rows[wire])):
                mask &= self._rows[row] if label >> place & 1 else ~self._rows[row]
        return mask

    def _unpacked(self, mask: int) -> NDArray[np.bool_]:
        import numpy as np

        packed = np.frombuffer(mask.to_bytes((self.count + 7) // 8, "little"), np.uint8)
        return np.unpackbits(packed, count=self.count, bitorder="little").view(np.bool_)

"""Shots, packed or not."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from concordant_core._findings.summaries import MOST_OUTCOMES, Summary
from concordant_core._program.shots import named_counts, tally, unpack

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Samples:
    """Shots in the order drawn. `dims` and `names` describe the digits, and `seed` draws them again."""

    def __init__(self, packed: NDArray[np.uint8], dims: tuple[int, ...], names: tuple[str, ...], seed: int) -> None:
        self._packed, self.dims, self.names, self.seed = packed, dims, names, seed

    def __len__(self) -> int:
        return len(self._packed)

    def __repr__(self) -> str:
        return f"<Samples: {len(self)} shots of {len(self.dims)} digits, seed {self.seed}>"

    def array(self) -> NDArray[Any]:
        """One row for each shot and one column for each digit, as unsigned integers."""
        return unpack(self._packed, self.dims)

    def packed(self) -> NDArray[np.uint8]:
        """One row of bytes for each shot, with the first bit lowest, as in Stim's `b8`.

        A digit of dimension d takes `ceil(log2(d))` bits, most significant first.
        """
        return self._packed

    def counts(self) -> dict[str, int]:
        """How often each outcome came up, with the first digit on the left."""
        return named_counts(tally(self._packed), self.dims)

    def _repr_html_(self) -> str:
        from concordant_core._display.page import fragment

        return fragment(None, summarise([self]))


def summarise(batches: Iterable[Samples]) -> Summary:
    """Gathered in constant memory."""
    summary = Summary()
    for batch in batches:
        summary.shots, summary.seed, summary.names = summary.shots + len(batch), batch.seed, batch.names
        found = np.count_nonzero(batch.array(), axis=0).tolist()
        summary.nonzero = [a + b for a, b in zip(found, summary.nonzero or [0] * len(found), strict=True)]
        if summary.counts is not None:
            summary.counts.update(batch.counts())
            summary.counts = summary.counts if len(summary.counts) <= MOST_OUTCOMES else None
    return summary

"""What is worth showing of many shots, gathered in constant memory."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from concordant_core._sampling.samples import Samples

MOST_OUTCOMES = 256


@dataclass
class Summary:
    """`counts` is `None` once there are too many outcomes to list. `nonzero` has a count for each digit."""

    shots: int = 0
    seed: int = 0
    names: tuple[str, ...] = ()
    counts: Counter[str] | None = field(default_factory=Counter)
    nonzero: list[int] = field(default_factory=list)


def summarise(batches: Iterable[Samples]) -> Summary:
    summary = Summary()
    for batch in batches:
        summary.shots, summary.seed, summary.names = summary.shots + len(batch), batch.seed, batch.names
        found = np.count_nonzero(batch.array(), axis=0).tolist()
        summary.nonzero = [a + b for a, b in zip(found, summary.nonzero or [0] * len(found), strict=True)]
        if summary.counts is not None:
            summary.counts.update(batch.counts())
            summary.counts = summary.counts if len(summary.counts) <= MOST_OUTCOMES else None
    return summary

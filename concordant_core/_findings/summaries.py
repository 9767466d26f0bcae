"""What is worth showing of many shots."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

MOST_OUTCOMES = 256


@dataclass
class Summary:
    """`counts` is `None` once there are too many outcomes to list. `nonzero` has a count for each digit."""

    shots: int = 0
    seed: int = 0
    names: tuple[str, ...] = ()
    counts: Counter[str] | None = field(default_factory=Counter)
    nonzero: list[int] = field(default_factory=list)

    def shares(self, size: int) -> list[float]:
        """How often a digit is not 0, averaged over each group of so many digits."""
        groups = (self.nonzero[start : start + size] for start in range(0, len(self.nonzero), size))
        return [sum(group) / len(group) / self.shots for group in groups]

"""When a run starts its field backend, whose library takes longer to load than a few small gates take."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from typing import TYPE_CHECKING

from concordant_core._config.config import Config

if TYPE_CHECKING:
    from concordant_core._algebra.algebra import Algebra

# The entries of dense gates that the core takes by itself: one gate on two qutrits, or five on two qubits.
_SPARED_ENTRIES = 81


class Starter:
    """Holds a run's `algebra`, which is made when it is first needed. `calls` counts the work of the backends."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.calls: Counter[str] = Counter()
        self._spare = _SPARED_ENTRIES

    @cached_property
    def algebra(self) -> Algebra:
        from concordant_core._algebra.algebra import Algebra

        self._spare = 0
        return Algebra(self.config, self.calls)

    def pays(self, dimension: int) -> bool:
        """Whether to use the field for one more dense gate, which the core could also do entry by entry."""
        self._spare -= dimension**2
        return self._spare < 0

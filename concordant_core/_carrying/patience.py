"""How long windows go on multiplying out where a tail could do without.

The work is reckoned from the sizes of the states and not measured, so that a circuit takes the same route every time.
Only a search for symmetries, whose cost cannot be foreseen, has its products counted as it goes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from concordant_core._base.errors import LongNumberError
from concordant_core._base.limits import active_limits
from concordant_core._numbers.effort import metered
from concordant_core._numbers.sums.phases import PhaseSum
from concordant_core._states.ensembles import Ensemble

# An entry with so few phases is cheap to square. A qudit's Fourier basis has many phases, but such entries.
SHORT_ENTRY = 4
# What a product costs before its first phase, and how much dearer it is in a number field.
_OVERHEAD, _IN_A_FIELD = 2, 64
# The products of the phases in long entries are too many to be remembered.
_LONG, _UNCACHED = 32, 4
# One search for a symmetry has this share of the limit on exact work.
_SEARCH_SHARE = 8


class Patience:
    """An allowance of products of phases. Past it a pass stops, but only if there `is_another_way`."""

    def __init__(self, work: int = 0, is_another_way: Callable[[], bool] = lambda: False) -> None:
        self._left, self._is_another_way = work, is_another_way

    def spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0 and self._is_another_way():
            raise LongNumberError("its exact numbers take more work than --limit exact-work=N allows")


@contextmanager
def unless_long() -> Iterator[None]:
    """For a search for symmetries, which the ways can do without: it is dropped once its numbers grow long."""
    with suppress(LongNumberError), metered(active_limits().exact_work // _SEARCH_SHARE):
        yield


def work_on(ensemble: Ensemble, products: int, phases: int | None = None) -> int:
    """So many products for each entry, with numbers of so many phases, or else with another entry."""
    plain = all(type(x) is PhaseSum for column in ensemble.columns for _, x in column)
    each = ensemble.weight * (phases or ensemble.longest) + _OVERHEAD * sum(map(len, ensemble.columns))
    return products * each * (_IN_A_FIELD if not plain else _UNCACHED if ensemble.longest > _LONG else 1)

"""The work that windows take, in products of phases, and how much of it goes into searches for symmetries."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from concordant_core._base.errors import LongNumberError
from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._numbers.effort import metered
from concordant_core._numbers.sums.phases import PhaseSum
from concordant_core._proof.steps.gates import Resolver
from concordant_core._states.ensembles import Ensemble

# What a product costs before its first phase, and how much dearer it is in a number field.
_OVERHEAD, _IN_A_FIELD = 2, 64
# The products of the phases in long entries are too many to be remembered.
_LONG, _UNCACHED = 32, 4
# One search for a symmetry has this share of the limit on exact work.
_SEARCH_SHARE = 8


@contextmanager
def unless_long() -> Iterator[None]:
    """For a search for symmetries, whose cost cannot be foreseen: it is dropped once its numbers grow long."""
    with suppress(LongNumberError), metered(active_limits().exact_work // _SEARCH_SHARE):
        yield


class Searches:
    """The proof's step for a gate that no window holds. Where gates keep failing, they are diagnosed ever more rarely.

    The first gate is not diagnosed, since the proof has just failed on it.
    """

    def __init__(self, resolver: Resolver) -> None:
        self._resolver = resolver
        self._failures, self._to_skip, self._skipped = 0, 1, False

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        """The method that carried the gate out, or nothing."""
        if method := self._resolver.directly(gate, sites, guards):
            return method
        self._skipped = self._to_skip > 0
        if self._skipped:
            self._to_skip -= 1
            return ""
        with unless_long():
            method = self._resolver.attempt(gate, sites, guards)
        self._failures = 0 if method else self._failures + 1
        self._to_skip = 2**self._failures - 1
        return method

    def hasten(self) -> bool:
        """Have the next gate diagnosed, and say whether the last one was not."""
        skipped, self._skipped, self._to_skip = self._skipped, False, 0
        return skipped


def work_on(ensemble: Ensemble, products: int, phases: int | None = None) -> int:
    """So many products for each entry, with numbers of so many phases, or else with another entry."""
    plain = all(type(x) is PhaseSum for column in ensemble.columns for _, x in column)
    each = ensemble.weight * (phases or ensemble.longest) + _OVERHEAD * sum(map(len, ensemble.columns))
    return products * each * (_IN_A_FIELD if not plain else _UNCACHED if ensemble.longest > _LONG else 1)

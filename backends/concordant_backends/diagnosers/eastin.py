"""The diagnoser `eastin`: theorem III.4 of arXiv:1507.07196, on bit rows.

Exchanging two labels is a symmetry of a product state just if it keeps every input's marginal.
"""

from __future__ import annotations

from functools import lru_cache, partial, reduce
from operator import add

from concordant_backends.parities import Parities, members, span
from concordant_core.interfaces.diagnosers import Comparison, History, Labels

_MOST_WIRES = 14
_SAME, _DIFFERENT = Comparison(True), Comparison(False)


class Eastin:
    costly = False

    def __init__(self) -> None:
        self._parities = Parities()
        # An input's bias never changes, so an answer holds for the rest of the history.
        self._keeps_marginals = lru_cache(maxsize=1024)(partial(_keeps_marginals, self._parities))

    def compare(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> Comparison | None:
        if len(wires) > _MOST_WIRES:
            return None
        parities = self._parities
        for wire in wires:
            if history.dims[wire] != 2:
                return None
        parities.follow(history)
        flipped = 0
        moved: list[int] = []
        still: list[int] = []
        for k, wire in enumerate(wires):
            form, reach = parities.forms[wire], parities.reach[wire]
            if first[k] != second[k]:
                if reach is None:
                    return None
                flipped ^= reach
            if form is not None:
                (still if first[k] == second[k] else moved).append(form ^ first[k])
        if not flipped & ~parities.uniform:
            return _SAME
        if len(moved) + len(still) < len(wires):
            return None
        # The labels are `first` or `second` just if these parities are all even.
        even = *map(moved[0].__xor__, moved[1:]), *still
        return _SAME if self._keeps_marginals(flipped, even) else _DIFFERENT


def _keeps_marginals(parities: Parities, flipped: int, even: tuple[int, ...]) -> bool:
    """Whether each `flipped` input is unbiased within the event that some parities are `even`."""
    # The event is the mean of (-1)^s over the sums s of those parities.
    by_uniform: dict[int, list[int]] = {}
    for parity in span(even):
        by_uniform.setdefault(parity & parities.uniform, []).append(parity)
    # A uniform input can be biased there only if some parity has it as its only uniform input.
    suspects = flipped & ~parities.uniform | sum([m for m in by_uniform if m & flipped and m.bit_count() == 1])
    for bit in members(suspects):
        if reduce(add, [parities.mean(parity ^ bit) for parity in by_uniform[bit & parities.uniform]]):
            return False
    return True

"""The diagnoser `affine`: the test on marginals, for histories that are affine over GF(p)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from concordant_core.interfaces.diagnosers import Comparison, History, Labels

if TYPE_CHECKING:
    from concordant_backends.diagnosers.affine_maps import LinearHistory


class Affine:
    costly = False

    def __init__(self, wires: int) -> None:
        self._most = wires
        self._seen = 0
        self._bad_forms: set[int] = set()
        self._bad_reach: set[int] = set()
        self._maps: dict[int, LinearHistory] = {}

    def compare(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> Comparison | None:
        # A wire that is marked stays so.
        if wires[0] in self._bad_forms:
            return None
        prime = history.dims[wires[0]]
        if any(history.dims[wire] != prime for wire in wires) or any(prime % k == 0 for k in range(2, prime)):
            return None
        self._follow(history)
        if (
            not self._bad_forms.isdisjoint(wires)
            or not self._bad_reach.isdisjoint(wires)
            or len(history.dims) > self._most
        ):
            return None
        if prime not in self._maps:
            # galois takes a second to import, so it is not imported until there is something to decide.
            from concordant_backends.diagnosers.affine_maps import LinearHistory

            self._maps[prime] = LinearHistory(prime)
        return Comparison(self._maps[prime].is_symmetry(history, wires, first, second))

    def _follow(self, history: History) -> None:
        """Mark the wires whose label, or whose effect on the inputs, is no longer affine."""
        for step in history.steps[self._seen :]:
            wires = step.controls + step.targets
            broken = history.affine(step) is None
            if broken or not self._bad_forms.isdisjoint(wires):
                self._bad_forms.update(step.targets)
            if broken or not self._bad_reach.isdisjoint(wires):
                self._bad_reach.update(wires)
        self._seen = len(history.steps)

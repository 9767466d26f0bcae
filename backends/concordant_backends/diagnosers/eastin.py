"""The diagnoser `eastin`: theorem III.4 of arXiv:1507.07196, on bit rows.

Exchanging two labels is a symmetry of a product state just if it keeps every input's marginal.
"""

from __future__ import annotations

from fractions import Fraction

from concordant_backends.parities import Parities, members, span, xor
from concordant_core.interfaces.diagnosers import Comparison, History, Labels

_MOST_WIRES = 14
_SAME, _DIFFERENT = Comparison(True), Comparison(False)


class Eastin:
    costly = False

    def __init__(self) -> None:
        self._parities = Parities()

    def compare(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> Comparison | None:
        if len(wires) > _MOST_WIRES or any(history.dims[wire] != 2 for wire in wires):
            return None
        parities = self._parities
        parities.follow(history)
        moved = [a != b for a, b in zip(first, second, strict=True)]
        flipped = xor(parities.reach[wire] for wire, differs in zip(wires, moved, strict=True) if differs)
        if flipped is None:
            return None
        if not flipped & ~parities.uniform:
            return _SAME
        forms = [
            form ^ label for wire, label in zip(wires, first, strict=True) if (form := parities.forms[wire]) is not None
        ]
        if len(forms) < len(wires):
            return None
        # The event "the labels are `first` or `second`" is the mean of (-1)^s over these parities s.
        pivot = forms[moved.index(True)]
        event = span([form ^ pivot * moved[k] for k, form in enumerate(forms) if k != moved.index(True)])
        by_uniform: dict[int, list[int]] = {}
        for parity in event:
            by_uniform.setdefault(parity & parities.uniform, []).append(parity)
        # Input j keeps its marginal just if it is unbiased within the event. A uniform one can be biased
        # there only if some parity has it as its only uniform input.
        suspects = flipped & ~parities.uniform | sum(m for m in by_uniform if m & flipped and m.bit_count() == 1)
        for bit in members(suspects):
            if sum((parities.mean(parity ^ bit) for parity in by_uniform[bit & parities.uniform]), Fraction(0)):
                return _DIFFERENT
        return _SAME

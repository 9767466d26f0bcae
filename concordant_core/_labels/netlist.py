"""A lowered history as a list of Python objects, which is how counters read it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from concordant_core._labels.draws import Coin
from concordant_core._labels.history import History
from concordant_core._labels.steps import Flip


@dataclass(frozen=True)
class Netlist:
    """`rows` bits that start as 0, then coins and flips in order. Each output is a list of rows."""

    rows: int
    operations: list[Coin | Flip]
    outputs: list[Sequence[int]]

    @staticmethod
    def of(history: History, wires: Sequence[int]) -> Netlist:
        """The netlist whose outputs are the present labels of these wires, most significant bit first."""
        import numpy as np

        from concordant_core._labels.columns import NOT_A, NOT_B, XOR
        from concordant_core._labels.lowering import lowered

        outputs: list[Sequence[int]] = [history.rows[wire] for wire in wires]
        flips = lowered(history, (), history.row_count, [row for output in outputs for row in output])
        operations: list[Coin | Flip] = []
        # The controls that the scratch bits stand for. A flip with many is one flip again, and not a chain of ANDs.
        gathered: dict[int, tuple[tuple[int, ...], tuple[int, ...]]] = {}
        for kind, target, a, b in zip(*np.hstack([flips.inputs, flips.code]).tolist(), strict=True):
            if kind < 0:
                operations.append(Coin(target, flips.biases[-1 - kind]))
                continue
            if kind == XOR:
                operations.append((target, (), ()) if a == flips.one else (target, (a,), (1,)))
                continue
            controls, values = gathered.pop(a, None) or ((a,), (0 if kind & NOT_A else 1,))
            controls, values = (*controls, b), (*values, 0 if kind & NOT_B else 1)
            if target > flips.one:
                gathered[target] = controls, values
            else:
                operations.append((target, controls, values))
        return Netlist(flips.bits, operations, outputs)

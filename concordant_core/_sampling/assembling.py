"""A history as the instructions that a sampler runs, on as few rows as are in use at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from concordant_core._labels.columns import Numbers, first_uses, last_uses
from concordant_core._labels.history import History
from concordant_core._labels.lowering import Operation, lowered
from concordant_core._program.plans import Plan
from concordant_core._sampling.folding import Folded, folded
from concordant_core._sampling.tossing import Tosses, tosses_of

_STRIDE = 2**14


def make_plan(history: History, wires: Sequence[int]) -> Plan:
    """The plan that draws the labels of these wires."""
    return assemble(history, (), history.row_count, [history.rows[wire] for wire in wires])


def assemble(history: History, closing: Iterable[Operation], rows: int, outputs: Iterable[Sequence[int]]) -> Plan:
    """The plan that draws these of `rows` rows, after the history and then the `closing` operations."""
    bits = [row for output in outputs for row in output]
    flips = lowered(history, closing, rows, bits)
    drawn = flips.inputs[0] < 0
    kinds, coins = np.concatenate([flips.inputs[:2, drawn], flips.closing[:2]], axis=1)
    tosses = tosses_of(flips.biases, -1 - kinds, int(drawn.sum()) if history.noisy else 0)
    if len(flips.due):
        # An input's own flips wait until its wire is first used, so that its rows are not taken before then.
        flips = flips._replace(code=np.insert(flips.code, flips.due, flips.inputs[:, ~drawn], axis=1))
    program = folded(flips, coins, bits)
    del flips
    return _placed(program, tosses)


def _placed(program: Folded, tosses: Tosses) -> Plan:
    """Put each coin just before its first use, and give each value a row from then until its last."""
    code, coins = program.code, slice(1, 1 + len(tosses.kinds))
    first, last = first_uses(code, program.values), last_uses(code, program.values)
    used = last >= 0
    used[program.outputs] = True
    # The members of a batch stand together, before the first use of any.
    due, wanted = first[coins].copy(), np.zeros(len(tosses.kinds), np.bool_)
    np.minimum.at(due, tosses.leaders, first[coins])
    wanted[tosses.leaders[used[coins]]] = True
    drawn = np.flatnonzero(wanted[tosses.leaders])
    drawn = drawn[np.lexsort((tosses.leaders[drawn], due[tosses.leaders[drawn]]))]
    before = due[tosses.leaders[drawn]]
    coin_places = before + np.arange(len(drawn))

    def moved(positions: Numbers) -> Numbers:
        return positions + before.searchsorted(positions, "right")

    values = np.concatenate([1 + drawn, np.arange(coins.stop, program.values)])
    births = np.concatenate([coin_places, moved(first[coins.stop :])])
    # Even a member that nothing reads keeps its row until the next instruction that is no coin.
    ends = moved(np.concatenate([np.maximum(last[1 + drawn], before), last[coins.stop :]]))
    length = code.shape[1] + len(drawn)
    kept = np.zeros(program.values, np.bool_)
    kept[program.outputs] = True
    row_of = np.zeros(program.values, np.uint32)
    row_of[values] = _rows(births, np.where(kept[values], length, ends))

    instructions = np.empty((length, 4), np.uint32)
    instructions[coin_places] = np.transpose(
        [tosses.kinds[drawn], row_of[1 + drawn], tosses.bias_indices[drawn], tosses.numbers[drawn]]
    )
    for start in range(0, code.shape[1], _STRIDE):
        part = code[:, start : start + _STRIDE]
        places = moved(np.arange(start, start + part.shape[1], dtype=np.intc))
        for column, numbers in enumerate([part[0], *row_of.take(part[1:])]):
            instructions[:, column][places] = numbers
    working = np.arange(1, len(births) + 1) - np.sort(ends).searchsorted(np.sort(births))
    rows, outputs = int(row_of.max()) + 1, row_of[program.outputs]
    return Plan(rows, instructions, outputs, program.negated, tosses.biases, working_rows=int(working.max(initial=1)))


def _rows(births: Numbers, deaths: Numbers) -> Numbers:
    """Rows from 1 up, such that values that share one never live at once. The row freed last is still in the cache."""
    by_birth, by_death = births.argsort(kind="stable"), deaths.argsort(kind="stable")
    dying, dead = by_death.tolist(), deaths[by_death].searchsorted(births[by_birth]).tolist()
    rows, count, freed = [0] * len(births), 0, 0
    free: list[int] = []
    for value, gone in zip(by_birth.tolist(), dead, strict=True):
        while freed < gone:
            free.append(rows[dying[freed]])
            freed += 1
        rows[value] = free.pop() if free else (count := count + 1)
    return np.array(rows, np.uint32)

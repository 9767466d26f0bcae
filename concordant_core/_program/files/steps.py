"""A history's steps in a saved program, as `[table, targets, controls, values]`, with no `Step` made for each."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

from concordant_core._base.tables import Interned
from concordant_core._labels.history import History
from concordant_core._labels.table import Shape, Steps
from concordant_core._program.files.parts import step_of


def steps_text(steps: Steps, tables: Interned[tuple[int, ...]]) -> str:
    """The steps as JSON. `tables` numbers their permutations."""
    patterns: dict[tuple[int, int], str] = {}
    texts = []
    for shape, first, second, third in zip(*[iter(steps.rows)] * steps.columns, strict=True):
        wires = steps.operands(first, second, third)
        pattern = patterns.get((shape, len(wires)))
        if pattern is None:
            table, values = steps.shapes.items[shape]
            lists = ["%d"] * (len(wires) - len(values)), ["%d"] * len(values), [str(int(value)) for value in values]
            pattern = patterns[shape, len(wires)] = f"[{tables(table)},[{'],['.join(map(','.join, lists))}]]"
        texts.append(pattern % wires)
    return f"[{','.join(texts)}]"


def add_steps(history: History, items: list[Any], tables: Sequence[tuple[int, ...]]) -> None:
    """Check the items and add their steps. One that differs from an earlier one only in its wires needs few checks."""
    steps, dimension = history.steps, history.dims.__getitem__
    if not _are_indices(items, len(history.dims)):
        steps.extend(step_of(item, tables, history.dims) for item in items)
        return
    shapes: dict[tuple[int, ...], int] = {}
    for item in items:
        table, targets, controls, values = item
        wires = targets + controls
        shape = shapes.get(key := (table, len(targets), len(controls), *values, *map(dimension, wires)))
        if shape is None or len(set(wires)) < len(wires):
            step = step_of(item, tables, history.dims)
            shape = shapes[key] = steps.shapes(Shape(step.table, step.values))
        steps.add(shape, wires)


def _are_indices(items: list[Any], wires: int) -> bool:
    """Whether each item is a whole number and three lists of them, and each wire is one of these."""
    if set(map(type, items)) != {list} or set(map(len, items)) != {4}:
        return False
    tables, *lists = (list(map(itemgetter(k), items)) for k in range(4))
    if set(map(type, chain(*lists))) != {list}:
        return False
    used = list(chain.from_iterable(chain(*lists[:2])))
    kinds = set(map(type, chain(tables, used, chain.from_iterable(lists[2]))))
    return kinds == {int} and min(used, default=0) >= 0 and max(used, default=0) < wires

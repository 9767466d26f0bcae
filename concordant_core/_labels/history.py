"""The history: independent inputs pushed through reversible steps."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import prod
from typing import overload

from concordant_core._base.tables import WIDE, Interned
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._labels.digits import width
from concordant_core._labels.steps import NOT, AffineMap, Flip, Step, affine_map, table_flips
from concordant_core._labels.table import Steps
from concordant_core._numbers.exact import Real, simplest

# The steps that a walk into the past copies at once.
_STRIDE = 2**14


class _Rows(Sequence[range]):
    """Each wire's rows, made on demand, because a noisy circuit has millions of wires."""

    def __init__(self, dims: list[int]) -> None:
        self._dims, self._starts = dims, array("q", [0])

    def __len__(self) -> int:
        return len(self._dims)

    @overload
    def __getitem__(self, wire: int) -> range: ...

    @overload
    def __getitem__(self, wire: slice) -> list[range]: ...

    def __getitem__(self, wire: int | slice) -> range | list[range]:
        starts = self._starts
        if isinstance(wire, slice):
            return [self[k] for k in range(len(self))[wire]]
        if len(starts) <= len(self._dims):
            new = self._dims[len(starts) - 1 :]
            widths = {dimension: width(dimension) for dimension in set(new)}
            starts.extend(accumulate(map(widths.__getitem__, new), initial=starts.pop()))
        return range(starts[wire], starts[wire + 1]) if wire >= 0 else range(starts[wire - 1], starts[wire])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Rows | list) and list(self) == list(other)


class History:
    """Wires with independent random inputs, and the reversible `steps` applied to them so far.

    For each wire, `dims` has its dimension, `inputs` the probabilities of its labels at the start, and
    `support` the labels that can occur there. `rows` numbers the bits of its label in binary, most
    significant first, out of `row_count` in all. `noisy` says that some wires are the coins of channels.
    A history only ever grows, and backends only read it.
    """

    def __init__(self, inputs: Iterable[Distribution] = (), steps: Iterable[Step] = ()) -> None:
        self.dims: list[int] = []
        self.inputs: list[Distribution] = []
        self.support: list[tuple[int, ...]] = []
        self.rows: Sequence[range] = _Rows(self.dims)
        self.row_count = 0
        self.noisy = False
        self.steps = Steps(steps)
        # A distribution's dimension, support and width, by its identity: hashing its numbers would be slow.
        self._seen: dict[int, tuple[int, tuple[int, ...], int, Distribution]] = {}
        for distribution in inputs:
            self.add_wire(distribution)

    def add_wire(self, distribution: Distribution) -> int:
        """Add a wire with these probabilities at the start, and return its index."""
        seen = self._seen.get(id(distribution))
        if seen is None or seen[3] is not distribution:
            support = tuple(k for k, p in enumerate(distribution) if p)
            seen = self._seen[id(distribution)] = len(distribution), support, width(len(distribution)), distribution
        self.dims.append(seen[0])
        self.inputs.append(distribution)
        self.support.append(seen[1])
        self.row_count += seen[2]
        return len(self.dims) - 1

    def probability(self, labels: Mapping[int, int]) -> Real:
        """The probability that these wires start with these labels."""
        wires = {id(self.inputs[wire]): wire for wire in labels}
        counts = Counter((id(self.inputs[wire]), label) for wire, label in labels.items())
        factors = (self.inputs[wires[key]][label] ** count for (key, label), count in counts.items())
        return simplest(prod(factors, start=Fraction(1)))

    def flips(self, step: Step) -> Sequence[Flip]:
        """The step as `(target row, control rows, values)` flips. Reversed, they undo it."""
        targets, table, controls, values = step
        if self.row_count != len(self.dims):
            rows = self.rows
            values = tuple(
                value >> (rows[wire][-1] - row) & 1
                for wire, value in zip(controls, values, strict=True)
                for row in rows[wire]
            )
            controls = tuple(row for wire in controls for row in rows[wire])
            targets = tuple(row for wire in targets for row in rows[wire])
        if table == NOT:
            return ((targets[0], controls, values),)
        row_of = targets.__getitem__
        return [
            (targets[target], (*controls, *map(row_of, inner)), values + wanted)
            for target, inner, wanted in table_flips(tuple([self.dims[w] for w in step.targets]), table)
        ]

    def affine(self, step: Step) -> AffineMap | None:
        """The step as an affine map of the wires `step.controls + step.targets`, if it is one."""
        if len(step.controls) > 1:
            return None
        return affine_map(tuple([self.dims[w] for w in step.controls + step.targets]), step.table, step.values)

    def past(self, wires: Iterable[int]) -> tuple[list[int], list[Step]]:
        """The inputs and steps that the present labels of these wires depend on."""
        return self._trace(set(wires), set())

    def light_cone(self, wires: Iterable[int]) -> tuple[list[int], list[Step]]:
        """The wires and steps that decide whether a change of labels on these wires is a symmetry."""
        chosen = set(wires)
        return self._trace(chosen, set(chosen))

    def _trace(self, needed: set[int], changed: set[int]) -> tuple[list[int], list[Step]]:
        table, found = self.steps, []
        shapes = table.shapes.items
        for stop in range(len(table), 0, -_STRIDE):
            numbers = reversed(table.rows[max(stop - _STRIDE, 0) * table.columns : stop * table.columns])
            for third, second, first, shape in zip(numbers, numbers, numbers, numbers, strict=True):
                # The changed wires are among the needed ones, so most steps are passed over at a glance.
                if first in needed or second in needed or third in needed or third == WIDE:
                    wires = table.operands(first, second, third)
                    images, values = shapes[shape]
                    count = len(wires) - len(values)
                    targets = wires[:count]
                    if changed and not changed.isdisjoint(wires):
                        changed.update(targets)
                    elif needed.isdisjoint(targets):
                        continue
                    needed.update(wires)
                    found.append(Step(targets, images, wires[count:], values))
        return sorted(needed), found[::-1]


def copy_of(history: History) -> History:
    """A history that can grow while this one stays as it is."""
    other = History(history.inputs)
    other.noisy = history.noisy
    other.steps.shapes = Interned(*history.steps.shapes.items)
    other.steps.wide += history.steps.wide
    other.steps.rows += history.steps.rows
    return other

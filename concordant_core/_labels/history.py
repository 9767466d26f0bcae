"""The history: independent inputs pushed through reversible steps."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod

from concordant_core._circuit.states import Distribution
from concordant_core._labels.digits import width
from concordant_core._labels.steps import NOT, AffineMap, Flip, Step, affine_map, table_flips
from concordant_core._labels.table import Steps
from concordant_core._numbers.exact import Real, simplest


class History:
    """Wires with independent random inputs, and the reversible `steps` applied to them so far.

    For each wire, `dims` has its dimension, `inputs` the probabilities of its labels at the start, and
    `support` the labels that can occur there. `rows` numbers the bits of its label in binary, most
    significant first, out of `row_count` in all. A history only ever grows, and backends only read it.
    """

    def __init__(self, inputs: Iterable[Distribution] = (), steps: Iterable[Step] = ()) -> None:
        self.dims: list[int] = []
        self.inputs: list[Distribution] = []
        self.support: list[tuple[int, ...]] = []
        self.rows: list[range] = []
        self.row_count = 0
        self.steps = Steps(steps)
        self._supports: dict[int, tuple[int, ...]] = {}
        for distribution in inputs:
            self.add_wire(distribution)

    def add_wire(self, distribution: Distribution) -> int:
        """Add a wire with these probabilities at the start, and return its index."""
        if id(distribution) not in self._supports:
            self._supports[id(distribution)] = tuple(k for k, p in enumerate(distribution) if p)
        self.dims.append(len(distribution))
        self.inputs.append(distribution)
        self.support.append(self._supports[id(distribution)])
        self.rows.append(range(self.row_count, self.row_count + width(len(distribution))))
        self.row_count += width(len(distribution))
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
        return [
            (targets[target], controls + tuple(targets[k] for k in inner), values + wanted)
            for target, inner, wanted in table_flips(tuple(self.dims[w] for w in step.targets), table)
        ]

    def affine(self, step: Step) -> AffineMap | None:
        """The step as an affine map of the wires `step.controls + step.targets`, if it is one."""
        if len(step.controls) > 1:
            return None
        return affine_map(tuple(self.dims[w] for w in step.controls + step.targets), step.table, step.values)

    def past(self, wires: Iterable[int]) -> tuple[list[int], list[Step]]:
        """The inputs and steps that the present labels of these wires depend on."""
        return self._trace(set(wires), set())

    def light_cone(self, wires: Iterable[int]) -> tuple[list[int], list[Step]]:
        """The wires and steps that decide whether a change of labels on these wires is a symmetry."""
        chosen = set(wires)
        return self._trace(chosen, set(chosen))

    def _trace(self, needed: set[int], changed: set[int]) -> tuple[list[int], list[Step]]:
        steps = []
        for step in reversed(self.steps):
            targets, _, controls, _ = step
            if not changed.isdisjoint(controls) or not changed.isdisjoint(targets):
                changed.update(targets)
            elif needed.isdisjoint(targets):
                continue
            needed.update(targets, controls)
            steps.append(step)
        return sorted(needed), steps[::-1]

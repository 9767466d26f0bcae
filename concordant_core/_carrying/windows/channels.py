"""A channel inside a window: each state branches into one for each Kraus operator."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from concordant_core._circuit.quantum.channels import Term
from concordant_core._circuit.quantum.states import Distribution, certain
from concordant_core._labels.computing import flip
from concordant_core._labels.digits import Labels, split, width
from concordant_core._numbers.exact import Real, simplest
from concordant_core._numbers.vectors import Sparse, squared_norm
from concordant_core._proof.state.register import Register
from concordant_core._states.columns import apply, distinct_lines
from concordant_core._states.ensembles import Ensemble, check_states


def branched(
    register: Register,
    wires: Sequence[int],
    ensemble: Ensemble,
    terms: Sequence[Term],
    places: tuple[int, ...],
    guards: Sequence[tuple[int, int]],
) -> tuple[list[int], Ensemble]:
    """The wires and the ensemble afterwards. The terms act where the labels meet the (position, label) guards."""
    check_states(len(ensemble.labels) * len(terms))
    size = max(len(terms), 2)
    table: dict[Labels, Distribution] = {}
    states: dict[Labels, Sparse] = {}
    for labels, column in zip(ensemble.labels, ensemble.columns, strict=True):
        if any(labels[position] != label for position, label in guards):
            table[labels], states[*labels, 0] = certain(size), column
            continue
        row: list[Real] = [Fraction(0)] * size
        for k, (weight, matrix) in enumerate(terms):
            if after := apply(matrix, column, ensemble.dims, places):
                row[k], states[*labels, k] = simplest(squared_norm(after) / squared_norm(column) * weight), after
        table[labels] = tuple(row)
    register.hide(drawn := register.draw(wires, table))
    return numbered(register, [*wires, drawn], Ensemble(ensemble.dims, tuple(states), tuple(states.values())))


def numbered(register: Register, wires: Sequence[int], ensemble: Ensemble) -> tuple[list[int], Ensemble]:
    """The same ensemble on new wires that number its different states in binary."""
    lines, numbers = distinct_lines(ensemble.columns)
    bits = (2,) * width(len(lines))
    new = [register.hidden_wire(certain(2)) for _ in bits]
    register.history.steps += [
        flip(wire, *zip(wires, labels, strict=True))
        for labels, number in zip(ensemble.labels, numbers, strict=True)
        for wire, bit in zip(new, split(number, bits), strict=True)
        if bit
    ]
    return new, Ensemble(ensemble.dims, tuple(split(k, bits) for k in range(len(lines))), tuple(lines))

"""Exact means of products: the probability of one outcome, and expectation values."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import cast

from concordant_core._circuit.quantum.observables import Operators
from concordant_core._config.config import Config
from concordant_core._counting.asking import first_answer
from concordant_core._labels.digits import Labels, join
from concordant_core._labels.draws import Readout
from concordant_core._numbers.exact import Real, simplest
from concordant_core._numbers.sums.phases import ZERO
from concordant_core._numbers.vectors import sparse_columns, squared_norm, total
from concordant_core._program.state import FinalState
from concordant_core._states.columns import apply
from concordant_core.interfaces.counters import Factor


def mean(state: FinalState, factors: Sequence[Factor], config: Config) -> Real:
    """Factors with one value on all the labels that occur need no counter."""
    scale: Real = Fraction(1)
    varying = []
    for factor in factors:
        first, *others = factor.values.values()
        if all(value == first for value in others):
            scale *= first
        else:
            varying.append(factor)
    if not scale or not varying:
        return simplest(scale)
    found = cast(Real, first_answer(config, lambda counter: counter.mean(state.history, varying)))
    return simplest(scale * found)


def probability(state: FinalState, positions: Sequence[int], digits: Labels, config: Config) -> Real:
    factors = []
    asked: dict[Readout, dict[int, int]] = {}
    for (readout, place), digit in zip(state.read(positions), digits, strict=True):
        if readout is None:
            factors.append(Factor((place,), {(k,): Fraction(k == digit) for k in range(state.history.dims[place])}))
        elif asked.setdefault(readout, {}).setdefault(place, digit) != digit:
            return Fraction(0)
    for readout, chosen in asked.items():
        index = join((chosen[place] for place in range(len(readout.dims))), readout.dims)
        factors.append(Factor(readout.given, {labels: row[index] for labels, row in readout.table.items()}))
    return mean(state, factors, config)


def expectation(state: FinalState, terms: Operators, config: Config) -> Real:
    by_subsystem: dict[tuple[int, ...], list[int]] = {}
    for qudit in terms:
        by_subsystem.setdefault(state.subsystem(qudit).qudits, []).append(qudit)
    factors = []
    for members, qudits in by_subsystem.items():
        subsystem, values = state.subsystem(members[0]), {}
        dims, places = subsystem.ensemble.dims, [members.index(qudit) for qudit in qudits]
        operators = [sparse_columns(terms[qudit]) for qudit in qudits]
        for labels, column in zip(subsystem.ensemble.labels, subsystem.ensemble.columns, strict=True):
            image = column
            for operator, place in zip(operators, places, strict=True):
                image = apply(operator, image, dims, (place,))
            lookup = dict(image)
            overlap = total(x.conjugate() * lookup.get(k, ZERO) for k, x in column)
            values[labels] = simplest(overlap / squared_norm(column))
        factors.append(Factor(subsystem.wires, values))
    return mean(state, factors, config)

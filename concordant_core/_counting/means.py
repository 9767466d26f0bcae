"""Exact means of products: the probability of one outcome, and expectation values."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import cast

from concordant_core._circuit.gates import Sparse, sparse_columns
from concordant_core._circuit.library import named_gate
from concordant_core._circuit.states import listed, whole
from concordant_core._config import Config
from concordant_core._counting.asking import first_answer
from concordant_core._errors import InputError, quoted
from concordant_core._labels.digits import Labels, join
from concordant_core._labels.netlist import Readout
from concordant_core._numbers.exact import Real, simplest
from concordant_core._numbers.parsing import Number, exact
from concordant_core._numbers.phases import ZERO
from concordant_core._numbers.vectors import total
from concordant_core._program.state import FinalState
from concordant_core._states.columns import apply
from concordant_core.interfaces.counters import Factor

Local = str | Sequence[Sequence[Number]]


def _mean(state: FinalState, factors: Sequence[Factor], config: Config) -> Real:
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
    mean = cast(Real, first_answer(config, lambda counter: counter.mean(state.history, varying)))
    return simplest(scale * mean)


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
    return _mean(state, factors, config)


def _pauli_string(text: str, qudits: int) -> dict[int, Local]:
    text = text.strip().upper()
    if re.fullmatch("[IXYZ_]*", text):
        if len(text) != qudits:
            raise InputError(f"the Pauli string has {len(text)} letters for {qudits} qudits; or write it like 'X0 Z2'")
        return {k: letter for k, letter in enumerate(text) if letter in "XYZ"}
    if not re.fullmatch(r"(?:[IXYZ][0-9]{1,9}[\s*,]*)+", text):
        raise InputError(f"{quoted(text)} is not a Pauli string such as 'XIZ' or 'X0 Z2'")
    terms = [(int(qudit), letter) for letter, qudit in re.findall(r"([IXYZ])([0-9]+)", text)]
    if len(dict(terms)) != len(terms):
        raise InputError("the Pauli string names a qudit twice")
    return dict(terms)


def _operator(spec: Local, dimension: int) -> Sequence[Sparse]:
    if isinstance(spec, str):
        if spec.upper() not in ("I", "X", "Y", "Z") or dimension != 2:
            raise InputError(f"{quoted(spec)} is not an observable of dimension {dimension}; give a matrix")
        return named_gate(spec.lower().replace("i", "id")).columns
    rows = [[exact(x) for x in listed(row, "a row of an observable")] for row in listed(spec, "an observable")]
    if len(rows) != dimension or any(len(row) != dimension for row in rows):
        raise InputError(f"the observable must be {dimension} by {dimension}")
    if any(x != rows[c][r].conjugate() for r, row in enumerate(rows) for c, x in enumerate(row)):
        raise InputError("the observable is not Hermitian")
    return sparse_columns(rows)


def expectation(state: FinalState, observable: str | Mapping[int, Local], config: Config) -> Real:
    terms = _pauli_string(observable, len(state.qudits)) if isinstance(observable, str) else observable
    by_frame: dict[tuple[int, ...], list[int]] = {}
    for qudit in terms:
        if whole(qudit, "a qudit") not in state.qudits:
            raise InputError(f"there is no qudit {qudit}: there are {len(state.qudits)}, counted from 0")
        by_frame.setdefault(state.frame(qudit).qudits, []).append(qudit)
    factors = []
    for members, qudits in by_frame.items():
        frame, values = state.frame(members[0]), {}
        dims, places = frame.ensemble.dims, [members.index(qudit) for qudit in qudits]
        operators = [_operator(terms[qudit], dims[place]) for qudit, place in zip(qudits, places, strict=True)]
        for labels, column in zip(frame.ensemble.labels, frame.ensemble.columns, strict=True):
            image = column
            for operator, place in zip(operators, places, strict=True):
                image = apply(operator, image, dims, (place,))
            lookup = dict(image)
            overlap = total(x.conjugate() * lookup.get(k, ZERO) for k, x in column)
            values[labels] = simplest(overlap / total(x.conjugate() * x for _, x in column))
        factors.append(Factor(frame.wires, values))
    return _mean(state, factors, config)

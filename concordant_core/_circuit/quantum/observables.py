"""Products of local observables, as users write them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._circuit.quantum.library import named_gate
from concordant_core._circuit.quantum.states import listed, whole
from concordant_core._numbers.reading.parsing import Number, exact
from concordant_core._numbers.vectors import Vector

Factor: TypeAlias = str | Sequence[Sequence[Number]]
Observable: TypeAlias = str | Mapping[int, Factor]
# A Hermitian matrix for each of some qudits.
Operators: TypeAlias = Mapping[int, Sequence[Vector]]


def operators_of(observable: Observable, dims: Sequence[int]) -> Operators:
    terms = _pauli_string(observable, len(dims)) if isinstance(observable, str) else observable
    for qudit in terms:
        if not 0 <= whole(qudit, "a qudit") < len(dims):
            raise InputError(f"there is no qudit {qudit}: there are {len(dims)}, counted from 0")
    return {int(qudit): _operator(spec, dims[qudit]) for qudit, spec in terms.items()}


def _pauli_string(text: str, qudits: int) -> dict[int, Factor]:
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


def _operator(spec: Factor, dimension: int) -> Sequence[Vector]:
    if isinstance(spec, str):
        if spec.upper() not in ("I", "X", "Y", "Z") or dimension != 2:
            raise InputError(f"{quoted(spec)} is not an observable of dimension {dimension}; give a matrix")
        return named_gate(spec.lower().replace("i", "id")).rows()
    rows = [[exact(x) for x in listed(row, "a row of an observable")] for row in listed(spec, "an observable")]
    if len(rows) != dimension or any(len(row) != dimension for row in rows):
        raise InputError(f"the observable must be {dimension} by {dimension}")
    if any(x != rows[c][r].conjugate() for r, row in enumerate(rows) for c, x in enumerate(row)):
        raise InputError("the observable is not Hermitian")
    return list(map(tuple, rows))

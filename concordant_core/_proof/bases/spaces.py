"""From a qudit's orthogonal spaces to a basis, with the old vectors kept where the choice is free.

The spaces are put in order by their entries. That makes the labels, and so the shots for a seed, the same for
every backend.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key
from math import lcm
from typing import TYPE_CHECKING

from concordant_core._numbers.exact import rounded
from concordant_core._numbers.gaussian.rationals import Gaussians
from concordant_core._numbers.gaussian.rays import Line, are_orthogonal, line_through, orthogonalised, overlap
from concordant_core._numbers.vectors import Vector, gram_schmidt, inner, total
from concordant_core._states.bases import BasisTable, LocalBasis

if TYPE_CHECKING:
    from concordant_core._algebra.matrices import Matrix


def basis_for(spaces: Sequence[Matrix], old: LocalBasis, table: BasisTable) -> LocalBasis | None:
    """`None` if the projectors are not a complete orthogonal set."""
    if {space.shape for space in spaces} != {(old.dimension, old.dimension)}:
        return None
    if len(spaces) == 1:
        return old if spaces[0].trace() == old.dimension else None
    whole = [entries for space in spaces if (entries := space.integers())] if old.lines else []
    return _from_integers(whole, old, table) if len(whole) == len(spaces) else _from_numbers(spaces, old, table)


def _order(left: list[Vector], right: list[Vector]) -> int:
    differences = (b - a for upper, lower in zip(left, right, strict=True) for a, b in zip(upper, lower, strict=True))
    return next((d.sign() or d.imag.sign() for d in differences if d), 0)


def _from_numbers(spaces: Sequence[Matrix], old: LocalBasis, table: BasisTable) -> LocalBasis | None:
    vectors: list[Vector] = []
    kept = 0
    for rows in sorted((space.rows() for space in spaces), key=cmp_to_key(_order)):
        inside = [
            v
            for v in old.vectors
            if all(total(a * b for a, b in zip(row, v, strict=True)) == x for row, x in zip(rows, v, strict=True))
        ]
        rank = (rounded(total(row[k] for k, row in enumerate(rows)), 4)[0] + 8) >> 4
        vectors += gram_schmidt([*inside, *zip(*rows, strict=True)], rank)
        kept += len(inside)
    if len(vectors) != old.dimension or any(inner(a, b) for k, a in enumerate(vectors) for b in vectors[:k]):
        return None
    return old if kept == old.dimension else table.intern(vectors)[0]


def _from_integers(spaces: Sequence[Gaussians], old: LocalBasis, table: BasisTable) -> LocalBasis | None:
    size, common = old.dimension, lcm(*[space.denominator for space in spaces])
    projectors = [
        list(zip(real, imag, strict=True))
        if denominator == common
        else [(a * (common // denominator), b * (common // denominator)) for a, b in zip(real, imag, strict=True)]
        for real, imag, denominator in spaces
    ]
    lines: list[Line] = []
    for entries in sorted(projectors, reverse=True):
        diagonal = [a for a, _ in entries[:: size + 1]]
        if (rank := sum(diagonal) // common) == 1:
            lines.append(line_through(entries[diagonal.index(max(diagonal)) :: size]))
            continue
        # A projector is Hermitian, so its columns are also its rows as bras.
        columns = [entries[k::size] for k in range(size)]
        inside = [v for v in old.lines if [overlap(c, v) for c in columns] == [(a * common, b * common) for a, b in v]]
        lines += orthogonalised([*inside, *columns], rank)
    if len(lines) != size or not are_orthogonal(lines):
        return None
    return old if set(lines) == set(old.lines) else table.intern_lines(lines)

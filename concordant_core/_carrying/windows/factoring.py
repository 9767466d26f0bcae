"""When qudits can leave a window, and with what bases and labels."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import prod
from typing import NamedTuple

from concordant_core._labels.digits import Labels, all_labels, join
from concordant_core._labels.steps import Step, simplify
from concordant_core._numbers.vectors import Sparse, same_line
from concordant_core._proof.direct.permutations import choose
from concordant_core._states.bases import BasisTable, LocalBasis
from concordant_core._states.columns import Factored, distinct_lines, factor_out
from concordant_core._states.ensembles import Ensemble


class Leaver(NamedTuple):
    """The qudit at `place` has `labels[k]` of `basis` in the k-th state of the ensemble."""

    place: int
    basis: LocalBasis
    labels: Sequence[int]


class Departure(NamedTuple):
    """Who leaves, and the ensemble that stays. In a reversible window, `steps` relabel the wires to match.

    `busy` has the places of the qudits that are not classical in any basis.
    """

    leavers: Sequence[Leaver]
    steps: Sequence[Step]
    rest: Ensemble | None
    busy: Sequence[int]


def departure(ensemble: Ensemble, reversible: bool, willing: Collection[int], table: BasisTable) -> Departure:
    """Close the window if it is a product basis, or else let one qudit leave if any can.

    A window knows which labels occur together. That is lost when a qudit correlated with the rest leaves,
    and the window may then never close, so only the `willing` do that.
    """
    dims = ensemble.dims
    factored = [factor_out(ensemble.columns, dims, place) for place in range(len(dims))]
    busy = [place for place, found in enumerate(factored) if found is None]
    if not busy:
        leavers = [_leaver(place, found, dims, table) for place, found in enumerate(factored) if found]
        ends = list(zip(*(leaver.labels for leaver in leavers), strict=True))
        return Departure(leavers, _relabelling(ensemble, ends) if reversible else (), None, busy)
    for place, found in enumerate(factored):
        if found is None:
            continue
        rest_dims, states = dims[:place] + dims[place + 1 :], len(found.lines.vectors)
        if not reversible:
            if states == 1 or place in willing:
                rest = Ensemble(rest_dims, ensemble.labels, tuple(found.rests))
                return Departure([_leaver(place, found, dims, table)], (), rest, busy)
            continue
        lines, indices = distinct_lines(found.rests)
        independent = states * len(lines) == len(indices)
        if len(lines) <= prod(rest_dims) and (independent or place in willing):
            leaver = _leaver(place, found, dims, table)
            codes = _codes([x[:place] + x[place + 1 :] for x in ensemble.labels], indices, rest_dims)
            ends = [
                (*codes[k][:place], label, *codes[k][place:]) for k, label in zip(indices, leaver.labels, strict=True)
            ]
            return Departure([leaver], _relabelling(ensemble, ends), Ensemble(rest_dims, codes, tuple(lines)), busy)
    return Departure((), (), ensemble, busy)


def _leaver(place: int, found: Factored, dims: Sequence[int], table: BasisTable) -> Leaver:
    basis, labels = table.complete(found.lines.vectors, table.standard(dims[place]))
    return Leaver(place, basis, [labels[k] for k in found.lines.indices])


def _codes(wishes: Sequence[Labels], indices: Sequence[int], dims: tuple[int, ...]) -> tuple[Labels, ...]:
    """A different label for each line: one that it already has, where that is free."""
    codes: dict[int, Labels] = {}
    taken: set[Labels] = set()
    for wish, index in zip(wishes, indices, strict=True):
        if index not in codes and wish not in taken:
            codes[index] = wish
            taken.add(wish)
    spare = (labels for labels in all_labels(dims) if labels not in taken)
    return tuple(codes[k] if k in codes else next(spare) for k in range(max(indices) + 1))


def _relabelling(ensemble: Ensemble, ends: Sequence[Labels]) -> tuple[Step, ...]:
    dims = ensemble.dims
    moves = (([join(x, dims)], [join(y, dims)]) for x, y in zip(ensemble.labels, ends, strict=True))
    return simplify(dims, choose(dims, moves))


def without_wire(ensemble: Ensemble, position: int) -> Ensemble | None:
    """The ensemble on the other wires, if the states do not depend on this one."""
    kept: dict[Labels, Sparse] = {}
    for labels, column in zip(ensemble.labels, ensemble.columns, strict=True):
        other = kept.setdefault(labels[:position] + labels[position + 1 :], column)
        if other != column and not same_line(other, column):
            return None
    return Ensemble(ensemble.dims, tuple(kept), tuple(kept.values()))

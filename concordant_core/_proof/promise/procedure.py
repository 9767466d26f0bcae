"""Figure 1(i) of arXiv:1507.07196: the new bases from the gate alone, on the promise of concordance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import prod

from concordant_core._algebra.matrices import Matrix
from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import QUBIT_BASES
from concordant_core._numbers.vectors import Basis, gram_schmidt, parallel, standard_basis, tidy
from concordant_core._proof.bases.clashes import Classes
from concordant_core._proof.bases.families import States
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.direct.moves import Move, make_move
from concordant_core._proof.direct.permutations import choose
from concordant_core._proof.promise.modular import commutator_images
from concordant_core._states.bases import LocalBasis


@dataclass(frozen=True)
class GateAnalysis:
    """What a gate does to a product basis, with no knowledge of the state.

    `classes` are the blocks of input labels that the gate mixes. Unless it is `ambiguous`, `bases` has
    the one product basis after it, and `permutation` the image of each label. If it is, `bases` lists the
    competing ones, with `None` for a qudit whose basis is wholly free. `names` has the same in words.
    """

    ambiguous: bool
    classes: tuple[tuple[int, ...], ...]
    bases: tuple[tuple[Basis | None, ...], ...]
    permutation: tuple[int, ...] | None

    @property
    def names(self) -> tuple[tuple[str, ...], ...]:
        """For each choice in `bases`, each qudit's basis as X, Y, Z, `any` or its vectors."""
        return tuple(tuple(map(_name, choice)) for choice in self.bases)


def _name(basis: Basis | None) -> str:
    if basis is None:
        return "any"
    named = {"z": standard_basis(len(basis)), **(QUBIT_BASES if len(basis) == 2 else {})}
    for name, known in named.items():
        if all(any(parallel(vector, other) for other in known) for vector in basis):
            return name.upper()
    return "{" + ", ".join(f"({', '.join(map(str, tidy(vector)))})" for vector in basis) + "}"


def analyse(gate: Gate, old: Sequence[LocalBasis], finding: Finding) -> tuple[GateAnalysis, Move | None]:
    size, dims = prod(gate.dims), gate.dims
    active_limits().check("promise_dimension", size, "the dimension of a gate analysed without the state")
    states = finding.basis_states(old, gate)
    candidates = _candidates(states, dims)
    solution = cache(lambda members: finding.spaces([states.projector(members)], dims))
    # The X_k-unique bases are compatible just if the common refinement of their X_k has a product basis.
    classes: Classes = (tuple(range(size)),)
    for members in candidates:
        parts = [tuple(x for x in each if (x in members) == inside) for each in classes for inside in (True, False)]
        finer = tuple(sorted(filter(None, parts)))
        if finer != classes and solution(members):
            classes = finer
    found = finding.solve([(states, classes)], old)
    if found is None:
        return GateAnalysis(True, classes, _competing(list(filter(None, map(solution, candidates)))), None), None
    bases, (supports,) = found
    table = choose(dims, zip(classes, supports, strict=True))
    analysis = GateAnalysis(False, classes, (tuple(basis.vectors for basis in bases),), table)
    return analysis, make_move(bases, [table], range(size))


def _candidates(states: States, dims: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The X_k that may have a product basis. A projector and its complement have the same, so one is tried."""
    entries = states.matrix.integers()
    images = commutator_images(entries, dims) if entries else None
    return [members for members, mask in _subsets(prod(dims)) if images is None or not images[mask]]


@cache
def _subsets(size: int) -> list[tuple[tuple[int, ...], int]]:
    every = (members for rank in range(1, size // 2 + 1) for members in combinations(range(size), rank))
    return [(members, sum(1 << x for x in members)) for members in every if 2 * len(members) < size or not members[0]]


def _competing(solutions: list[list[list[Matrix]]]) -> tuple[tuple[Basis | None, ...], ...]:
    """Merge the solutions that are compatible, by the products of lemma IV.2."""
    merged: list[list[list[Matrix]]] = []
    for solution in solutions:
        for k, other in enumerate(merged):
            pairs = list(zip(solution, other, strict=True))
            if all(a.commutes(b) for mine, theirs in pairs for a in mine for b in theirs):
                merged[k] = [[p for a in mine for b in theirs if not (p := a @ b).is_zero()] for mine, theirs in pairs]
                break
        else:
            merged.append(solution)
    choices = [tuple(_vectors(spaces) if len(spaces) > 1 else None for spaces in choice) for choice in merged]
    return tuple(sorted(choices, key=lambda choice: [_name(basis) for basis in choice]))


def _vectors(spaces: list[Matrix]) -> Basis:
    return tuple(v for space in spaces for v in gram_schmidt(zip(*space.rows(), strict=True), space.shape[0]))

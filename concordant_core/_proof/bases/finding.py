"""Finding the product basis of a set of classes, and checking what the finder says."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

from concordant_core._algebra.starting import Starter
from concordant_core._base.errors import LimitError, PluginError
from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._config.config import Config, registry_of
from concordant_core._numbers.symbolic.symbols import precisions, symbols_allowed
from concordant_core._numbers.vectors import Sparse, Vector
from concordant_core._proof.bases.clashes import Branch, Classes, rounded_clash
from concordant_core._proof.bases.spaces import basis_for
from concordant_core._states.bases import BasisTable, LocalBasis
from concordant_core._states.turned import eigenbasis_of, named_basis

if TYPE_CHECKING:
    from concordant_core._proof.bases.families import States
    from concordant_core.interfaces.finders import Finder, Matrix

Solution = tuple[list[LocalBasis], list[list[list[int]]]]
_TOO_LARGE = "the dimension of a gate whose new bases must be found"


class Finding(Starter):
    """The run's finder and algebra, and its `table` of bases."""

    def __init__(self, config: Config, table: BasisTable) -> None:
        super().__init__(config)
        self.table = table
        self._last: tuple[object, States] | None = None

    @cached_property
    def _finder(self) -> Finder:
        finder: Finder = self.config.create("finder", self.config.finder)
        return finder

    def fault(self, what: str) -> PluginError:
        finder, field = (registry_of(self.config).find(k, getattr(self.config, k)) for k in ("finder", "field"))
        return PluginError(f"{finder}, computing with {field}, {what}")

    def states(self, columns: Sequence[Sparse], size: int) -> States:
        from concordant_core._proof.bases.families import ListedStates

        active_limits().check("finder_dimension", size, _TOO_LARGE)
        return ListedStates(self.algebra, columns, size)

    def basis_states(self, bases: Sequence[LocalBasis], gate: Gate | None = None) -> States:
        """The states of a product basis, after the gate if one is given."""
        active_limits().check("finder_dimension", prod([basis.dimension for basis in bases]), _TOO_LARGE)
        return self.states_after(bases, gate)

    def states_after(self, bases: Sequence[LocalBasis], gate: Gate | None) -> States:
        """The same at any size. The finder takes over the states that the direct step has just made."""
        key = gate, *bases
        if self._last is None or self._last[0] != key:
            from concordant_core._proof.bases.families import BasisStates

            self._last = key, BasisStates(self.algebra, bases, gate)
        return self._last[1]

    def spaces(self, operators: Sequence[Matrix], dims: tuple[int, ...]) -> list[list[Matrix]] | None:
        if not operators:
            return [[self.algebra.identity(dimension)] for dimension in dims]
        self.calls["finder"] += 1
        return self._finder.find(operators, dims, self.algebra)

    def solve(self, branches: Sequence[Branch], old: Sequence[LocalBasis]) -> Solution | None:
        """New bases, and for each class of each branch the labels that span it, if there are any.

        Long numbers are rounded first, since a clash that survives rounding spares multiplying them out.
        """
        dims = tuple([basis.dimension for basis in old])
        branches = [(states.plainest_for(classes), classes) for states, classes in branches]
        telling = [branch for branch in branches if len(branch[1][0]) < prod(dims)]
        if not all(states.in_small_field for states, _ in telling):
            self.calls["core"] += 1
            if rounded_clash(telling, dims, precisions()[0]):
                return None
        try:
            bases = self._bases(telling, old, dims)
            if bases is None:
                return None
            supports = [self._supports(branch, bases) for branch in branches]
            return [b if b in old else named_basis(b) for b in bases], supports
        except LimitError:
            # Without symbols, a pass with them comes next, and its numbers are cheaper to round.
            if rounded_clash(telling, dims, precisions()[symbols_allowed()]):
                return None
            raise

    def eigenbasis(self, hermitians: Sequence[Sequence[Vector]], old: LocalBasis) -> LocalBasis:
        """A basis of one qudit that diagonalises these Hermitian matrices, which commute."""
        if old.dimension == 2 and symbols_allowed():
            return eigenbasis_of(hermitians, self.table) or old
        spaces = [self.algebra.identity(old.dimension)]
        for matrix in map(self.algebra.matrix, hermitians):
            if len(spaces) == old.dimension:
                break
            projectors = self.algebra.eigenprojectors(matrix)
            spaces = [both for space in spaces for each in projectors if not (both := space @ each).is_zero()]
        return self._basis(spaces, old)

    def _bases(
        self, branches: Sequence[Branch], old: Sequence[LocalBasis], dims: tuple[int, ...]
    ) -> list[LocalBasis] | None:
        spaces = self.spaces([operator for branch in branches for operator in self._operators(*branch)], dims)
        if spaces is None:
            return None
        if len(spaces) != len(dims):
            raise self.fault("gave bases for the wrong number of qudits")
        return [self._basis(local, basis) for local, basis in zip(spaces, old, strict=True)]

    def _operators(self, states: States, classes: Classes) -> list[Matrix]:
        """The classes' projectors, or one matrix that has them as its eigenspaces if the finder takes that."""
        # If the classes fill the space, the largest follows from the others.
        implied = max(classes, key=len) if states.count == states.size else None
        needed = [members for members in classes if members is not implied]
        if not getattr(self._finder, "hermitian", False):
            return [states.projector(members) for members in needed]
        # With powers as weights, a partial trace tells as much as those of all the projectors. Outside a field
        # that matters, as its eigenvalues are the only ones within reach.
        weights = [0] * states.count
        for k, members in enumerate(needed):
            for x in members:
                weights[x] = k + 1 if states.in_small_field else states.size**k
        return [states.weighted(weights)]

    def _basis(self, spaces: Sequence[Matrix], old: LocalBasis) -> LocalBasis:
        basis = basis_for(spaces, old, self.table)
        if basis is None:
            raise self.fault("gave local projectors that are not a complete orthogonal set")
        return basis

    def _supports(self, branch: Branch, bases: Sequence[LocalBasis]) -> list[list[int]]:
        states, classes = branch
        if len(classes[0]) == states.size:
            return [list(range(states.size))]
        owner, count = {x: k for k, members in enumerate(classes) for x in members}, states.count
        supports: list[dict[int, None]] = [{} for _ in classes]
        for index in states.written_in(bases).support():
            supports[owner[index % count]][index // count] = None
        # A class that lies within as many basis states as it has members is their span.
        if list(map(len, supports)) != list(map(len, classes)):
            raise self.fault("gave a basis that does not diagonalise the state")
        return list(map(list, supports))

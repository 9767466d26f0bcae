"""Finding the product basis of a set of classes, and checking what the finder says."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, cmp_to_key
from math import prod
from typing import TYPE_CHECKING

from concordant_core._circuit.gates import Gate, Sparse
from concordant_core._config import Config, registry_of
from concordant_core._errors import PluginError
from concordant_core._labels.digits import all_labels
from concordant_core._limits import active_limits
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.phases import ONE, ZERO
from concordant_core._numbers.vectors import Vector, gram_schmidt, inner, total
from concordant_core._states.bases import BasisTable, LocalBasis
from concordant_core._states.columns import product_state

if TYPE_CHECKING:
    from concordant_core.interfaces.finders import Algebra, Finder, Matrix

Classes = tuple[tuple[int, ...], ...]


def _order(left: list[Vector], right: list[Vector]) -> int:
    differences = (b - a for upper, lower in zip(left, right, strict=True) for a, b in zip(upper, lower, strict=True))
    return next((d.sign() or d.imag.sign() for d in differences if d), 0)


class States:
    """Pure states, as the columns of a matrix, with their squared lengths."""

    def __init__(self, matrix: Matrix, norms: Sequence[Exact], algebra: Algebra) -> None:
        self.matrix, self._norms, self._algebra = matrix, norms, algebra

    @cached_property
    def _duals(self) -> Matrix:
        size = len(self._norms)
        weights = [[1 / norm if r == c else ZERO for c in range(size)] for r, norm in enumerate(self._norms)]
        return self._algebra.matrix(weights) @ self.matrix.adjoint()

    def are_orthogonal(self) -> bool:
        return all(sum(row) == 1 for row in (self.matrix.adjoint() @ self.matrix)._pattern())

    def projector(self, members: Sequence[int]) -> Matrix:
        rows, columns = self.matrix.shape
        kets = self.matrix.take([r * columns + c for r in range(rows) for c in members], rows, len(members))
        return kets @ self._duals.take([c * rows + r for c in members for r in range(rows)], len(members), rows)


class Finding:
    """The run's finder and algebra."""

    def __init__(self, config: Config, table: BasisTable) -> None:
        self.config, self.table = config, table
        self.calls: Counter[str] = Counter()

    @cached_property
    def algebra(self) -> Algebra:
        from concordant_core._algebra.matrices import Algebra

        algebra = Algebra(self.config)
        algebra._tower.calls = self.calls
        return algebra

    @cached_property
    def _finder(self) -> Finder:
        finder: Finder = self.config.create("finder", self.config.finder)
        return finder

    def fault(self, what: str) -> PluginError:
        finder, field = (registry_of(self.config).find(k, getattr(self.config, k)) for k in ("finder", "field"))
        return PluginError(f"{finder}, computing with {field}, {what}")

    def states(self, columns: Sequence[Sparse], size: int) -> States:
        active_limits().check("finder_dimension", size, "the dimension of a gate that needs a finder")
        lookups = [dict(column) for column in columns]
        matrix = self.algebra.matrix([[column.get(r, ZERO) for column in lookups] for r in range(size)])
        return States(matrix, [total(x.conjugate() * x for _, x in column) for column in columns], self.algebra)

    def basis_states(self, bases: Sequence[LocalBasis], gate: Gate | None = None) -> States:
        """The states of a product basis, after the gate if one is given."""
        dims = tuple(basis.dimension for basis in bases)
        active_limits().check("finder_dimension", prod(dims), "the dimension of a gate that needs a finder")
        labels = [list(zip(bases, x, strict=True)) for x in all_labels(dims)]
        lookups = [dict(product_state(basis.vectors[k] for basis, k in x)) for x in labels]
        matrix = self.algebra.matrix([[column.get(r, ZERO) for column in lookups] for r in range(len(labels))])
        norms = [prod((basis.norms[k] for basis, k in x), start=gate.norm if gate else ONE) for x in labels]
        return States(self.algebra.matrix(gate.rows()) @ matrix if gate else matrix, norms, self.algebra)

    def spaces(self, projectors: Sequence[Matrix], dims: tuple[int, ...]) -> list[list[Matrix]] | None:
        if not projectors:
            return [[self.algebra.identity(dimension)] for dimension in dims]
        self.calls["finder"] += 1
        return self._finder.find(projectors, dims, self.algebra)

    def solve(
        self, branches: Sequence[tuple[States, Classes]], old: Sequence[LocalBasis]
    ) -> tuple[list[LocalBasis], list[list[list[int]]]] | None:
        """New bases, and for each class of each branch the labels that span it, if there are any."""
        dims = tuple(basis.dimension for basis in old)
        projectors = []
        for states, classes in branches:
            # If the classes fill the space, the largest follows from the others.
            implied = max(classes, key=len) if sum(map(len, classes)) == prod(dims) else None
            projectors += [states.projector(members) for members in classes if members is not implied]
        spaces = self.spaces(projectors, dims)
        if spaces is None:
            return None
        if len(spaces) != len(dims):
            raise self.fault("gave bases for the wrong number of qudits")
        bases = [self._rank_one(local, basis) for local, basis in zip(spaces, old, strict=True)]
        bras = self.basis_states(bases).matrix.adjoint()
        supports = []
        for states, classes in branches:
            pattern = (bras @ states.matrix)._pattern()
            supports.append(
                [[y for y, row in enumerate(pattern) if any(row[x] for x in members)] for members in classes]
            )
            # A class that lies within as many basis states as it has members is their span.
            if [len(support) for support in supports[-1]] != [len(members) for members in classes]:
                raise self.fault("gave a basis that does not diagonalise the state")
        return bases, supports

    def eigenbasis(self, hermitians: Sequence[Sequence[Vector]], old: LocalBasis) -> LocalBasis:
        """A basis of one qudit that diagonalises these Hermitian matrices, which commute."""
        identity = self.algebra.identity(old.dimension)
        spaces = [identity]
        for matrix in map(self.algebra.matrix, hermitians):
            if len(spaces) == old.dimension:
                break
            values, projectors = self.algebra.eigenvalues(matrix), []
            for value in values:
                projectors.append(identity)
                for other in values:
                    if other is not value:
                        projectors[-1] = projectors[-1] @ (matrix - identity * other) * (1 / (value - other))
            spaces = [both for space in spaces for each in projectors if not (both := space @ each).is_zero()]
        return self._rank_one(spaces, old)

    def _rank_one(self, spaces: Sequence[Matrix], old: LocalBasis) -> LocalBasis:
        """Split each space into vectors, keeping the old ones where the choice is free."""
        vectors: list[Vector] = []
        kept = 0
        # A fixed order makes the labels, and so the shots for a seed, the same for every backend.
        for rows in sorted((space.rows() for space in spaces), key=cmp_to_key(_order)):
            inside = [
                v for v in old.vectors if tuple(total(a * b for a, b in zip(row, v, strict=True)) for row in rows) == v
            ]
            rank = total(row[k] for k, row in enumerate(rows)).rational()
            vectors += gram_schmidt([*inside, *zip(*rows, strict=True)], int(rank or 0))
            kept += len(inside)
        if len(vectors) != old.dimension or any(inner(a, b) for k, a in enumerate(vectors) for b in vectors[:k]):
            raise self.fault("gave local projectors that are not a complete orthogonal set")
        return old if kept == old.dimension else self.table.intern(vectors)[0]

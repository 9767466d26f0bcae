"""Interned one-qudit bases, so that a gate met again on the same bases costs one look-up."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property

from concordant_core._circuit.quantum.states import make_basis
from concordant_core._labels.digits import is_prime
from concordant_core._numbers.exact import Exact, size_of
from concordant_core._numbers.gaussian.rays import Line, line_of, vector_of
from concordant_core._numbers.reading.quantities import check_digits
from concordant_core._numbers.sums.phases import ONE, PhaseSum, phase
from concordant_core._numbers.vectors import (
    Basis,
    Vector,
    gram_schmidt,
    inner,
    parallel,
    standard_basis,
    tidy,
)

_KETS = {"X": ("+", "-"), "Y": ("+i", "-i")}
_LARGEST_SEEDED_PRIME = 13


class LocalBasis:
    """A basis with a fixed order. `name` is Z, X or Y for those bases, and B1, B2... for others.

    It is given its `vectors` or its `lines`, and makes the other form when that is asked for.
    """

    def __init__(self, given: Basis | int, name: str) -> None:
        """With a dimension in place of vectors, the caller sets one of the forms."""
        if not isinstance(given, int):
            self.vectors = given
        self.name, self.dimension = name, given if isinstance(given, int) else len(given)
        self.free = Local(self, None)
        self.fixed = [Local(self, label) for label in range(self.dimension)]

    @cached_property
    def vectors(self) -> Basis:
        return tuple(map(vector_of, self.lines))

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """Empty unless the vectors are Gaussian rationals."""
        found = tuple(filter(None, map(line_of, self.vectors)))
        return found if len(found) == self.dimension else ()

    @cached_property
    def norms(self) -> tuple[Exact, ...]:
        return tuple(inner(vector, vector) for vector in self.vectors)

    @cached_property
    def axes(self) -> dict[int, int]:
        """For each computational basis state that is one of the vectors, its label."""
        supports = ([k for k, x in enumerate(vector) if x] for vector in self.vectors)
        return {support[0]: label for label, support in enumerate(supports) if len(support) == 1}

    @cached_property
    def values(self) -> dict[int, int]:
        """The inverse of `axes`."""
        return {label: value for value, label in self.axes.items()}

    def ket(self, label: int) -> str:
        return (
            str(label)
            if self.name == "Z"
            else _KETS[self.name][label]
            if self.name in _KETS
            else f"{self.name}:{label}"
        )


class Local:
    """What the compiler knows of one qudit: its basis, and its label if that is constant."""

    __slots__ = ("basis", "label")

    def __init__(self, basis: LocalBasis, label: int | None) -> None:
        self.basis, self.label = basis, label

    def labels(self) -> Sequence[int]:
        return range(self.basis.dimension) if self.label is None else (self.label,)


def _line_key(vector: Vector) -> Hashable:
    """Equal for parallel vectors wherever that is cheap. A miss only makes a second copy of a basis."""
    if line := line_of(vector):
        return line
    entries = [x for x in vector if x]
    if entries[0] == ONE or any(not isinstance(x, PhaseSum) or len(x.terms) > 32 for x in entries):
        return vector
    norm = inner(vector, vector).rational()
    return vector if norm is None else ("projector", *(x * entries[0].conjugate() / norm for x in vector))


def _labels_in(basis: LocalBasis, lines: Sequence[Vector]) -> list[int | None]:
    return [next((k for k, v in enumerate(basis.vectors) if parallel(v, line)), None) for line in lines]


PAULI_BASES = tuple(LocalBasis(make_basis(name, 2), name) for name in "ZXY")
_PAULI_LABELS = [{_line_key(vector): label for label, vector in enumerate(basis.vectors)} for basis in PAULI_BASES]


class BasisTable:
    """The bases of one compile. Every table has the same `PAULI_BASES`, so what is known of those serves them all."""

    def __init__(self) -> None:
        self._known = {frozenset(each): (basis, each) for basis, each in zip(PAULI_BASES, _PAULI_LABELS, strict=True)}
        self._by_identity: dict[int, tuple[Basis, LocalBasis, tuple[int, ...]]] = {
            id(basis.vectors): (basis.vectors, basis, (0, 1)) for basis in PAULI_BASES
        }
        self._standard, self._numbered = {2: PAULI_BASES[0]}, 0

    def standard(self, dimension: int) -> LocalBasis:
        if dimension not in self._standard:
            self._standard[dimension] = self._intern(standard_basis(dimension), "Z")[0]
            if dimension <= _LARGEST_SEEDED_PRIME and is_prime(dimension):
                # In this order, Clifford gates permute the labels of the unbiased bases affinely.
                roots, xs = [phase(Fraction(2 * k, dimension)) for k in range(dimension)], range(dimension)
                for a in xs:
                    self._intern([[roots[(a * x + b) * x % dimension] for x in xs] for b in xs], f"F{a}")
        return self._standard[dimension]

    def new_name(self) -> str:
        self._numbered += 1
        return f"B{self._numbered}"

    def intern(self, vectors: Sequence[Sequence[Exact]]) -> tuple[LocalBasis, tuple[int, ...]]:
        """The basis that has these vectors up to factors, and the label of each in it."""
        self.standard(len(vectors))
        return self._intern(vectors, "")

    def intern_shared(self, basis: Basis) -> tuple[LocalBasis, tuple[int, ...]]:
        """The same, remembered for this very object, which many qudits of a circuit share."""
        if id(basis) not in self._by_identity:
            self._by_identity[id(basis)] = (basis, *self.intern(basis))
        return self._by_identity[id(basis)][1:]

    def complete(
        self, lines: Sequence[Vector], old: LocalBasis, others: Sequence[LocalBasis] = ()
    ) -> tuple[LocalBasis, tuple[int, ...]]:
        """A basis with these orthogonal vectors, and as much of the old one as fits; and their labels.

        If one of the `others` has them all, it is taken.
        """
        kept = _labels_in(old, lines)
        for basis in (old, *(other for other in others if other.dimension == old.dimension)):
            if None not in (found := kept if basis is old else _labels_in(basis, lines)):
                return basis, tuple(k for k in found if k is not None)
        vectors = [line if k is None else old.vectors[k] for line, k in zip(lines, kept, strict=True)]
        if len(vectors) == 1 == old.dimension - 1:
            vectors.append((-vectors[0][1].conjugate(), vectors[0][0].conjugate()))
        elif len(vectors) < old.dimension:
            spare = [v for v in old.vectors if not any(inner(line, v) for line in lines)]
            vectors = gram_schmidt([*vectors, *spare, *standard_basis(old.dimension)], old.dimension)
        basis, labels = self.intern(vectors)
        return basis, labels[: len(lines)]

    def intern_lines(self, lines: Sequence[Line]) -> LocalBasis:
        """The basis that has these orthogonal lines, in some order."""
        self.standard(len(lines))
        if known := self._known.get(whole := frozenset(lines)):
            return known[0]
        check_digits(max([abs(a) | abs(b) for line in lines for a, b in line]).bit_length())
        basis = LocalBasis(len(lines), self.new_name())
        basis.lines = tuple(lines)
        self._known[whole] = basis, {line: label for label, line in enumerate(lines)}
        return basis

    def _intern(self, vectors: Sequence[Sequence[Exact]], name: str) -> tuple[LocalBasis, tuple[int, ...]]:
        tidied = tuple(map(tidy, vectors))
        keys = [_line_key(vector) for vector in tidied]
        if (whole := frozenset(keys)) not in self._known:
            check_digits(max(size_of(x) for vector in tidied for x in vector if x))
            basis = LocalBasis(tidied, name or self.new_name())
            self._known[whole] = basis, {key: label for label, key in enumerate(keys)}
        basis, labels = self._known[whole]
        return basis, tuple(labels[key] for key in keys)

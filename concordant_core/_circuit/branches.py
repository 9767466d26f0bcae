"""What is no gate, as Kraus operators. A *result* is the number of the one that acts."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from concordant_core._base.errors import LimitError
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.operations import Action, Measurement, ReadoutError, Reset
from concordant_core._circuit.quantum.channels import Channel, Term, kraus_terms
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import labels_in
from concordant_core._numbers.exact import Exact, simplest
from concordant_core._numbers.sums.phases import ONE, phase
from concordant_core._numbers.vectors import (
    Basis,
    Sparse,
    Vector,
    inner,
    inverse_root,
    sparse,
    squared_norm,
    times,
    total,
)


@dataclass(frozen=True, eq=False)
class Operators:
    """Those that are `of_rank_one` each take one unit vector to another, as a measurement's do."""

    terms: tuple[Term, ...]
    of_rank_one: bool

    @cached_property
    def matrices(self) -> list[tuple[Sparse, ...]]:
        """Each operator times a positive number. That is 1 for all, if they `are_to_scale`."""
        return [tuple(times(column, _scale(term) or ONE) for column in term.columns) for term in self.terms]

    @cached_property
    def are_to_scale(self) -> bool:
        return self.of_rank_one and all(map(_scale, self.terms))


def has_noise(circuit: Circuit) -> bool:
    return any(map(_is_noise, circuit.operations.actions.items))


def _is_noise(action: Action) -> bool:
    if isinstance(action, Reset):
        return len(labels_in(action.state)) > 1
    return isinstance(action, Channel | ReadoutError)


@lru_cache(maxsize=1024)
def operators_of(action: Measurement | Reset | Channel) -> Operators:
    """A reset is a measurement in the Fourier basis, which for a qubit is that of X, and then a preparation."""
    if isinstance(action, Channel):
        return Operators(kraus_terms(action), of_rank_one=False)
    if isinstance(action, Measurement):
        return projectors_on(action.basis)
    size, state = len(action.state.basis), action.state
    fourier = [tuple(phase(Fraction(2 * j * k, size)) for j in range(size)) for k in range(size)]
    terms = ((state.probs[label], _outer(state.basis[label], bra)) for label in labels_in(state) for bra in fourier)
    weighted = tuple(Term(simplest(probability * term.weight), term.columns) for probability, term in terms)
    return Operators(weighted, of_rank_one=not _is_noise(action))


@lru_cache(maxsize=64)
def projectors_on(basis: Basis) -> Operators:
    return Operators(tuple(_outer(vector, vector) for vector in basis), of_rank_one=True)


@lru_cache(maxsize=64)
def preparation_of(basis: Basis) -> Gate:
    """The gate that takes each label in Z to that vector. The vectors are brought to the length of the first."""
    first = inner(basis[0], basis[0])
    factors = [inverse_root(inner(vector, vector) / first) for vector in basis]
    if not all(factors):
        raise LimitError("the vectors of a basis have lengths that no short root makes equal")
    scaled = (times(sparse(vector), factor) for vector, factor in zip(basis, factors, strict=True) if factor)
    return Gate("basis", (len(basis),), tuple(scaled), first)


def _outer(ket: Vector, bra: Vector) -> Term:
    """`|ket><bra|` of the unit vectors."""
    columns = tuple(sparse([a * b.conjugate() for a in ket]) if b else () for b in bra)
    return Term(simplest(1 / (inner(ket, ket) * inner(bra, bra))), columns)


def _scale(term: Term) -> Exact | None:
    """The factor that makes the squared entries add up to 1, if it is a short root."""
    return inverse_root(total(map(squared_norm, term.columns)))

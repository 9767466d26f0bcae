"""One-qudit bases and mixed states, and how users write them."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from typing import Any, TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._numbers.exact import Real, sign, simplest, text
from concordant_core._numbers.reading.parsing import Number, exact
from concordant_core._numbers.sums.phases import ONE, I
from concordant_core._numbers.vectors import Basis, inner, standard_basis

Distribution: TypeAlias = tuple[Real, ...]
BasisLike: TypeAlias = str | Sequence[Sequence[Number]]

QUBIT_BASES: dict[str, Basis] = {"x": ((ONE, ONE), (ONE, -ONE)), "y": ((ONE, I), (ONE, -I))}
_PURE = {"+": ("x", 0), "-": ("x", 1), "+i": ("y", 0), "-i": ("y", 1)}


@dataclass(frozen=True, eq=False)
class State:
    """A qudit that is in the k-th vector of `basis` with probability `probs[k]`. Made by `make_state`."""

    probs: Distribution
    basis: Basis


StateLike: TypeAlias = State | str | int | Mapping[str, Any]


@lru_cache(maxsize=1024)
def certain(dimension: int, label: int = 0) -> Distribution:
    return tuple(Fraction(k == label) for k in range(dimension))


@lru_cache(maxsize=256)
def labels_in(state: State) -> tuple[int, ...]:
    """Those that have some probability."""
    return tuple(label for label, probability in enumerate(state.probs) if probability)


def whole(value: Any, what: str) -> int:
    if isinstance(value, bool) or not hasattr(type(value), "__index__"):
        raise InputError(f"{what} must be a whole number, not {quoted(value)}")
    return operator.index(value)


def listed(value: Any, what: str) -> list[Any]:
    """The items of a list, tuple or array."""
    if type(value) not in (list, tuple) and (
        isinstance(value, str | bytes | Mapping) or not hasattr(value, "__iter__")
    ):
        raise InputError(f"{what} must be a list, not {quoted(value)}")
    return list(value)


def make_basis(spec: BasisLike, dimension: int) -> Basis:
    """A checked basis from `"x"`, `"y"`, `"z"` or a list of orthogonal vectors."""
    if isinstance(spec, str):
        if spec.lower() == "z":
            return standard_basis(dimension)
        if spec.lower() not in QUBIT_BASES:
            raise InputError(f"unknown basis {quoted(spec)}: use x, y, z or a list of orthogonal vectors")
        if dimension != 2:
            raise InputError(f"the basis {spec} is for qubits; list the vectors for dimension {dimension}")
        return QUBIT_BASES[spec.lower()]
    basis = tuple(tuple(map(exact, listed(vector, "a basis vector"))) for vector in listed(spec, "a basis"))
    if len(basis) != dimension or any(len(vector) != dimension for vector in basis):
        raise InputError(f"the basis must have {dimension} vectors of {dimension} entries each")
    if not all(map(any, basis)):
        raise InputError("a basis vector is zero")
    for j, k in combinations(range(dimension), 2):
        if inner(basis[j], basis[k]):
            raise InputError(f"the basis vectors {j} and {k} are not orthogonal")
    return basis


def make_probability(value: Number) -> Real:
    number = exact(value)
    if number != number.conjugate() or number.sign() < 0 or (1 - number).sign() < 0:
        raise InputError(f"{text(number)[:60]} is not a probability: it must lie between 0 and 1")
    return simplest(number)


def make_distribution(probs: Sequence[Number]) -> Distribution:
    values = [exact(p) for p in probs]
    for value in values:
        if value != value.conjugate() or sign(simplest(value)) < 0:
            raise InputError(f"{text(value)[:60]} is not a probability")
    if (whole := sum(values)) != 1:
        raise InputError(f"the probabilities sum to {text(whole)[:60]}, not 1")
    return tuple(map(simplest, values))


def make_state(spec: StateLike, dimension: int) -> State:
    """A checked state from text such as `"mixed:1/4"`, or from `{"probs": [...], "basis": ...}`."""
    if isinstance(spec, State):
        if len(spec.probs) != dimension:
            raise InputError(f"a state of dimension {len(spec.probs)} does not fit a qudit of dimension {dimension}")
        return spec
    if not isinstance(spec, Mapping):
        if not isinstance(spec, str | int):
            raise InputError(f"expected a state but found {quoted(spec)}")
        return _named_state(str(spec).strip(), dimension)
    if "probs" not in spec or spec.keys() - {"probs", "basis"}:
        raise InputError("a state has the key 'probs', and may have 'basis'")
    probs = listed(spec["probs"], "probs")
    if len(probs) != dimension:
        raise InputError(f"a qudit of dimension {dimension} needs that many probabilities, not {len(probs)}")
    return State(make_distribution(probs), make_basis(spec.get("basis", "z"), dimension))


@lru_cache(maxsize=1024)
def _named_state(name: str, dimension: int) -> State:
    word, colon, bias = name.partition(":")
    word = word.strip().lower()
    if word == "mixed" and not colon:
        return State((Fraction(1, dimension),) * dimension, standard_basis(dimension))
    if re.fullmatch("[0-9]{1,18}", name):
        if int(name) >= dimension:
            raise InputError(f"a qudit of dimension {dimension} has no state {name}")
        return State(certain(dimension, int(name)), standard_basis(dimension))
    if word != "mixed" and (colon or word not in _PURE):
        raise InputError(f"unknown state {quoted(name)}: use 0, 1, 2..., +, -, +i, -i, mixed or mixed:P")
    if dimension != 2:
        raise InputError(f"the state {quoted(name)} is for qubits, not for dimension {dimension}")
    if word in _PURE:
        return State(certain(2, _PURE[word][1]), QUBIT_BASES[_PURE[word][0]])
    one = exact(bias)
    if one != one.conjugate() or one.sign() < 0 or (1 - one).sign() < 0:
        raise InputError(f"the probability in {quoted(name)} must lie between 0 and 1")
    return State((simplest(1 - one), simplest(one)), standard_basis(2))

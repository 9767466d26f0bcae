"""Channels: noise on qudits."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.library import named_gate
from concordant_core._circuit.quantum.states import listed, make_probability
from concordant_core._numbers.exact import Exact, Real, sign, simplest, text
from concordant_core._numbers.reading.parsing import Number, exact
from concordant_core._numbers.sums.phases import ONE, ZERO, as_exact, phase, square_root
from concordant_core._numbers.vectors import (
    Sparse,
    dense,
    sparse_columns,
    squared_norm,
    tensor,
    transformed,
)

# The entries of a density matrix that are not zero, by row and column.
Density: TypeAlias = dict[tuple[int, int], Exact]


class Term(NamedTuple):
    """The Kraus operator `sqrt(weight) * K`, with K given by its columns, so that no root need be taken."""

    weight: Real
    columns: tuple[Sparse, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Channel(ABC):
    """Noise on qudits of dimensions `dims`. Made by `named_channel`, `pauli_noise` or `kraus_channel`.

    Channels compare by identity, so reuse one object for repeats.
    """

    name: str
    dims: tuple[int, ...]

    @abstractmethod
    def _terms(self) -> Sequence[Term]: ...

    def _image(self, state: Sparse) -> Density:
        found: Density = {}
        for weight, columns in kraus_terms(self):
            for (r, a), (c, b) in product(transformed(columns, state), repeat=2):
                found[r, c] = found.get((r, c), ZERO) + a * b.conjugate() * weight
        return found

    def __repr__(self) -> str:
        return f"<Channel {self.name} on {list(self.dims)}>"


@lru_cache(maxsize=256)
def kraus_terms(channel: Channel) -> tuple[Term, ...]:
    active_limits().check("dimension", prod(channel.dims), "the dimension of this channel")
    return tuple(term for term in channel._terms() if term.weight)


def image(channel: Channel, state: Sparse) -> Density:
    """What the channel makes of a pure state. Its trace is the state's squared length."""
    return {place: entry for place, entry in channel._image(state).items() if entry}


def _tensor(factors: Sequence[tuple[Sparse, ...]]) -> tuple[Sparse, ...]:
    return reduce(lambda left, right: tuple(tensor(x, y, len(right)) for x in left for y in right), factors)


@dataclass(frozen=True, eq=False, repr=False)
class PauliNoise(Channel):
    """Each string of the letters I, X, Y and Z acts with its probability."""

    strings: Mapping[str, Real]

    def _terms(self) -> Sequence[Term]:
        return [Term(p, _tensor([pauli(letter).columns for letter in s])) for s, p in self.strings.items()]


def pauli(letter: str) -> Gate:
    return named_gate("id" if letter == "I" else letter.lower())


@dataclass(frozen=True, eq=False, repr=False)
class Depolarizing(Channel):
    """With this probability, one of the products of shifts and clocks other than 1 acts, evenly."""

    probability: Real

    @cached_property
    def mixing(self) -> Real:
        """The channel is `(1 - mixing) ρ + mixing/D`. This can be more than 1."""
        square = prod(self.dims) ** 2
        return simplest(self.probability * square / (square - 1))

    def _terms(self) -> Sequence[Term]:
        count = prod(self.dims) ** 2
        active_limits().check("dimension", count, "the number of Kraus operators of this channel")
        each = [
            [
                tuple((((x + shift) % d, phase(Fraction(2 * clock * x, d))),) for x in range(d))
                for shift, clock in product(range(d), repeat=2)
            ]
            for d in self.dims
        ]
        weights = [1 - self.probability, *[self.probability / (count - 1)] * (count - 1)]
        return [Term(weight, _tensor(factors)) for weight, factors in zip(weights, product(*each), strict=True)]

    def _image(self, state: Sparse) -> Density:
        found = {(r, c): a * b.conjugate() * (1 - self.mixing) for r, a in state for c, b in state}
        share = squared_norm(state) * self.mixing / prod(self.dims)
        for k in range(prod(self.dims)):
            found[k, k] = found.get((k, k), ZERO) + share
        return found


@dataclass(frozen=True, eq=False, repr=False)
class Damping(Channel):
    """A qubit goes `down` from 1 or `up` from 0 with these probabilities, and coherences shrink.

    `kept` is the square of the factor on coherences. Its root is taken only where a state has any.
    """

    down: Real
    up: Real
    kept: Real

    @cached_property
    def coherence(self) -> Exact:
        if not isinstance(self.kept, Fraction):
            raise InputError(f"the factor sqrt({self.kept}) of this channel is past the limit of exact square roots")
        return square_root(self.kept)

    def _terms(self) -> Sequence[Term]:
        stays = 1 - self.up
        ratio = self.coherence / stays if stays else ZERO
        return [
            Term(stays, sparse_columns([[ONE, ZERO], [ZERO, ratio]])),
            Term(simplest(1 - self.down - ratio * self.coherence), ((), ((1, ONE),))),
            Term(self.down, ((), ((0, ONE),))),
            Term(self.up, (((1, ONE),), ())),
        ]

    def _image(self, state: Sparse) -> Density:
        zero, one = dense(state, 2)
        low, high = zero * zero.conjugate(), one * one.conjugate()
        moved = high * self.down - low * self.up
        across = zero * one.conjugate() * self.coherence if zero and one else ZERO
        return {(0, 0): low + moved, (1, 1): high - moved, (0, 1): across, (1, 0): across.conjugate()}


@dataclass(frozen=True, eq=False, repr=False)
class Kraus(Channel):
    terms: tuple[Term, ...]

    def _terms(self) -> Sequence[Term]:
        return self.terms


def pauli_noise(strings: Mapping[str, Number], name: str = "pauli_noise") -> Channel:
    """The channel that applies Pauli strings with these probabilities, such as `{"XI": "1/8", "ZZ": "1/4"}`.

    With the probability that is left, nothing happens.
    """
    if not isinstance(strings, Mapping) or not strings:
        raise InputError("Pauli noise maps one or more Pauli strings to probabilities")
    size = len(str(next(iter(strings))))
    for string in strings:
        if not isinstance(string, str) or not string or len(string) != size or set(string) - set("IXYZ"):
            raise InputError(f"{quoted(string)} is not a string of {size} letters from I, X, Y and Z")
    found = {string: make_probability(p) for string, p in strings.items()}
    rest = simplest(1 - sum(found.values()))
    if sign(rest) < 0:
        raise InputError(f"the probabilities of {name} sum to {text(1 - rest)[:60]}, which is more than 1")
    found["I" * size] = simplest(found.get("I" * size, 0) + rest)
    return PauliNoise(name, (2,) * size, {string: p for string, p in found.items() if p})


def kraus_channel(
    operators: Sequence[Sequence[Sequence[Number]]], dims: Sequence[int], weights: Sequence[Number] | None = None
) -> Channel:
    """The channel `Σ w M ρ M†`, whose `Σ w M†M` must be exactly 1. The `weights` w are 1 by default."""
    size, operators = prod(dims), listed(operators, "kraus")
    active_limits().check("dimension", size, "the dimension of this channel")
    factors = (
        [Fraction(1)] * len(operators) if weights is None else [*map(make_probability, listed(weights, "weights"))]
    )
    if len(factors) != len(operators):
        raise InputError(f"there are {len(operators)} Kraus operators but {len(factors)} weights")
    terms, gram = [], {(k, k): -ONE for k in range(size)}
    for weight, operator in zip(factors, operators, strict=True):
        rows = [[exact(x) for x in listed(row, "a row of a matrix")] for row in listed(operator, "a Kraus operator")]
        if len(rows) != size or any(len(row) != size for row in rows):
            raise InputError(f"a Kraus operator must be {size} by {size} for targets of dimensions {list(dims)}")
        for row in rows:
            for (j, a), (k, b) in product([(c, x) for c, x in enumerate(row) if x], repeat=2):
                gram[j, k] = gram.get((j, k), ZERO) + a.conjugate() * b * weight
        terms.append(Term(weight, sparse_columns(rows)))
    for (j, k), excess in gram.items():
        if excess:
            raise InputError(
                f"the Kraus operators' M†M do not sum to the identity: entry ({j}, {k}) is "
                f"{text(excess + (j == k))[:60]}. Decimals are read exactly, so write sqrt(1/10) for 0.3162"
            )
    return Kraus("kraus", tuple(dims), tuple(terms))


class ChannelSpec(NamedTuple):
    """A named channel. `params` has the names of its probabilities, of which the last `optional` default to 0."""

    params: tuple[str, ...]
    meaning: str
    make: Callable[..., Channel]
    optional: int = 0


def _paulis(letters: str) -> Callable[..., Channel]:
    return lambda name, _, *probs: pauli_noise(dict(zip(letters, probs, strict=True)), name)


def _amplitude_damp(name: str, dims: tuple[int, ...], rate: Real, warm: Real = Fraction(0)) -> Channel:
    return Damping(name, dims, simplest(rate * (1 - warm)), simplest(rate * warm), 1 - rate)


def _phase_damp(name: str, dims: tuple[int, ...], rate: Real) -> Channel:
    return Damping(name, dims, Fraction(0), Fraction(0), 1 - rate)


def _relax(name: str, dims: tuple[int, ...], down: Real, up: Real, coherence: Real) -> Channel:
    if sign((1 - down) * (1 - up) - coherence * coherence) < 0:
        raise InputError(f"{name} is a channel only if c² is at most (1 - down)(1 - up)")
    return Damping(name, dims, down, up, simplest(as_exact(coherence) ** 2))


CHANNELS: Mapping[str, ChannelSpec] = {
    "bit_flip": ChannelSpec(("p",), "X with probability p", _paulis("X")),
    "phase_flip": ChannelSpec(("p",), "Z with probability p", _paulis("Z")),
    "pauli_channel": ChannelSpec(("px", "py", "pz"), "X, Y or Z with these probabilities", _paulis("XYZ")),
    "depolarize": ChannelSpec(
        ("p",), "on any qudits: with probability p, one of the D² - 1 shifts and clocks, evenly", Depolarizing
    ),
    "amplitude_damp": ChannelSpec(
        ("g", "q"), "with probability g, relax towards mixed:q; coherences shrink by √(1 - g)", _amplitude_damp, 1
    ),
    "phase_damp": ChannelSpec(("l",), "coherences shrink by √(1 - l)", _phase_damp),
    "relax": ChannelSpec(
        ("down", "up", "c"), "1 → 0 and 0 → 1 with these probabilities; coherences shrink by c", _relax
    ),
}


def named_channel(name: str, params: Sequence[Number], dims: Sequence[int] = (2,)) -> Channel:
    """The channel of this name, such as `bit_flip`, with these probabilities, on qudits of these dimensions."""
    spec = CHANNELS.get(name) if isinstance(name, str) else None
    if spec is None:
        raise InputError(f"unknown channel {quoted(name)}; the channels are: {', '.join(CHANNELS)}")
    probabilities = tuple(map(make_probability, listed(params, "params")))
    if not len(spec.params) - spec.optional <= len(probabilities) <= len(spec.params):
        raise InputError(f"the channel {name} takes ({', '.join(spec.params)}), not {len(probabilities)} parameter(s)")
    if not dims:
        raise InputError("a channel needs at least one target")
    if spec.make is not Depolarizing and tuple(dims) != (2,):
        raise InputError(f"the channel {name} acts on one qubit, not on dimensions {list(dims)}")
    return _build(name, tuple(dims), probabilities)


@lru_cache(maxsize=4096)
def _build(name: str, dims: tuple[int, ...], probabilities: tuple[Real, ...]) -> Channel:
    return CHANNELS[name].make(name, dims, *probabilities)

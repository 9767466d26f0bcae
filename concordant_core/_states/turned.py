"""A qubit's basis as an unmultiplied product of gates, for when its entries would be long sums of phases.

The basis is (α, β), (-β*, α*), with symbols for α and β. All that arithmetic knows of them is `|α|² + |β|²`.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, reduce
from math import prod

from concordant_core._base.errors import LongNumberError
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._numbers.exact import Exact, phases_of, rounded, shortened
from concordant_core._numbers.fixed_point.balls import Ball
from concordant_core._numbers.fixed_point.rounding import of_length, unit_vector
from concordant_core._numbers.gaussian.rays import Pair, overlap
from concordant_core._numbers.sums.phases import ONE, ZERO, PhaseSum
from concordant_core._numbers.symbolic.surds import root_of, surd
from concordant_core._numbers.symbolic.symbols import Symbol, Symbolic, at, ball_of, symbols_allowed
from concordant_core._numbers.vectors import Basis, Vector, inner, sparse, transformed
from concordant_core._states.bases import BasisTable, LocalBasis
from concordant_core._states.columns import apply_rounded, basis_after, entries_of, in_turn

# Entries with so few phases stay as they are, in a basis and in a product of two gates.
_PLAIN_TERMS, _FUSED_TERMS = 2, 4
_DISGUISED_TERMS = 64
_ROUGH_BITS, _LOOK_BACK = 56, 16
_IDENTITY = Gate.from_permutation([0, 1], [2])


class Turned(LocalBasis):
    """The basis `earlier` after `gate`. `roughly` is its first vector, with no bound on the error."""

    def __init__(self, earlier: LocalBasis, gate: Gate, name: str) -> None:
        super().__init__(2, name)
        self.earlier, self.gate, self.lines = earlier, gate, ()
        self.roughly = _roughly_after(earlier, gate)

    @cached_property
    def vectors(self) -> Basis:
        gates, basis = [self.gate], self.earlier
        while isinstance(basis, Turned):
            gates.append(basis.gate)
            basis = basis.earlier
        state = _State(*_with_short_length(basis.vectors[0]), gates[::-1])
        beta, beta_bar, alpha, alpha_bar = (
            _Entry(state, row, mirrored) for row in (1, 0) for mirrored in (False, True)
        )
        beta.mirror, beta_bar.mirror, alpha.mirror, alpha_bar.mirror = beta_bar, beta, alpha_bar, alpha
        alpha.modulus = state.norm - beta.value() * beta_bar.value()
        return (alpha.value(), beta.value()), (-beta_bar.value(), alpha_bar.value())


def turned(basis: LocalBasis, gate: Gate, table: BasisTable) -> tuple[LocalBasis, tuple[int, ...]]:
    """A qubit's basis after a gate, and the label of each vector's image.

    A gate joins the one before it if that makes nothing longer, and gates that undo others take them away again.
    """
    if earlier := _led_back_to(basis, gate):
        return earlier, (0, 1)
    while isinstance(basis, Turned):
        both = in_turn(basis.gate, gate)
        if _longest(both) > max(_FUSED_TERMS, _longest(basis.gate), _longest(gate)):
            break
        basis, gate = basis.earlier, both
    if _is_scalar(gate):
        return basis, (0, 1)
    if not isinstance(basis, Turned):
        vectors = basis_after(basis.vectors, gate)
        if all(_length(x) <= _PLAIN_TERMS for vector in vectors for x in vector):
            return table.intern(vectors)
    return Turned(basis, gate, table.new_name()), (0, 1)


def _led_back_to(basis: LocalBasis, gate: Gate) -> LocalBasis | None:
    """A recent basis, if the gates since then cancel with this one.

    Rough vectors only suggest where to look. The product is exact.
    """
    (a, b), (c, d) = _roughly_after(basis, gate)
    earlier, gates = basis, [gate]
    while isinstance(earlier, Turned) and len(gates) <= _LOOK_BACK:
        gates.insert(0, earlier.gate)
        earlier = earlier.earlier
        if max(map(abs, overlap([(-c, d), (a, -b)], _roughly(earlier)))).bit_length() < 3 * _ROUGH_BITS // 2:
            with suppress(LongNumberError):
                if _is_scalar(reduce(in_turn, gates)):
                    return earlier
    return None


def _is_scalar(gate: Gate) -> bool:
    (a, b), (c, d) = gate.rows()
    return not b and not c and a == d


def _roughly(basis: LocalBasis) -> list[Pair]:
    if isinstance(basis, Turned):
        return basis.roughly
    return unit_vector(basis.vectors[0], _ROUGH_BITS)


def _roughly_after(basis: LocalBasis, gate: Gate) -> list[Pair]:
    entries = unit_vector(entries_of(gate), _ROUGH_BITS + 2)
    return of_length(apply_rounded(gate, entries, _roughly(basis)), _ROUGH_BITS)


def named_basis(basis: LocalBasis) -> LocalBasis:
    """The same basis, with symbols for its entries if those are long and symbols are allowed."""
    if not symbols_allowed() or basis.dimension > 2 or isinstance(basis, Turned):
        return basis
    return basis if all(map(_is_plain, basis.vectors)) else Turned(basis, _IDENTITY, basis.name)


def eigenbasis_of(hermitians: Sequence[Sequence[Vector]], table: BasisTable) -> LocalBasis | None:
    """The basis that diagonalises commuting 2 × 2 matrices, unless all are scalar. Long entries are named first."""
    for (a, _), (b, d) in hermitians:
        if b:
            z, b = map(shortened, _without_weight(a - d, b * 2))
            gap = root_of(z * z + b * b.conjugate())
            assert gap is not None
            first = z + gap
            return named_basis(table.intern([(first, b), (-b.conjugate(), first)])[0])
        if a != d:
            return table.standard(2)
    return None


def _without_weight(z: Exact, b: Exact) -> tuple[Exact, Exact]:
    """The Bloch vector `(z, b)` with no symbols, if they only scale it.

    Otherwise a plain basis would come out in symbols, and so would every probability that is later worked out from it.
    """
    if not isinstance(b, Symbolic):
        return z, b
    term, plain_b = next(iter(b.terms.items()))
    plain_z = z.terms.get(term, ZERO) if isinstance(z, Symbolic) else ZERO if term else z
    with suppress(LongNumberError):
        if not plain_z.imag and z * plain_b == b * plain_z and not (b * plain_b.conjugate()).imag:
            return plain_z, plain_b
    return z, b


def _is_plain(vector: Vector) -> bool:
    short = all(isinstance(x, PhaseSum) and _length(x) <= _FUSED_TERMS for x in vector)
    return short and inner(vector, vector).rational() is not None


def _with_short_length(vector: Vector) -> tuple[Vector, Exact]:
    """A multiple whose squared length is rational, and that number."""
    if _is_plain(vector):
        return vector, inner(vector, vector)
    named = tuple(map(shortened, vector))
    length = surd(inner(named, named))
    return tuple(x / length for x in named), ONE


def _longest(gate: Gate) -> int:
    return max(map(_length, entries_of(gate)))


def _length(value: Exact) -> int:
    """The number of phases. A root of unity counts as one, though an odd order may write it as a sum."""
    count = len(phases_of(value))
    one_angle = (
        isinstance(value, PhaseSum) and 1 < count <= _DISGUISED_TERMS and len({m[2:4] for m in value.terms}) == 1
    )
    return 1 if one_angle and (value * value.conjugate()).rational() else count


class _State:
    """A vector after some gates, with its squared length."""

    def __init__(self, start: Vector, norm: Exact, gates: Sequence[Gate]) -> None:
        self.start, self._gates = start, gates
        self._column, self._done = sparse(start), 0
        lengths = [norm, *(gate.norm for gate in gates)]
        self.norm = prod(lengths, start=ONE)
        # Each gate adds an error of some units times the vector's length, and stretches the earlier ones by its own.
        most = prod(1 if x == 1 else rounded(x, 0)[0] + 2 for x in lengths)
        self._guard = (most.bit_length() + 1) // 2 + (64 * len(lengths)).bit_length()
        self._balls: dict[int, list[Ball]] = {}

    def balls(self, bits: int) -> list[Ball]:
        """A bound on the length of the error does not widen with every gate, as the radius of each entry would."""
        if bits not in self._balls:
            start = [ball_of(x, bits) for x in self.start]
            vector = [(real, imag) for real, imag, _ in start]
            for gate in self._gates:
                entries = (rounded(x, bits) for x in entries_of(gate))
                vector = [(a >> bits, b >> bits) for a, b in apply_rounded(gate, entries, vector)]
            radius = max(ball.radius for ball in start) << self._guard
            self._balls[bits] = [Ball(a, b, radius) for a, b in vector]
        return self._balls[bits]

    @cached_property
    def multiplied_out(self) -> dict[int, Exact]:
        """Raises `LongNumberError`. The work done by then is kept, so that asking again costs one gate."""
        while self._done < len(self._gates):
            self._column = transformed(self._gates[self._done].columns, self._column)
            self._done += 1
        return dict(self._column)


class _Entry(Symbol):
    def __init__(self, state: _State, row: int, mirrored: bool) -> None:
        super().__init__(*state.start)
        self._state, self._row, self._mirrored = state, row, mirrored

    def evaluate(self, bits: int) -> Ball:
        real, imag, radius = self._state.balls(bits)[self._row]
        return Ball(real, -imag if self._mirrored else imag, radius)

    def multiplied_out(self) -> Exact:
        value = self._state.multiplied_out.get(self._row, ZERO)
        return value.conjugate() if self._mirrored else value

    def is_root_of(self, coefficients: Sequence[Exact]) -> bool:
        return not at(coefficients, self.multiplied_out())

"""Angles that are polynomials in bits, and the gates that add to them."""

from __future__ import annotations

import cmath
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import NamedTuple, TypeAlias

from concordant_core._base.errors import InputError
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.steps import Flip, table_flips
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.reading.quantities import Angle
from concordant_core._numbers.sums.phases import PhaseSum, phase

# A product of bits, each named by a number.
Product: TypeAlias = frozenset[int]
# A sum of products modulo 2.
Parity: TypeAlias = frozenset[Product]
Polynomial: TypeAlias = dict[Product, int]
Phase: TypeAlias = dict[Product, Angle]
ALWAYS: Product = frozenset()
TRUE: Parity = frozenset([ALWAYS])


def bit(name: int) -> Parity:
    return frozenset([frozenset([name])])


def both(left: Parity, right: Parity) -> Parity:
    found: set[Product] = set()
    for a in left:
        for b in right:
            found ^= {a | b}
    return frozenset(found)


def times(left: Polynomial, right: Polynomial) -> Polynomial:
    found: Polynomial = {}
    for a, x in left.items():
        for b, y in right.items():
            found[a | b] = found.get(a | b, 0) + x * y
    return {product: x for product, x in found.items() if x}


@lru_cache(maxsize=4096)
def indicator(parity: Parity) -> Polynomial:
    """The parity as a polynomial over the integers: half of 1 less the product of `1 - 2t` over its terms t."""
    sign: Polynomial = {ALWAYS: 1}
    for product in parity:
        sign = times(sign, {ALWAYS: 1, product: -2} if product else {ALWAYS: -1})
    sign[ALWAYS] = sign.get(ALWAYS, 0) - 1
    return {product: -x // 2 for product, x in sign.items() if x}


def add_to(total: Phase, terms: Iterable[tuple[Product, int]], angle: Angle) -> None:
    """Add an angle times a polynomial, modulo a whole turn."""
    for product, x in terms:
        old = total.pop(product, Angle())
        new = Angle(old.radians + x * angle.radians, (old.half_turns + x * angle.half_turns) % 2)
        if new.radians or new.half_turns:
            total[product] = new


def angle_of(value: Exact) -> Angle | None:
    """The angle of a number that is a single phase."""
    if not isinstance(value, PhaseSum) or not value:
        return None
    (top, bottom, numerator, denominator, _), count = next(iter(value.terms.items()))
    radians, half_turns = Fraction(numerator, denominator), Fraction(2 * top, bottom) + (count < 0)
    if len(value.terms) > 1:
        # Some roots of unity are written as sums of others. A float guesses which, and the comparison below decides.
        order = 2 * lcm(*(monomial[1] for monomial in value.terms))
        half_turns = Fraction(round(cmath.phase(complex(value * phase(0, -radians))) / cmath.pi * order), order)
    return Angle(radians, half_turns % 2) if phase(half_turns, radians) == value else None


class Monomial(NamedTuple):
    """A gate on qubits that gives each basis state of its targets a phase, and then permutes them by flips."""

    angles: tuple[Angle, ...]
    flips: tuple[Flip, ...]


@lru_cache(maxsize=4096)
def monomial(gate: Gate) -> Monomial | None:
    if set(gate.dims) != {2} or len(gate.dims) > 3 or any(len(column) != 1 for column in gate.columns):
        return None
    entries = [column[0][1] for column in gate.columns]
    try:
        # Only controls make a global phase matter.
        unit = gate.scale() if gate.control_values else entries[0]
        angles = [angle_of(entry / unit) for entry in entries]
    except InputError:
        return None
    if None in angles:
        return None
    table = tuple(column[0][0] for column in gate.columns)
    return Monomial(tuple(angle for angle in angles if angle), table_flips(gate.dims, table))

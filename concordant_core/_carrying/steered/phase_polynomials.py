"""Angles that are polynomials in bits, and the gates that add to them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from concordant_core._base.errors import InputError
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.steps import Flip, table_flips
from concordant_core._numbers.angles import Angle, angle_of, angle_sum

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
        new = angle_sum(total.pop(product, Angle()), angle, x)
        if new.radians or new.half_turns:
            total[product] = new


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

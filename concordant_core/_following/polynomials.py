"""Tables of bits and of angles, as polynomials in their wires.

A *row* is an integer with a bit for each wire. A table need not have every row, and its polynomial is then right on
those that it has.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from concordant_core._circuit.classical.logic import FALSE, Literal, LogicBuilder
from concordant_core._following.numbers import Numbers, is_simple
from concordant_core._numbers.angles import HALF_TURN, Angle, angle_sum

# A sum modulo 2 of products of wires, each written as a row. The product 0 is the constant 1.
Polynomial: TypeAlias = tuple[int, ...]
_HALF = Fraction(1, 2)


class Turn(NamedTuple):
    """A term of the phase: this angle, `where` the polynomial is 1."""

    where: Polynomial
    angle: Angle


def literal_of(polynomial: Polynomial, builder: LogicBuilder, wires: Sequence[Literal]) -> Literal:
    total = FALSE
    for product in polynomial:
        if product.bit_count() == 1:
            total = builder.xor(total, wires[product.bit_length() - 1])
        else:
            total = builder.xor(total, builder.every([wire for k, wire in enumerate(wires) if product >> k & 1]))
    return total


def needed_wires(values: Mapping[int, object]) -> int:
    """Wires that settle the value in each row, none of which can be spared. Earlier wires are preferred."""
    kept = (1 << max(values).bit_length()) - 1
    for wire in reversed(range(kept.bit_length())):
        fewer, seen = kept ^ 1 << wire, dict[int, object]()
        if all(seen.setdefault(row & fewer, value) == value for row, value in values.items()):
            kept = fewer
    return kept


def coefficients(values: Mapping[int, int]) -> dict[int, int]:
    """The value in a row is the sum of these, over the products that are 1 there."""
    found, kept = dict[int, int](), needed_wires(values)
    for row, value in sorted({row & kept: value for row, value in values.items()}.items()):
        if rest := value - sum(each for product, each in found.items() if product & row == product):
            found[row] = rest
    return found


def polynomial_of(bits: Mapping[int, int]) -> Polynomial:
    return tuple(product for product, coefficient in coefficients(bits).items() if coefficient % 2)


def code_of(labels: Mapping[int, int], width: int) -> tuple[Polynomial, ...]:
    """So many bits of each row's label, the most significant first."""
    return tuple(polynomial_of({row: x >> k & 1 for row, x in labels.items()}) for k in reversed(range(width)))


def angle_coefficients(angles: Mapping[int, Angle], numbers: Numbers) -> dict[int, Angle]:
    """As `coefficients`, modulo a whole turn."""
    found, kept = dict[int, Angle](), needed_wires(angles)
    for row, rest in sorted({row & kept: angle for row, angle in angles.items()}.items()):
        for product, each in found.items():
            if product & row == product:
                rest = angle_sum(rest, each, -1)
        if (rest := numbers.snapped(rest, len(angles))) != Angle():
            found[row] = rest
    return found


def share_of(label: Mapping[int, int], terms: Mapping[int, Angle], numbers: Numbers) -> Angle:
    """The angle that is best taken as a phase on a new label, which has these coefficients.

    Any would be right. But the gates that follow put their phases on the label itself, so only the angle that leaves
    the simplest terms lets the two cancel.
    """

    def cost(share: Angle) -> list[int]:
        rests = (
            (product.bit_count(), numbers.simple(angle_sum(terms.get(product, Angle()), share, -label.get(product, 0))))
            for product in {*terms, *label}
        )
        left = [(min(degree, 3), rest) for degree, rest in rests if rest != Angle()]
        fine = [degree for degree, rest in left if not is_simple(rest)]
        coarse = [degree for degree, rest in left if rest.half_turns != 1]
        every = [degree for degree, _ in left]
        return [fine.count(3) + fine.count(2), coarse.count(3), every.count(3), every.count(2), every.count(1)]

    shares = [Angle()]
    for product, coefficient in label.items():
        if product and abs(coefficient) <= 2 and product in terms:
            shares.append(share := angle_sum(Angle(), terms[product], Fraction(1, coefficient)))
            shares += [angle_sum(share, HALF_TURN)] * (abs(coefficient) == 2)
    return min(dict.fromkeys(shares), key=cost)


def turns_of(terms: Mapping[int, Angle]) -> list[Turn]:
    """A product of two wires is written with their parity, as a CNOT and phase gates would make it, but for a sign."""
    turns: list[Turn] = []
    for product, angle in terms.items():
        if not product or angle == Angle():
            continue
        if product.bit_count() == 2 and angle != HALF_TURN:
            first, second = product & -product, product & product - 1
            least = Angle(angle.radians, (angle.half_turns + 1) % 2 - 1, angle.rounded)
            half, less = angle_sum(Angle(), least, _HALF), angle_sum(Angle(), least, -_HALF)
            turns += Turn((first,), half), Turn((second,), half), Turn((first, second), less)
        else:
            turns.append(Turn((product,), angle))
    return turns

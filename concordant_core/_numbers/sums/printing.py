"""Sums of phases as text that the number parser reads back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from concordant_core._numbers.exact import text
from concordant_core._numbers.sums.monomials import Monomial

# cos(pi * key) as a rational times a square root.
_COSINES = {
    Fraction(0): (Fraction(1), 1),
    Fraction(1, 6): (Fraction(1, 2), 3),
    Fraction(1, 4): (Fraction(1, 2), 2),
    Fraction(1, 3): (Fraction(1, 2), 1),
    Fraction(1, 2): (Fraction(0), 1),
}


def linear_text(terms: Iterable[tuple[Fraction, str]]) -> str:
    """A sum of rational multiples of symbols; the empty symbol stands for 1."""
    parts = []
    for coefficient, symbol in terms:
        if coefficient:
            size = text(abs(coefficient))
            body = symbol if size == "1" and symbol else f"{size}*{symbol}" if symbol else size
            parts.append(f"{'-' if coefficient < 0 else '+'} {body}")
    joined = " ".join(parts)
    return "0" if not parts else joined[2:] if joined[0] == "+" else "-" + joined[2:]


def phase_sum_text(terms: Mapping[Monomial, int], denominator: int, real: bool) -> str:
    sums: dict[str, Fraction] = defaultdict(Fraction)
    for (top, bottom, angle, per, radicand), count in terms.items():
        coefficient = Fraction(count, denominator)
        turn, radians = Fraction(2 * top, bottom), Fraction(angle, per)
        if real or (not radians and turn.denominator in (1, 2, 3, 4, 6)):
            _add_cosine(sums, coefficient, turn, radians, radicand, "")
            if not real:
                _add_cosine(sums, coefficient, turn - Fraction(1, 2), radians, radicand, "i")
        else:
            argument = linear_text([(radians, ""), (turn, "pi")])
            sums[_symbol(radicand, f"exp(i*({argument}))")] += coefficient
    return linear_text((sums[s], s) for s in sorted(sums, key=lambda s: (len(s), s)))


def _symbol(radicand: int, *factors: str) -> str:
    return "*".join(filter(None, [f"sqrt({text(radicand)})" if radicand > 1 else "", *factors]))


def _add_cosine(
    sums: dict[str, Fraction], size: Fraction, turn: Fraction, radians: Fraction, radicand: int, unit: str
) -> None:
    if radians < 0:
        turn, radians = -turn, -radians
    turn %= 2
    if turn >= 1:
        turn, size = turn - 1, -size
    if not radians and turn > Fraction(1, 2):
        turn, size = 1 - turn, -size
    if not radians and turn in _COSINES:
        factor, root = _COSINES[turn]
        sums[_symbol(radicand * root, unit)] += size * factor
    elif turn == Fraction(1, 2):
        sums[_symbol(radicand, f"sin({text(radians)})", unit)] -= size
    else:
        sums[_symbol(radicand, f"cos({linear_text([(radians, ''), (turn, 'pi')])})", unit)] += size

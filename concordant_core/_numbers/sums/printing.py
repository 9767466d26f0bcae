"""Sums of phases as text that the number parser reads back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache

from concordant_core._numbers.exact import text
from concordant_core._numbers.sums.monomials import Monomial

# cos(pi * key) as so many halves of a square root.
_COSINES = {
    Fraction(0): (2, 1),
    Fraction(1, 6): (1, 3),
    Fraction(1, 4): (1, 2),
    Fraction(1, 3): (1, 1),
    Fraction(1, 2): (0, 1),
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
    halves: dict[str, int] = defaultdict(int)
    for monomial, count in terms.items():
        for symbol, each in _as_symbols(monomial, real):
            halves[symbol] += count * each
    symbols = sorted(halves, key=lambda symbol: (len(symbol), symbol))
    return linear_text((Fraction(halves[symbol], 2 * denominator), symbol) for symbol in symbols)


@lru_cache(maxsize=4096)
def _as_symbols(monomial: Monomial, real: bool) -> list[tuple[str, int]]:
    """The monomial, or its real part, as so many halves of each of some symbols."""
    top, bottom, angle, per, radicand = monomial
    turn, radians = Fraction(2 * top, bottom), Fraction(angle, per)
    if real:
        return [_cosine(turn, radians, radicand, "")]
    if not radians and turn.denominator in (1, 2, 3, 4, 6):
        return [_cosine(turn, radians, radicand, ""), _cosine(turn - Fraction(1, 2), radians, radicand, "i")]
    argument = linear_text([(radians, ""), (turn, "pi")])
    return [(_symbol(radicand, f"exp(i*({argument}))"), 2)]


def _symbol(radicand: int, *factors: str) -> str:
    return "*".join(filter(None, [f"sqrt({text(radicand)})" if radicand > 1 else "", *factors]))


def _cosine(turn: Fraction, radians: Fraction, radicand: int, unit: str) -> tuple[str, int]:
    if radians < 0:
        turn, radians = -turn, -radians
    turn, sign = turn % 2, 1
    if turn >= 1:
        turn, sign = turn - 1, -sign
    if not radians and turn > Fraction(1, 2):
        turn, sign = 1 - turn, -sign
    if not radians and turn in _COSINES:
        halves, root = _COSINES[turn]
        return _symbol(radicand * root, unit), sign * halves
    if turn == Fraction(1, 2):
        return _symbol(radicand, f"sin({text(radians)})", unit), -2 * sign
    return _symbol(radicand, f"cos({linear_text([(radians, ''), (turn, 'pi')])})", unit), 2 * sign

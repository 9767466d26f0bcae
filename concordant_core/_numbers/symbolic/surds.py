"""Square roots of positive real numbers."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from math import atan2, lcm, pi

from concordant_core._base.errors import InputError
from concordant_core._numbers.exact import Exact, size_of
from concordant_core._numbers.fixed_point.balls import Ball
from concordant_core._numbers.fixed_point.rounding import unit_vector
from concordant_core._numbers.sums.monomials import Monomial
from concordant_core._numbers.sums.phases import PhaseSum, collect, phase, square_root
from concordant_core._numbers.sums.ratios import Ratio
from concordant_core._numbers.symbolic.symbols import Symbol, ball_of, symbols_allowed

_MOST_TERMS = 64


def root_of(square: Exact) -> Exact | None:
    """One of the square roots: a sum of phases if that is found, or else a symbol if those are allowed."""
    with suppress(InputError):
        if isinstance(square, PhaseSum) and (root := _term_by_term(square)):
            return root
        if isinstance(square, Ratio) and isinstance(whole := square.top * square.bottom, PhaseSum):  # noqa: SIM102
            if root := _term_by_term(whole):
                return root / square.bottom
    return surd(square) if symbols_allowed() else None


def without_phase(value: Exact) -> Exact | None:
    """The real number that this one is a single phase times, if there is one. It is a root of `|value|²`."""
    if not isinstance(value, PhaseSum) or not value:
        return None
    radians = [Fraction(*monomial[2:4]) for monomial in value.terms]
    centred = value * phase(0, -(min(radians) + max(radians)) / 2)
    steps = 2 * lcm(4, *(monomial[1] for monomial in value.terms))
    # The float only proposes a phase.
    real, imag = unit_vector([centred], 64)[0]
    turned = centred * phase(Fraction(-round(Fraction(atan2(imag, real) / pi) * steps), steps))
    return turned if turned == turned.conjugate() else None


def _angle(monomial: Monomial) -> tuple[Fraction, Fraction]:
    """Radians and half turns, the latter above -1/2 and up to 1/2, which gives the phase up to its sign."""
    half_turns = Fraction(2 * monomial[0], monomial[1]) % 1
    return Fraction(*monomial[2:4]), half_turns - (half_turns > Fraction(1, 2))


def _leading(value: PhaseSum, by_radians: bool) -> PhaseSum:
    """The term with the largest angle, or all those with the most radians."""
    angles = {monomial: _angle(monomial)[: 1 if by_radians else 2] for monomial in value.terms}
    largest = max(angles.values())
    return collect(((m, c) for m, c in value.terms.items() if angles[m] == largest), value.denominator)


def _term_by_term(square: PhaseSum) -> Exact | None:
    """The schoolbook root of a polynomial in phases, from the largest angle down. It is exact if nothing remains."""
    by_radians = any(monomial[2] for monomial in square.terms)
    lead = _leading(square, by_radians)
    radians, half_turns = _angle(next(iter(lead.terms)))
    size = (lead * phase(-half_turns, -radians)).rational()
    if size is None:
        return None
    # The root of a single phase has half its angle. The root of its size stays outside until the end.
    half = phase(half_turns / 2, radians / 2)
    root: Exact = half
    rest, step = square / size - half * half, half.conjugate() / 2
    for _ in range(min(2 * len(square.terms), _MOST_TERMS)):
        if not rest:
            return root * square_root(size)
        if size_of(rest) > 2 * size_of(square) + 16:
            break
        assert isinstance(rest, PhaseSum)
        term = _leading(rest, by_radians) * step
        root, rest = root + term, rest - term * (root * 2 + term)
    return None


class _Root(Symbol):
    """The positive root of a positive number, which may or may not be a square."""

    def __init__(self, square: Exact) -> None:
        super().__init__(square)
        self.modulus = self._square = square

    def evaluate(self, bits: int) -> Ball:
        return ball_of(self._square, bits).root(bits)

    def is_root_of(self, coefficients: Sequence[Exact]) -> bool:
        a, b = coefficients
        # With a² = b²r, a is b times one of the two roots, and the sign of a·conj(b) tells which.
        return not a * a - b * b * self._square and (a * b.conjugate()).sign() < 0


@lru_cache(maxsize=256)
def surd(square: Exact) -> Exact:
    """The positive root, as a symbol."""
    return _Root(square).value()

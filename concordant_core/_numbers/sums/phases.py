"""Sparse sums of phases: the numbers that gates are written in."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

from concordant_core._base.errors import InputError
from concordant_core._base.limits import active_limits
from concordant_core._numbers.effort import spend
from concordant_core._numbers.exact import Exact, Scalar, text
from concordant_core._numbers.sums import monomials
from concordant_core._numbers.sums.monomials import IMAGINARY, UNIT, Monomial
from concordant_core._numbers.sums.printing import phase_sum_text
from concordant_core._numbers.sums.ratios import Ratio

# A product may do this many times the work of writing out the longest sum allowed.
PRODUCT_WORK = 32
# Past these, the inverse of a sum is longer than the ratio itself.
_INVERTIBLE_ORDER, _INVERTIBLE_TERMS = 128, 64
# Comparing a phase with another costs about as much as this many products.
_SORTING_WORK = 8
_FEW_TERMS = 4


class PhaseSum(Exact):
    """`sum(coefficient * monomial) / denominator`, in lowest terms."""

    __slots__ = ("_hash", "denominator", "terms")

    def __init__(self, terms: dict[Monomial, int], denominator: int = 1) -> None:
        self.terms, self.denominator = terms, denominator
        self._hash: int | None = None

    def __add__(self, other: Scalar) -> Exact:
        if type(other) is not PhaseSum:
            if isinstance(other, Exact):
                return other + self
            other = from_rational(other)
        if not self.terms or not other.terms:
            return other if other.terms else self
        spend(1 + (len(self.terms) + len(other.terms)) // 8)
        common = gcd(self.denominator, other.denominator)
        mine, theirs = other.denominator // common, self.denominator // common
        terms = dict(self.terms) if mine == 1 else {m: c * mine for m, c in self.terms.items()}
        for monomial, coefficient in other.terms.items():
            terms[monomial] = terms.get(monomial, 0) + coefficient * theirs
        return _reduced(terms, self.denominator * mine)

    def __mul__(self, other: Scalar) -> Exact:
        if type(other) is not PhaseSum:
            if isinstance(other, Exact):
                return other * self
            other = from_rational(other)
        if other is ONE or not self.terms:
            return self
        if self is ONE or not other.terms:
            return other
        work = len(self.terms) * len(other.terms)
        if work == 1:
            ((left, first),), ((right, second),) = self.terms.items(), other.terms.items()
            if len(expansion := monomials.product(left, right)) == 1 and expansion[0][0][4] == 1:
                top, bottom = first * second * expansion[0][1], self.denominator * other.denominator
                common = gcd(top, bottom)
                return PhaseSum({expansion[0][0]: top // common}, bottom // common)
        elif work > PRODUCT_WORK:
            active_limits().check("terms", work // PRODUCT_WORK, "the number of phases in a product")
        spend(work + 1)
        return _reduced(monomials.product_of_sums(self.terms, other.terms), self.denominator * other.denominator)

    def __truediv__(self, other: Scalar) -> Exact:
        return quotient(self, other) if type(other) is PhaseSum else super().__truediv__(other)

    def __neg__(self) -> Exact:
        return PhaseSum({m: -c for m, c in self.terms.items()}, self.denominator)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        if type(other) is int:
            other = from_rational(other)
        if type(other) is PhaseSum:
            if self.denominator == other.denominator and self.terms == other.terms:
                return True
            if all(m[4] == 1 for m in (*self.terms, *other.terms)):
                return False
        return super().__eq__(other)

    def __hash__(self) -> int:
        if self._hash is None:
            rational = self.rational()
            key = (frozenset(self.terms.items()), self.denominator) if rational is None else rational
            self._hash = hash(key)
        return self._hash

    def __str__(self) -> str:
        if (rational := self.rational()) is not None:
            return text(rational)
        return phase_sum_text(self.terms, self.denominator, real=self == self.conjugate())

    def conjugate(self) -> Exact:
        if self.terms.keys() <= {UNIT}:
            return self
        pairs = ((m, c * k) for old, c in self.terms.items() for m, k in monomials.conjugate(old))
        return collect(pairs, self.denominator)

    def rational(self) -> Fraction | None:
        if self.terms.keys() <= {UNIT}:
            return Fraction(self.terms.get(UNIT, 0), self.denominator)
        return None

    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        bits = (bits + 2) | 63
        real = self._rounded(bits)[0]
        return Fraction(real - 2, 1 << bits), Fraction(real + 2, 1 << bits)

    def _rounded(self, bits: int) -> tuple[int, int]:
        spread = sum(map(abs, self.terms.values())) // self.denominator + 1
        # The scale is one of a few, so that a phase is seldom evaluated twice.
        least, real, imag = bits + spread.bit_length() + 2, 0, 0
        scale = least | max(63, (1 << least.bit_length() - 1) - 1)
        for monomial, coefficient in self.terms.items():
            a, b = monomials.rounded(monomial, scale)
            real, imag = real + coefficient * a, imag + coefficient * b
        bottom = self.denominator << scale - bits
        return real // bottom, imag // bottom

    def _inverse(self) -> Exact:
        return quotient(ONE, self)

    def _tidy_inverse(self) -> Exact | None:
        return short_inverse(self)

    def _times_i(self) -> Exact:
        return self * I

    def _size(self) -> int:
        return max([self.denominator, *map(abs, self.terms.values())]).bit_length()

    def _phases(self) -> Collection[Monomial]:
        return self.terms


def _reduced(terms: dict[Monomial, int], denominator: int) -> PhaseSum:
    if 0 in terms.values():
        terms = {m: c for m, c in terms.items() if c}
    if len(terms) > 2:
        active_limits().check("terms", len(terms), "the number of phases in a sum")
    for monomial in terms:
        if monomial[4] != 1:
            shared = gcd(lcm(*(m[4] for m in terms)), lcm(*(m[1] for m in terms)))
            if shared != 1:
                return _without_radical(terms, denominator, shared)
            break
    common = gcd(denominator, *terms.values())
    if common != 1:
        terms, denominator = {m: c // common for m, c in terms.items()}, denominator // common
    return PhaseSum(terms, denominator)


def _without_radical(terms: dict[Monomial, int], denominator: int, shared: int) -> PhaseSum:
    powers, rest = monomials.prime_powers(shared)
    prime = powers[0][0] if powers else rest
    root = _gauss_sum(prime)
    pairs: list[tuple[Monomial, int]] = []
    for monomial, coefficient in terms.items():
        if monomial[4] % prime:
            pairs.append((monomial, coefficient))
            continue
        lighter = (*monomial[:4], monomial[4] // prime)
        for other, factor in root.terms.items():
            pairs += [(m, coefficient * factor * k) for m, k in monomials.product(lighter, other)]
    return collect(pairs, denominator)


def _gauss_sum(prime: int) -> PhaseSum:
    """The square root of a prime, as a sum of roots of unity."""
    if prime == 2:
        return collect((*monomials.expand(1, 8), *monomials.expand(-1, 8)))
    active_limits().check("terms", prime, "the number of phases in a square root")
    quarter = 0 if prime % 4 == 1 else prime
    return collect(t for k in range(prime) for t in monomials.expand(4 * k * k - quarter, 4 * prime))


def collect(pairs: Iterable[tuple[Monomial, int]], denominator: int = 1) -> PhaseSum:
    terms: dict[Monomial, int] = {}
    for monomial, coefficient in pairs:
        terms[monomial] = terms.get(monomial, 0) + coefficient
    return _reduced(terms, denominator)


ZERO = PhaseSum({})
ONE = PhaseSum({UNIT: 1})
I = PhaseSum({IMAGINARY: 1})  # noqa: E741 - the imaginary unit


def from_rational(value: int | Fraction) -> PhaseSum:
    if isinstance(value, float | complex):
        raise TypeError("exact numbers do not mix with floats; convert with float() or exact()")
    if value == 1:
        return ONE
    return PhaseSum({UNIT: value.numerator}, value.denominator) if value else ZERO


def as_exact(value: Scalar) -> Exact:
    return value if isinstance(value, Exact) else from_rational(value)


def gaussian(real: Fraction, imag: Fraction) -> PhaseSum:
    terms = {UNIT: real.numerator * imag.denominator, IMAGINARY: imag.numerator * real.denominator}
    return _reduced(terms, real.denominator * imag.denominator)


def phase(half_turns: Fraction | int, radians: Fraction | int = 0) -> PhaseSum:
    """`exp(i * (radians + half_turns * pi))`."""
    angle = (radians.numerator, radians.denominator)
    return collect(monomials.expand(half_turns.numerator, 2 * half_turns.denominator, angle))


@lru_cache(maxsize=256)
def square_root(value: Fraction) -> Exact:
    """The principal square root of a rational."""
    if value <= 0:
        return square_root(-value) * I if value else ZERO
    split = monomials.square_free(value.numerator * value.denominator)
    if split is None:
        raise InputError("this square root is past the limit: its radicand has large prime factors")
    whole, radicand = split
    root: Exact = from_rational(Fraction(whole, value.denominator))
    for prime in (2, 3):
        if radicand % prime == 0:
            root, radicand = root * _gauss_sum(prime), radicand // prime
    return root * PhaseSum({(0, 1, 0, 1, radicand): 1})


def quotient(top: PhaseSum, bottom: PhaseSum) -> Exact:
    if not bottom:
        raise ZeroDivisionError("division by zero")
    inverse = short_inverse(bottom)
    if inverse is not None:
        return top * inverse
    if not top:
        return ZERO
    key = next(iter(bottom.terms))
    multiple = Fraction(top.terms.get(key, 0) * bottom.denominator, bottom.terms[key] * top.denominator)
    if top == bottom * multiple:
        return as_exact(multiple)
    return _long_division(top, bottom) or _one_phase_apart(top, bottom) or Ratio(top, bottom)


def _one_phase_apart(top: PhaseSum, bottom: PhaseSum) -> Exact | None:
    """The quotient of two short sums if it is a single term, which takes a term of the one to a term of the other."""
    if len(top.terms) == len(bottom.terms) <= _FEW_TERMS:
        first = short_inverse(collect([next(iter(bottom.terms.items()))], bottom.denominator))
        for term in top.terms.items():
            if first and (factor := collect([term], top.denominator) * first) * bottom == top:
                return factor
    return None


@lru_cache(maxsize=4096)
def short_inverse(value: PhaseSum) -> Exact | None:
    """The inverse of a non-zero sum if that is a short sum too: multiply by conjugates until rational."""
    rational = value.rational()
    if rational is not None:
        return as_exact(1 / rational)
    if len({m[2:4] for m in value.terms}) > 1 or len(value.terms) > _INVERTIBLE_TERMS:
        return None
    mirror = value.conjugate()
    if mirror == value:
        conjugates = _other_conjugates(value)
        if conjugates is None:
            return None
        mirror = conjugates
    norm = value * mirror
    assert isinstance(norm, PhaseSum)
    rest = short_inverse(norm)
    return None if rest is None else mirror * rest


def _other_conjugates(value: PhaseSum) -> Exact | None:
    """A factor that takes one radical, or else every root of unity, out of a real algebraic sum."""
    radical = max(m[4] for m in value.terms)
    if radical > 1:
        for monomial in value.terms:
            radical = common if (common := gcd(radical, monomial[4])) > 1 else radical
        return collect((m, c if m[4] % radical else -c) for m, c in value.terms.items())
    order = lcm(*(m[1] for m in value.terms))
    if order > _INVERTIBLE_ORDER:
        return None
    images = {
        collect(
            ((m, c * s) for old, c in value.terms.items() for m, s in monomials.expand(old[0] * k, old[1])),
            value.denominator,
        )
        for k in range(1, order // 2 + 1)
        if gcd(k, order) == 1
    }
    factor: Exact = ONE
    for image in images - {value}:
        factor *= image
    return factor


def _long_division(top: PhaseSum, bottom: PhaseSum) -> Exact | None:
    """Divide as polynomials in `exp(i)`, if nothing remains and the quotient is short."""

    def leading(value: PhaseSum) -> PhaseSum:
        spend(_SORTING_WORK * (len(value.terms) + 1))
        per = lcm(*{m[3] for m in value.terms})
        angle = max(value.terms, key=lambda m: m[2] * (per // m[3]))[2:4]
        return collect(((m, c) for m, c in value.terms.items() if m[2:4] == angle), value.denominator)

    inverse = short_inverse(leading(bottom))
    if inverse is None:
        return None
    found: Exact = ZERO
    rest: Exact = top
    for _ in range(min(len(top.terms), 16) + 1):
        assert isinstance(rest, PhaseSum)
        if not rest:
            return found
        step = leading(rest) * inverse
        found, rest = found + step, rest - step * bottom
    return None

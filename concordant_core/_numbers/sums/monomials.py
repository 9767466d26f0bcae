"""A basis for sums of phases: the products `sqrt(r) * exp(i*a) * exp(2*pi*i*t)` with rational a and t.

A sum of basis elements with rational coefficients is zero only if every coefficient is:

- Terms with different `a` are independent over the algebraic numbers (Lindemann–Weierstrass).
- The only relations among roots of unity are "the p-th roots sum to zero", for primes p. Write t as a
  sum of one base-p fraction for each p. Forbidding one leading digit for each p leaves a basis.
- `r` is square-free and prime to 6. Its root is independent of roots of unity whose order is prime to
  r; where they meet, the root is written out as a Gauss sum.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from math import gcd, isqrt, lcm
from typing import TypeAlias

from concordant_core._base.limits import active_limits

# Numerator and denominator of t, the same of a, and r. Plain tuples hash fastest.
Monomial: TypeAlias = tuple[int, int, int, int, int]
Expansion: TypeAlias = tuple[tuple[Monomial, int], ...]
Terms: TypeAlias = Mapping[Monomial, int]

UNIT: Monomial = (0, 1, 0, 1, 1)
IMAGINARY: Monomial = (1, 4, 0, 1, 1)
# A relation for the prime p has p terms, so none for a larger prime fits in the limit on terms.
SMALL_PRIMES = 2**16
# Enough for the root of `1 - p`, where p is a float with all its digits and not tiny.
_LARGEST_FACTORED = 2**69
_FEW_PRODUCTS = 64


@lru_cache(maxsize=4096)
def prime_powers(number: int) -> tuple[tuple[tuple[int, int], ...], int]:
    """The small primes of `number`, each with its full power, and the factor that remains."""
    found, prime = [], 2
    while prime < SMALL_PRIMES and prime * prime <= number:
        power = 1
        while number % prime == 0:
            number, power = number // prime, power * prime
        if power > 1:
            found.append((prime, power))
        prime += 1 if prime == 2 else 2
    if 1 < number < SMALL_PRIMES:
        return (*found, (number, number)), 1
    return tuple(found), number


def expand(top: int, bottom: int, angle: tuple[int, int] = (0, 1), radicand: int = 1) -> Expansion:
    """The product with `t = top/bottom`, in the basis."""
    common = gcd(top, bottom)
    top, bottom = top // common, bottom // common
    if bottom > 2 and not bottom & (bottom - 1):
        # The common case of the rule below: an angle past a half turn is minus the angle less a half turn.
        half, top = divmod(top % bottom, bottom >> 1)
        return (((top, bottom, *angle, radicand), -1 if half else 1),)
    turns, sign = [top % bottom], 1
    for prime, power in prime_powers(bottom)[0]:
        digit = top * pow(bottom // power, -1, power) % power * prime // power
        # Any digit but 0 would do. One far from 0, 1/2 and 1 leaves common angles as single terms.
        if digit == prime * 5 // 8:
            active_limits().check("terms", len(turns) * (prime - 1), "the number of phases in a sum")
            turns = [(t + k * (bottom // prime)) % bottom for t in turns for k in range(1, prime)]
            sign = -sign
    return tuple(((t // (g := gcd(t, bottom)), bottom // g, *angle, radicand), sign) for t in turns)


@lru_cache(maxsize=2**17)
def product(left: Monomial, right: Monomial) -> Expansion:
    top, bottom = left[2] * right[3] + right[2] * left[3], left[3] * right[3]
    common, square = gcd(top, bottom), gcd(left[4], right[4])
    terms = expand(
        left[0] * right[1] + right[0] * left[1],
        left[1] * right[1],
        (top // common, bottom // common),
        left[4] * right[4] // square**2,
    )
    return terms if square == 1 else tuple((m, c * square) for m, c in terms)


def product_of_sums(left: Terms, right: Terms) -> dict[Monomial, int]:
    """The coefficients of the product, some of which may be zero."""
    if len(left) * len(right) > _FEW_PRODUCTS and any(m[2] for m in left) and any(m[2] for m in right):
        return _product_by_angles(left, right)
    found: dict[Monomial, int] = {}
    for first, x in left.items():
        for second, y in right.items():
            for monomial, factor in product(first, second):
                found[monomial] = found.get(monomial, 0) + x * y * factor
    return found


def _product_by_angles(left: Terms, right: Terms) -> dict[Monomial, int]:
    """Over one denominator the angles `a` add as integers, so only the few algebraic parts need `product`."""
    per = lcm(*{m[3] for m in (*left, *right)})
    sums: dict[Monomial, dict[int, int]] = {}
    seconds = _by_algebraic_part(right, per)
    for first, xs in _by_algebraic_part(left, per).items():
        for second, ys in seconds.items():
            for part, factor in product(first, second):
                angles = sums.setdefault(part, defaultdict(int))
                for a, x in xs:
                    scaled = x * factor
                    for b, y in ys:
                        angles[a + b] += scaled * y
    return {
        (top, bottom, angle // (common := gcd(angle, per)), per // common, radicand): coefficient
        for (top, bottom, _, _, radicand), angles in sums.items()
        for angle, coefficient in angles.items()
        if coefficient
    }


def _by_algebraic_part(terms: Terms, per: int) -> dict[Monomial, list[tuple[int, int]]]:
    """For each monomial with no angle, the angles that go with it in units of `1/per`, and their coefficients."""
    found: dict[Monomial, list[tuple[int, int]]] = {}
    for (top, bottom, angle, own, radicand), coefficient in terms.items():
        found.setdefault((top, bottom, 0, 1, radicand), []).append((angle * (per // own), coefficient))
    return found


@lru_cache(maxsize=2**15)
def conjugate(monomial: Monomial) -> Expansion:
    return expand(-monomial[0], monomial[1], (-monomial[2], monomial[3]), monomial[4])


@lru_cache(maxsize=256)
def _without_large_squares(number: int) -> int:
    """The square-free part of a number with no small prime. With no prime up to its cube root, it has at most two."""
    free = 1
    for factor in range(SMALL_PRIMES + 1, 1 << -(-number.bit_length() // 3), 2):
        while number % factor == 0:
            number, free = number // factor, free * factor if free % factor else free // factor
    return free if isqrt(number) ** 2 == number else free * number


def square_free(number: int) -> tuple[int, int] | None:
    """`(s, r)` with `number == s*s*r` and r square-free, or `None` if that needs heavy factoring."""
    powers, rest = prime_powers(number)
    if isqrt(rest) ** 2 == rest:
        rest = 1
    elif rest >= _LARGEST_FACTORED:
        return None
    else:
        rest = _without_large_squares(rest)
    for prime, power in powers:
        if isqrt(power) ** 2 != power:
            rest *= prime
    return isqrt(number // rest), rest


@lru_cache(maxsize=2**15)
def rounded(monomial: Monomial, bits: int) -> tuple[int, int]:
    """The real and imaginary parts times `2**bits`, each to within 2."""
    top, bottom, angle, per, radicand = monomial
    if radicand > 1:
        guard = radicand.bit_length() + 4
        (a, b), root = rounded((top, bottom, angle, per, 1), bits + guard), isqrt(radicand << 2 * (bits + guard))
        return a * root >> bits + 2 * guard, b * root >> bits + 2 * guard
    if monomial in (UNIT, IMAGINARY):  # Gaussian rationals need not wait for mpmath to load.
        return (1 << bits, 0) if monomial == UNIT else (0, 1 << bits)
    from mpmath.libmp import from_man_exp, mpi_cos_sin, pi_fixed, to_fixed

    # mpmath's fixed-point pi is right to within a few units, and the turns are fewer than one.
    scale = bits + 32
    middle = (angle << scale) // per + 2 * top * int(pi_fixed(scale)) // bottom
    cosine, sine = mpi_cos_sin((from_man_exp(middle - 2**16, -scale), from_man_exp(middle + 2**16, -scale)), scale)
    return int(to_fixed(cosine[0], bits)), int(to_fixed(sine[0], bits))

"""Polynomials as sequences of coefficients, constant term first."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm


def cleared(coefficients: Sequence[Fraction | int]) -> tuple[list[int], int]:
    """Integer numerators over one denominator."""
    denominator = lcm(*(c.denominator for c in coefficients))
    return [c.numerator * (denominator // c.denominator) for c in coefficients], denominator


def primitive(coefficients: Sequence[Fraction | int]) -> tuple[int, ...]:
    """The multiple of a polynomial with coprime integer coefficients and a positive leading one."""
    whole = cleared(coefficients)[0]
    content = gcd(*whole) * (1 if whole[-1] > 0 else -1)
    return tuple(c // content for c in whole)


def sign_at(polynomial: Sequence[int], point: Fraction) -> int:
    """The sign of the polynomial's value at a rational point."""
    value, scale = 0, 1
    for coefficient in reversed(polynomial):
        value, scale = value * point.numerator + coefficient * scale, scale * point.denominator
    return (value > 0) - (value < 0)


def enclose(polynomial: Sequence[Fraction | int], low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """Bounds on the polynomial's values between `low` and `high`."""
    least = most = Fraction(0)
    for coefficient in reversed(polynomial):
        ends = (least * low, least * high, most * low, most * high)
        least, most = min(ends) + coefficient, max(ends) + coefficient
    return least, most


def root_bound(polynomial: Sequence[int]) -> Fraction:
    """A power of two that exceeds the size of every root (Fujiwara's bound)."""
    *lower, leading = polynomial
    exponents = ((c.bit_length() - leading.bit_length() + 1) // k + 1 for k, c in enumerate(lower[::-1], 1) if c)
    return Fraction(2) ** (max(exponents, default=0) + 1)


def multiply_mod(left: Sequence[Fraction], right: Sequence[Fraction], modulus: Sequence[int]) -> tuple[Fraction, ...]:
    (first, below), (second, under) = cleared(left), cleared(right)
    degree, denominator = len(modulus) - 1, below * under
    whole = [0] * max(len(first) + len(second) - 1, degree)
    for j, a in enumerate(first):
        if a:
            for k, b in enumerate(second):
                whole[j + k] += a * b
    while len(whole) > degree:
        if top := whole.pop():
            common = gcd(top, modulus[-1])
            top, scale = top // common, modulus[-1] // common
            whole, denominator = [c * scale for c in whole], denominator * scale
            for k in range(degree):
                whole[len(whole) - degree + k] -= top * modulus[k]
    return tuple(Fraction(c, denominator) for c in whole)

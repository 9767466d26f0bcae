"""Many Gaussian rationals at once, as integers over one denominator."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

from concordant_core._base.limits import active_limits
from concordant_core._numbers.exact import Exact, text
from concordant_core._numbers.sums.monomials import IMAGINARY, UNIT
from concordant_core._numbers.sums.phases import ONE, ZERO, PhaseSum

_MONOMIALS = {UNIT, IMAGINARY}
_MOST_DIGITS = 99
_TOP, _BOTTOM = f"[0-9]{{1,{_MOST_DIGITS}}}+", f"[1-9][0-9]{{0,{_MOST_DIGITS - 1}}}+"
_NUMERAL = re.compile(rf"(?=.)(?:(-?{_TOP})(?:/({_BOTTOM}))?(?=[-+]|$))?(?:([-+]?{_TOP})(?:/({_BOTTOM}))?\*i)?")
# These are read as JSON, which allows no leading zero, so their tops are written like bottoms.
_WHOLE_NUMERALS = re.compile(rf"(?:-?{_BOTTOM}/{_BOTTOM}[-+]{_BOTTOM}/{_BOTTOM}\*i )++")
_DECODER = json.JSONDecoder()
# Unrelated denominators would make every numerator as long as all of them together.
_MOST_BITS = 2**13


class Gaussians(NamedTuple):
    """The numbers `(real[k] + i*imag[k]) / denominator`. The denominator is positive, and need not be the least."""

    real: Sequence[int]
    imag: Sequence[int]
    denominator: int


def over(real: int, imag: int, denominator: int) -> Exact:
    """`(real + i*imag) / denominator`, for a positive denominator."""
    common = gcd(real, imag, denominator)
    if imag:
        terms = {UNIT: real // common, IMAGINARY: imag // common} if real else {IMAGINARY: imag // common}
        return PhaseSum(terms, denominator // common)
    return ONE if real == denominator else PhaseSum({UNIT: real // common}, denominator // common) if real else ZERO


def values_of(numbers: Gaussians) -> list[Exact]:
    return [over(a, b, numbers.denominator) for a, b in zip(numbers.real, numbers.imag, strict=True)]


def numeral(real: int, imag: int, denominator: int) -> str:
    """The same number as text, in lowest terms and with no spaces."""
    parts = []
    for top in (real, imag):
        common = gcd(top, denominator)
        parts.append(text(top // common) + (f"/{text(denominator // common)}" if common < denominator else ""))
    if not imag:
        return parts[0]
    unit = parts[1][:-1] + "i" if abs(imag) == denominator else parts[1] + "*i"
    return unit if not real else parts[0] + "+" * (imag > 0) + unit


def _common(denominators: Iterable[int]) -> int | None:
    common = 1
    for denominator in set(denominators):
        if common % denominator and (common := lcm(common, denominator)).bit_length() > _MOST_BITS:
            return None
    return common


def are_gaussian(values: Iterable[Exact]) -> bool:
    return all(type(x) is PhaseSum and x.terms.keys() <= _MONOMIALS for x in values)


def from_values(values: Sequence[Exact]) -> Gaussians | None:
    """The numbers, if all are Gaussian rationals with a common denominator of a fair length."""
    if not are_gaussian(values):
        return None
    sums = [x for x in values if type(x) is PhaseSum]
    if (common := _common(x.denominator for x in sums)) is None:
        return None
    real, imag = (tuple([x.terms.get(m, 0) * (common // x.denominator) for x in sums]) for m in (UNIT, IMAGINARY))
    return Gaussians(real, imag, common)


def from_parts(entries: Sequence[Sequence[Fraction]]) -> Gaussians:
    """The numbers with these real and imaginary parts."""
    common = lcm(*{x.denominator for entry in entries for x in entry})
    real, imag = ([x.numerator * (common // x.denominator) for x in part] for part in zip(*entries, strict=True))
    return Gaussians(real, imag, common)


def from_numerals(entries: Sequence[Any]) -> Gaussians | None:
    """The numbers, if all are text of the form `a/b+c/d*i`, with any part left out. The parser takes the rest."""
    if active_limits().digits < 3 * _MOST_DIGITS or (parts := _parts(entries)) is None:
        return None
    tops, bottoms = parts[::2], parts[1::2]
    if (common := _common(bottoms)) is None:
        return None
    scaled = [top * (common // bottom) for top, bottom in zip(tops, bottoms, strict=True)]
    return Gaussians(tuple(scaled[::2]), tuple(scaled[1::2]), common)


def _parts(entries: Sequence[Any]) -> list[int] | None:
    """The a, b, c and d of each numeral in turn. Where none is left out, the text is cut up all at once."""
    try:
        words = " ".join(entries) + " "
    except TypeError:
        return None
    if words.count(" ") == len(entries) and _WHOLE_NUMERALS.fullmatch(words):
        words = words.replace("-", ",-").replace(" ,", " ").replace("*i ", ",").replace("+", ",").replace("/", ",")
        found: list[int] = _DECODER.raw_decode(f"[{words.strip(',')}]")[0]
        return found
    parts: list[int] = []
    for match in map(_NUMERAL.fullmatch, entries):
        if match is None:
            return None
        a, b, c, d = match.groups()
        parts += int(a or 0), int(b or 1), int(c or 0), int(d or 1)
    return parts

"""Exact numbers as people read them. JSON and saved programs keep their angles as fractions."""

from __future__ import annotations

import re
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from concordant_core._numbers.reading.quantities import Quantity

# The radians of an angle come first, and a multiple of pi may follow them.
_RADIANS = re.compile(r"((?:cos\(|sin\(|exp\(i\*\()-?)([0-9]{1,999})/([0-9]{1,999})(?=\)| [+-] )")
# A decimal may be this much longer than its fraction. That takes in 1/16, and leaves out 1/2^40.
_SLACK = 2
_LONGEST, _KEPT = 100, 20


def exact_decimal(number: Fraction) -> str | None:
    """With every digit, or `None` if they never end."""
    top, bottom = number.numerator, number.denominator
    if pow(10, bottom.bit_length(), bottom):
        return None
    return f"{Context(prec=top.bit_length() + bottom.bit_length()).divide(Decimal(top), Decimal(bottom)):f}"


def with_decimal_angles(text: str) -> str:
    """`cos(17521421/10000000)` becomes `cos(1.7521421)`, which the number parser reads as the same value."""
    return _RADIANS.sub(lambda match: match[1] + _radians(match[2], match[3]), text)


@lru_cache(maxsize=4096)
def _radians(top: str, bottom: str) -> str:
    fraction = f"{top}/{bottom}"
    decimal = exact_decimal(Fraction(int(top), int(bottom))) if int(bottom) else None
    if decimal is None or len(decimal) > len(fraction) + _SLACK:
        return fraction
    # A long decimal that is all but a multiple of pi would be read as that multiple.
    return fraction if Quantity.decimal(decimal).angle([]).half_turns else decimal


def shortened(text: str) -> str:
    """A long value as its two ends and its length."""
    return text if len(text) <= _LONGEST else f"{text[:_KEPT]}...{text[-_KEPT:]} ({len(text):,} characters)"

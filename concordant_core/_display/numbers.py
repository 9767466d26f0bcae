"""Exact numbers as people read them. Files, pipes and JSON keep the text that the number parser reads back."""

from __future__ import annotations

import re
from decimal import Context, Decimal
from fractions import Fraction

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
    """`cos(17521421/10000000)` becomes `cos(1.7521421)`."""

    def rewritten(match: re.Match[str]) -> str:
        opening, top, bottom = match.groups()
        decimal = exact_decimal(Fraction(int(top), int(bottom))) if int(bottom) else None
        return opening + decimal if decimal and len(decimal) <= len(f"{top}/{bottom}") + _SLACK else match[0]

    return _RADIANS.sub(rewritten, text)


def shortened(text: str) -> str:
    """A long value as its two ends and its length."""
    return text if len(text) <= _LONGEST else f"{text[:_KEPT]}...{text[-_KEPT:]} ({len(text):,} characters)"

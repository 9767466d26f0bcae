"""The grammar of numbers: `+ - * / ^`, brackets, `i`, `pi`, `sqrt`, `exp`, `cos` and `sin`."""

from __future__ import annotations

import numbers
import re
from fractions import Fraction
from typing import TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.limits import active_limits
from concordant_core._numbers.angles import Angle
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.reading.quantities import Quantity
from concordant_core._numbers.sums.phases import gaussian

Number: TypeAlias = int | float | complex | Fraction | str | Exact | Angle | Quantity

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[A-Za-z_][A-Za-z_0-9]*|\S")
_RATIONAL = r"[0-9]{1,99}(?:/[1-9][0-9]{0,98})?"
_GAUSSIAN = re.compile(rf"(-?{_RATIONAL})(?:([-+]{_RATIONAL})\*i)?")
_FUNCTIONS = ("sqrt", "exp", "cos", "sin")


class TokenStream:
    """The tokens of a one-line expression, with a guard on depth."""

    def __init__(self, source: str, pattern: re.Pattern[str]) -> None:
        self.source, self._tokens = source, pattern.finditer(source)
        self.next, self._depth = "", 0
        self.take()

    def take(self) -> str:
        match = next(self._tokens, None)
        taken, self.next = self.next, match[0] if match else ""
        return taken

    def accept(self, token: str) -> bool:
        return self.next == token and bool(self.take())

    def expect(self, token: str) -> None:
        if self.next != token:
            raise self.unexpected(quoted(token) if token else "the end")
        self.take()

    def unexpected(self, wanted: str) -> InputError:
        found = quoted(self.next) if self.next else "the end"
        return InputError(f"expected {wanted} but found {found} in {quoted(self.source)}")

    def __enter__(self) -> None:
        self._depth += 1
        active_limits().check("nesting", self._depth, "the depth of an expression")

    def __exit__(self, *_: object) -> None:
        self._depth -= 1


def _sum(tokens: TokenStream, notes: list[str] | None) -> Quantity:
    value = _product(tokens, notes)
    while tokens.next in ("+", "-"):
        value = value + _product(tokens, notes) if tokens.take() == "+" else value - _product(tokens, notes)
    return value


def _product(tokens: TokenStream, notes: list[str] | None) -> Quantity:
    value = _signed(tokens, notes)
    while tokens.next in ("*", "/"):
        value = value * _signed(tokens, notes) if tokens.take() == "*" else value / _signed(tokens, notes)
    return value


def _signed(tokens: TokenStream, notes: list[str] | None) -> Quantity:
    with tokens:
        if tokens.next in ("+", "-"):
            return _signed(tokens, notes) if tokens.take() == "+" else -_signed(tokens, notes)
        value = _atom(tokens, notes)
        return value ** _signed(tokens, notes) if tokens.accept("^") else value


def _atom(tokens: TokenStream, notes: list[str] | None) -> Quantity:
    token = tokens.next
    if token in ("pi", "i"):
        return Quantity.constant(tokens.take())
    if token == "(" or token in _FUNCTIONS:
        if tokens.take() != "(":
            tokens.expect("(")
        value = _sum(tokens, notes)
        tokens.expect(")")
        return value if token == "(" else value.apply(token, notes)
    if token.lstrip(".")[:1].isdigit() and token.isascii():
        return Quantity.decimal(tokens.take())
    raise tokens.unexpected("a number, i, pi, sqrt, exp, cos or sin")


def quantity(value: Number, notes: list[str] | None = None) -> Quantity:
    """Anything that a user may give as a number or an angle. `notes` is as for `Quantity.angle`."""
    if isinstance(value, Quantity):
        return value
    if isinstance(value, str):
        if match := _GAUSSIAN.fullmatch(value):
            return Quantity(gaussian(Fraction(match[1]), Fraction(match[2] or 0)))
        tokens = TokenStream(value, _TOKEN)
        result = _sum(tokens, notes)
        tokens.expect("")
        return result
    if isinstance(value, bool) or not isinstance(value, numbers.Complex | Exact | Angle):
        raise InputError(f"expected a number but found {quoted(value)}")
    if isinstance(value, Exact | Angle | Fraction):
        return Quantity.of(value)
    if isinstance(value, numbers.Integral):
        return Quantity.of(int(value))
    parts = complex(value)
    return Quantity.of(parts.real) + Quantity.of(parts.imag) * Quantity.constant("i")


def exact(value: Number) -> Exact:
    """An exact number from an `int`, a `Fraction` or text such as `"(1 + i)/sqrt(2)"`.

    A float is the decimal that it prints as. Text is parsed, never evaluated.
    """
    return quantity(value).number()

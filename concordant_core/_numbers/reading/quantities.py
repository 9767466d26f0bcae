"""The values of written expressions: `x + y*pi`, as a number or as an angle."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.limits import active_limits
from concordant_core._numbers.angles import Angle
from concordant_core._numbers.exact import Exact, Scalar, size_of
from concordant_core._numbers.reading.multiples import multiple_of_pi
from concordant_core._numbers.sums.phases import ONE, ZERO, I, as_exact, square_root

_FOUR_ULPS, _LONG = Fraction(1, 2**50), 10**12
# The slack of a rounding that was taken for no multiple of pi. Arithmetic hands it on, and it is not looked at again.
_SETTLED = Fraction(1, 2**1000)


def check_digits(bits: int) -> None:
    active_limits().check("digits", bits * 3 // 10, "the number of digits in a number")


@dataclass(frozen=True)
class Quantity:
    """The value `plain + pi_part * pi` of an expression. Arithmetic past that form is an `InputError`.

    `slack` is the relative rounding error of the long decimals that went into it, and 0 if none did.
    """

    plain: Exact = ZERO
    pi_part: Exact = ZERO
    slack: Fraction = Fraction(0)

    def __post_init__(self) -> None:
        check_digits(max(size_of(self.plain), size_of(self.pi_part)))

    @staticmethod
    def of(value: Scalar | float | Angle) -> Quantity:
        """A number or an angle. A float is the decimal that it prints as."""
        if isinstance(value, Angle):
            return Quantity(as_exact(value.radians), as_exact(value.half_turns), _SETTLED * value.rounded)
        if isinstance(value, float):
            if not math.isfinite(value):
                raise InputError(f"{value} is not a finite number")
            return Quantity(as_exact(Fraction(repr(float(value)))), ZERO, _FOUR_ULPS)
        return Quantity(as_exact(value))

    @staticmethod
    def decimal(spelling: str) -> Quantity:
        """The rational that a decimal numeral spells."""
        mantissa, _, exponent = spelling.lower().partition("e")
        power = exponent.lstrip("+-").lstrip("0")[:18]
        try:
            active_limits().check("digits", len(mantissa) + int(power or 0), "the number of digits")
            parsed = Decimal(spelling)
            value = Fraction(parsed)
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            raise InputError(f"{quoted(spelling)} is not a number") from None
        digits = parsed.as_tuple().digits
        if len(digits) < 15 or ("." not in mantissa and not exponent):
            return Quantity(as_exact(value))
        return Quantity(as_exact(value), ZERO, max(_FOUR_ULPS, Fraction(1, digits[0] * 10 ** (len(digits) - 1))))

    @staticmethod
    def constant(name: str) -> Quantity:
        """The constant `pi` or `i`."""
        return {"pi": Quantity(ZERO, ONE), "i": Quantity(I)}[name]

    def __neg__(self) -> Quantity:
        return Quantity(-self.plain, -self.pi_part, self.slack)

    def __add__(self, other: Quantity) -> Quantity:
        return Quantity(self.plain + other.plain, self.pi_part + other.pi_part, max(self.slack, other.slack))

    def __sub__(self, other: Quantity) -> Quantity:
        return self + -other

    def __mul__(self, other: Quantity) -> Quantity:
        if self.pi_part and other.pi_part:
            raise InputError("pi times pi is not supported: an angle must be a + b*pi with rational a, b")
        mixed = self.plain * other.pi_part + self.pi_part * other.plain
        return Quantity(self.plain * other.plain, mixed, max(self.slack, other.slack))

    def __truediv__(self, other: Quantity) -> Quantity:
        slack = max(self.slack, other.slack)
        if other.pi_part:
            ratio = self.pi_part / other.pi_part
            if self.plain != ratio * other.plain:
                raise InputError("dividing by pi is not supported: an angle must be a + b*pi")
            return Quantity(ratio, ZERO, slack)
        if not other.plain:
            raise InputError("division by zero")
        return Quantity(self.plain / other.plain, self.pi_part / other.plain, slack)

    def __pow__(self, other: Quantity) -> Quantity:
        exponent = other.fraction("an exponent")
        if exponent == 1:
            return self
        if exponent.denominator > 2:
            raise InputError("an exponent must be a whole number or a half")
        base = (self if exponent.denominator == 1 else self.apply("sqrt")).number()
        if exponent < 0:
            base = (Quantity(ONE) / Quantity(base)).plain
        check_digits(abs(exponent.numerator) * max(size_of(base) - 1, 1))
        return Quantity(base ** abs(exponent.numerator), ZERO, self.slack)

    def apply(self, function: str, notes: list[str] | None = None) -> Quantity:
        """Apply `sqrt`, `exp`, `cos`, `sin`, `tan` or `ln`, where the result is exact. `notes` is as for `angle`."""
        if function == "sqrt":
            return Quantity(square_root(self.fraction("the argument of sqrt")))
        if function == "exp":
            turned = self * Quantity(-I)
            if turned.plain.rational() is None or turned.pi_part.rational() is None:
                raise InputError("the argument of exp must be i*(a + b*pi) with rational a, b")
            return Quantity(turned.angle(notes).phase())
        if function in ("cos", "sin"):
            angle = self.angle(notes)
            return Quantity(angle.cos() if function == "cos" else angle.sin())
        if function == "tan":
            return self.apply("sin", notes) / self.apply("cos")
        if function == "ln" and self.number() == 1:
            return Quantity()
        raise InputError(f"the function {quoted(function)} is not supported here: its value is not exact")

    def number(self) -> Exact:
        """The value as an entry of a matrix or a probability."""
        if self.pi_part:
            raise InputError("pi may only stand in an angle, or inside exp, cos and sin")
        return self.plain

    def fraction(self, what: str) -> Fraction:
        """The value as a rational; `what` names it in the error."""
        value = None if self.pi_part else self.plain.rational()
        if value is None:
            raise InputError(f"{what} must be a rational number")
        return value

    def angle(self, notes: list[str] | None = None) -> Angle:
        """The value as an angle. If a long decimal is taken for a multiple of pi, `notes` is told."""
        radians, half_turns = self.plain.rational(), self.pi_part.rational()
        if radians is None or half_turns is None:
            raise InputError("this angle is not supported: it must be a + b*pi with rational a and b")
        multiple = multiple_of_pi(radians, self.slack) if self.slack > _SETTLED and radians else None
        if multiple is None:
            return Angle(radians, half_turns, bool(self.slack and (radians or half_turns.denominator > _LONG)))
        if notes is not None and len(notes) < 20:
            note = f"the angle {float(radians)!r} was read as {Angle(half_turns=multiple)}"
            if note not in notes:
                notes.append(note)
        return Angle(half_turns=half_turns + multiple)

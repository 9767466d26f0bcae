"""What every exact number can do."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias


class Exact(ABC):
    """An exact complex number. It mixes with `int` and `Fraction`; `==`, `<` and `bool` are proofs.

    `float` and `complex` give the nearest value, and `str` the exact one.
    """

    # Equal numbers in different forms may hash differently, which costs a memo a hit and no more.
    __slots__ = ()

    @abstractmethod
    def __add__(self, other: Scalar) -> Exact: ...

    @abstractmethod
    def __mul__(self, other: Scalar) -> Exact: ...

    @abstractmethod
    def __bool__(self) -> bool: ...

    @abstractmethod
    def __hash__(self) -> int: ...

    @abstractmethod
    def conjugate(self) -> Exact:
        """The complex conjugate."""

    @abstractmethod
    def rational(self) -> Fraction | None:
        """The value as a `Fraction`, or `None` if it is not rational."""

    @abstractmethod
    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        """Rationals at most `2**-bits` apart that enclose the real part."""

    @abstractmethod
    def _inverse(self) -> Exact: ...

    @abstractmethod
    def _times_i(self) -> Exact: ...

    @abstractmethod
    def _size(self) -> int: ...

    def _phases(self) -> Collection[Hashable]:
        return (None,)

    def _tidy_inverse(self) -> Exact | None:
        return None

    def _rounded(self, bits: int) -> tuple[int, int]:
        real, imag = (math.floor(part.bounds(bits)[1] * 2**bits) for part in (self, -self._times_i()))
        return real, imag

    def __radd__(self, other: Scalar) -> Exact:
        return self + other

    def __rmul__(self, other: Scalar) -> Exact:
        return self * other

    def __neg__(self) -> Exact:
        return self * -1

    def __sub__(self, other: Scalar) -> Exact:
        return self + -other

    def __rsub__(self, other: Scalar) -> Exact:
        return -self + other

    def __truediv__(self, other: Scalar) -> Exact:
        return self * (other._inverse() if isinstance(other, Exact) else Fraction(1) / other)

    def __rtruediv__(self, other: Scalar) -> Exact:
        return self._inverse() * other

    def __pow__(self, exponent: int) -> Exact:
        if exponent <= 0:
            return self._inverse() ** -exponent if exponent else self * 0 + 1
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Exact | int | Fraction) and not self - other

    def __lt__(self, other: Scalar) -> bool:
        return self._side_of(other) < 0

    def __le__(self, other: Scalar) -> bool:
        return self._side_of(other) <= 0

    def __gt__(self, other: Scalar) -> bool:
        return self._side_of(other) > 0

    def __ge__(self, other: Scalar) -> bool:
        return self._side_of(other) >= 0

    def _side_of(self, other: Scalar) -> int:
        if not isinstance(other, Exact | int | Fraction) or (difference := self - other).imag:
            raise TypeError("an exact number is ordered only against exact numbers, where the difference is real")
        return difference.sign()

    @property
    def real(self) -> Exact:
        """The real part."""
        return (self + self.conjugate()) / 2

    @property
    def imag(self) -> Exact:
        """The imaginary part."""
        return -self._times_i().real

    def sign(self) -> int:
        """The sign of the real part: -1, 0 or 1."""
        if not self.real:
            return 0
        bits = 32
        while True:
            low, high = self.bounds(bits)
            if low > 0 or high < 0:
                return 1 if low > 0 else -1
            bits *= 2

    def __float__(self) -> float:
        if not self.real:
            return 0.0
        bits = 80
        while True:
            low, high = self.bounds(bits)
            if (high - low) * 2**64 <= abs(low):
                return float(low)
            bits *= 2

    def __complex__(self) -> complex:
        return complex(float(self), float(self.imag))

    def __repr__(self) -> str:
        return f"Exact({str(self)!r})"


Scalar: TypeAlias = int | Fraction | Exact
Real: TypeAlias = Fraction | Exact


def phases_of(value: Exact) -> Collection[Hashable]:
    """The phases that a number is written with. Arithmetic costs in proportion to how many there are."""
    return value._phases()


def size_of(value: Exact) -> int:
    """Bits in the longest integer that a number holds."""
    return value._size()


def rounded(value: Exact, bits: int) -> tuple[int, int]:
    """The real and imaginary parts times `2**bits`, each to within 2."""
    return value._rounded(bits)


# What gives long numbers a name, in a pass that allows symbols.
naming: ContextVar[Callable[[Exact], Exact] | None] = ContextVar("naming", default=None)


def shortened(value: Exact) -> Exact:
    """The same number, under a name if it is long and names are being given."""
    name = naming.get()
    return name(value) if name else value


def tidy_inverse(value: Exact) -> Exact | None:
    """The inverse, if it is about as short as the number."""
    return value._tidy_inverse()


def times_i(value: Exact) -> Exact:
    return value._times_i()


def simplest(value: Scalar) -> Real:
    """The value as a `Fraction` if it is rational, and otherwise in its shortest form."""
    if isinstance(value, Exact):
        rational = value.rational()
        return shortened(value) if rational is None else rational
    return value if isinstance(value, Fraction) else Fraction(value)


def sign(value: Scalar) -> int:
    return value.sign() if isinstance(value, Exact) else (value > 0) - (value < 0)


def binary_digits(value: Real, count: int) -> tuple[int, bool]:
    """`floor(value * 2**count)`, and whether nothing is left over."""
    if isinstance(value, Fraction):
        whole, rest = divmod(value.numerator << count, value.denominator)
        return whole, not rest
    low, high = (bound * 2**count for bound in value.bounds(count + 32))
    whole = math.floor(high)
    side = 1 if whole < low else (value * 2**count - whole).sign()
    return whole - (side < 0), side == 0


def text(value: Scalar) -> str:
    """The exact value in words. Unlike `str`, it takes integers of any length."""
    if isinstance(value, Exact):
        return str(value)
    top = str(Decimal(value.numerator))
    return top if value.denominator == 1 else f"{top}/{Decimal(value.denominator)}"

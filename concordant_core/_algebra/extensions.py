"""One number field with its embedding in the complex numbers, and the numbers in it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Protocol, TypeAlias

from concordant_core._algebra.fields import Element, NumberField
from concordant_core._algebra.polynomials import enclose, multiply_mod
from concordant_core._algebra.roots import Algebraic, RealRoot
from concordant_core._base.errors import LimitError
from concordant_core._numbers.effort import spend
from concordant_core._numbers.exact import Exact, Scalar
from concordant_core._numbers.sums.monomials import IMAGINARY, UNIT, Monomial, prime_powers
from concordant_core._numbers.sums.phases import I, PhaseSum, as_exact, gaussian, phase, square_root
from concordant_core._numbers.sums.printing import linear_text
from concordant_core._numbers.vectors import total

# A step on one coefficient of an algebraic number takes as long as this many products of phases.
_FRACTION_WORK = 4
_GAUSSIAN = {UNIT, IMAGINARY}


class Known(NamedTuple):
    """A generator that is a sum of phases: `2*cos(2*pi/number)` or `sqrt(number)`."""

    function: str
    number: int

    def value(self) -> Exact:
        if self.function == "sqrt":
            return square_root(Fraction(self.number))
        return phase(Fraction(2, self.number)).real * 2


Generator: TypeAlias = Known | RealRoot
RealElement: TypeAlias = tuple[Fraction, ...]


def combine(weights: Sequence[Fraction | int], rows: Sequence[Sequence[Fraction]]) -> tuple[Fraction, ...]:
    used = [(w, row) for w, row in zip(weights, rows, strict=True) if w]
    return tuple(sum((w * row[k] for w, row in used if row[k]), Fraction(0)) for k in range(len(rows[0])))


class Family(Protocol):
    """What an extension needs of the tower that made it."""

    @property
    def algebraic(self) -> Algebraic: ...

    def holding(self, values: Iterable[Exact]) -> Extension: ...

    def index_of(self, root: RealRoot) -> int: ...

    def solve(
        self, columns: Sequence[Sequence[Fraction]], wanted: Sequence[Sequence[Fraction]]
    ) -> list[RealElement] | None: ...


class Extension:
    """Q(θ, i). θ is `root`, a combination of generators by `recipe`; `images` has each generator in it."""

    def __init__(
        self, tower: Family, root: RealRoot, recipe: dict[Generator, int], images: dict[Generator, RealElement]
    ) -> None:
        self.tower, self.root, self.recipe, self.images = tower, root, recipe, images
        self.numbers = NumberField(root.polynomial)
        self.degree = self.numbers.degree
        self.zero: RealElement = (Fraction(0),) * self.degree
        self.one: RealElement = (Fraction(1), *self.zero[1:])
        self._monomials: dict[Monomial, Element] = {}
        self._embeddings: dict[Extension, list[RealElement]] = {}

    def times(self, left: Sequence[Fraction], right: Sequence[Fraction]) -> RealElement:
        return multiply_mod(left, right, self.root.polynomial)

    def powers(self, value: RealElement, count: int) -> list[RealElement]:
        found = [self.one]
        while len(found) < count:
            found.append(self.times(found[-1], value))
        return found

    def multiples(self, value: RealElement) -> list[RealElement]:
        """The value times 1, θ, θ², ...: the columns of its matrix over the rationals."""
        found = [value]
        while len(found) < self.degree:
            found.append(self.times(found[-1], (Fraction(0), Fraction(1))))
        return found

    def cosines(self, doubled: RealElement, count: int) -> list[RealElement]:
        """`cos(kx)` for each k below `count`, from `2*cos(x)` by Chebyshev's recurrence."""
        found = [self.one, combine([Fraction(1, 2)], [doubled])]
        while len(found) < count:
            found.append(combine((1, -1), (self.times(doubled, found[-1]), found[-2])))
        return found

    def multiply(self, left: Element, right: Element) -> Element:
        n = self.degree
        (a, b), (c, d) = (left[:n], left[n:]), (right[:n], right[n:])
        real = combine((1, -1), (self.times(a, c), self.times(b, d)))
        return real + combine((1, 1), (self.times(a, d), self.times(b, c)))

    def bounds(self, value: Sequence[Fraction], bits: int) -> tuple[Fraction, Fraction]:
        precision = bits + 16
        while True:
            self.root = self.tower.algebraic.refine(self.root, precision)
            low, high = enclose(value, self.root.low, self.root.high)
            if (high - low) * 2**bits <= 1:
                return low, high
            precision += 16 + int((high - low) * 2**bits).bit_length()

    def embed(self, value: Exact) -> Element:
        """A number whose generators are all in this field, as an element of it."""
        if isinstance(value, AlgebraicNumber):
            return self.lift(value.extension, value.element)
        assert isinstance(value, PhaseSum)
        if value.terms.keys() <= _GAUSSIAN:
            real, imag = (
                Fraction(c, value.denominator) if (c := value.terms.get(m)) else self.zero[0] for m in (UNIT, IMAGINARY)
            )
            return (real, *self.zero[1:], imag, *self.zero[1:])
        weights = [Fraction(c, value.denominator) for c in value.terms.values()]
        return combine(weights, [self._monomial(m) for m in value.terms])

    def lift(self, smaller: Extension, element: Element) -> Element:
        if smaller is self:
            return element
        if smaller not in self._embeddings:
            parts = [self.one, *(self.images[generator] for generator in smaller.recipe)]
            self._embeddings[smaller] = self.powers(combine([0, *smaller.recipe.values()], parts), smaller.degree)
        powers = self._embeddings[smaller]
        return combine(element[: smaller.degree], powers) + combine(element[smaller.degree :], powers)

    def value(self, element: Element) -> Exact:
        """The element as a sum of phases where that is known, and otherwise as an algebraic number."""
        real, imag = element[: self.degree], element[self.degree :]
        if not any(real[1:]) and not any(imag[1:]):
            return gaussian(real[0], imag[0])
        if self._phase_powers is None:
            return AlgebraicNumber(self, element)
        terms = zip(self._phase_powers, real, imag, strict=True)
        return total(power * gaussian(a, b) for power, a, b in terms if a or b)

    @cached_property
    def _phase_powers(self) -> list[Exact] | None:
        known = [g.value() * k for g, k in self.recipe.items() if isinstance(g, Known)]
        return [total(known) ** k for k in range(self.degree)] if len(known) == len(self.recipe) else None

    def _monomial(self, monomial: Monomial) -> Element:
        if monomial not in self._monomials:
            top, bottom, _, _, radicand = monomial
            element = (self.one if radicand == 1 else self.images[Known("sqrt", radicand)]) + self.zero
            for _, power in prime_powers(bottom)[0]:
                element = self.multiply(element, self._root_of_unity(top * pow(bottom // power, -1, power), power))
            self._monomials[monomial] = element
        return self._monomials[monomial]

    def _root_of_unity(self, top: int, bottom: int) -> Element:
        order, generator = 4, self.zero
        if 4 % bottom:
            order, generator = next(
                (g.number, image)
                for g, image in self.images.items()
                if isinstance(g, Known) and g.function == "cos" and g.number % bottom == 0
            )
        cosines = self.cosines(generator, order)
        step = top * order // bottom
        return cosines[step % order] + cosines[(step - order // 4) % order]


class AlgebraicNumber(Exact):
    """An element of an extension that was reached by taking the root of a polynomial."""

    __slots__ = ("element", "extension")

    def __init__(self, extension: Extension, element: Element) -> None:
        self.extension, self.element = extension, element

    def _with(self, other: Exact) -> tuple[Extension, Element, Element]:
        common = self.extension.tower.holding([self, other])
        return common, common.embed(self), common.embed(other)

    def _with_radical(self) -> Exact | None:
        """The same number as a sum of phases, if θ is the root of a small quadratic."""
        if self.extension.degree != 2:
            return None
        c, b, a = self.extension.root.polynomial
        if (b * b - 4 * a * c).bit_length() >= 48:
            return None
        side = 2 * self.extension.tower.index_of(self.extension.root) - 1
        theta = (square_root(Fraction(b * b - 4 * a * c)) * side - b) / (2 * a)
        return gaussian(*self.element[::2]) + theta * gaussian(*self.element[1::2])

    def _outside_fields(self, error: LimitError) -> Exact:
        """What stands in for this number beside one that no field holds."""
        if (plain := self._with_radical()) is None:
            raise error
        return plain

    def __add__(self, other: Scalar) -> Exact:
        try:
            common, left, right = self._with(as_exact(other))
        except LimitError as error:
            return self._outside_fields(error) + other
        spend(_FRACTION_WORK * len(left))
        return common.value(combine((1, 1), (left, right)))

    def __mul__(self, other: Scalar) -> Exact:
        other = as_exact(other)
        if (factor := other.rational()) is not None:
            spend(_FRACTION_WORK * len(self.element))
            return self.extension.value(tuple(c * factor for c in self.element))
        try:
            common, left, right = self._with(other)
        except LimitError as error:
            return self._outside_fields(error) * other
        spend(_FRACTION_WORK * len(left) * len(right))
        return common.value(common.multiply(left, right))

    def __bool__(self) -> bool:
        return any(self.element)

    def __hash__(self) -> int:
        return hash(self.element)

    def conjugate(self) -> Exact:
        n = self.extension.degree
        return AlgebraicNumber(self.extension, self.element[:n] + tuple(-c for c in self.element[n:]))

    def rational(self) -> Fraction | None:
        return None  # `Extension.value` gives rationals as sums of phases.

    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        return self.extension.bounds(self.element[: self.extension.degree], bits)

    def _inverse(self) -> Exact:
        field = self.extension
        mirror = field.embed(self.conjugate())
        norm = field.multiply(self.element, mirror)[: field.degree]
        solution = field.tower.solve(field.multiples(norm), [field.one])
        assert solution is not None
        return field.value(field.multiply(mirror, solution[0] + field.zero))

    def _tidy_inverse(self) -> Exact:
        return self._inverse()

    def _times_i(self) -> Exact:
        return self * I

    def _size(self) -> int:
        return max(max(abs(c.numerator), c.denominator) for c in self.element).bit_length()

    def __str__(self) -> str:
        if (plain := self._with_radical()) is not None:
            return str(plain)
        field, n = self.extension, self.extension.degree
        index = field.tower.index_of(field.root)
        powers = ["", "t", *(f"t^{k}" for k in range(2, n + 1))]
        symbols = powers[:n] + [f"{power}*i".lstrip("*") for power in powers[:n]]
        polynomial = linear_text(zip(map(Fraction, field.root.polynomial), powers, strict=True))
        value = linear_text(zip(self.element, symbols, strict=True))
        return f"{value} where t is real root {index} of {polynomial}"

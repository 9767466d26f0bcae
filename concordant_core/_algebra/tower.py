"""The number fields of a run, grown from Q(i) one real generator at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from itertools import count
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

from concordant_core._algebra.extensions import (
    AlgebraicNumber,
    Extension,
    Generator,
    Known,
    RealElement,
    combine,
)
from concordant_core._algebra.fields import GAUSSIAN, Field, Polynomial, Store
from concordant_core._algebra.polynomials import primitive
from concordant_core._algebra.roots import Algebraic, RealRoot
from concordant_core._algebra.sparse import SparseStore
from concordant_core._base.errors import LongNumberError
from concordant_core._base.limits import active_limits
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.sums.monomials import prime_powers
from concordant_core._numbers.sums.phases import PhaseSum

if TYPE_CHECKING:
    from concordant_core._config.config import Config

_DEGREE = "the degree of the number field"
_SMALL_DEGREE = 8


class Tower:
    """Makes and remembers extensions. The backends are started when first needed."""

    def __init__(self, config: Config, calls: Counter[str] | None = None) -> None:
        self._config = config
        self.calls: Counter[str] = Counter() if calls is None else calls
        self.base = Extension(self, RealRoot.rational(0), {}, {})
        self._adjoined: dict[tuple[Extension, Generator], Extension] = {}
        self._roots: dict[Polynomial, list[RealRoot]] = {}

    @cached_property
    def field(self) -> Field:
        backend: Field = self._config.create("field", self._config.field)
        return backend

    @cached_property
    def algebraic(self) -> Algebraic:
        backend: Algebraic = self._config.create("algebraic", self._config.algebraic)
        return backend

    def store(self, extension: Extension | None, entries: Sequence[Any], shape: tuple[int, int]) -> Store | SparseStore:
        """The field's matrix of these elements. With no extension they are exact numbers, and the core holds them."""
        self.calls["field" if extension else "core"] += 1
        return (
            self.field.matrix(extension.numbers, *shape, entries) if extension else SparseStore(list(entries), shape[1])
        )

    def holding(self, values: Iterable[Exact]) -> Extension:
        """A field with all these numbers. Raises `LimitError` if none is small enough."""
        if (needs := _needs(values)) is None:
            raise LongNumberError(
                "this is past the limit of the exact numbers: an irrational basis cannot be combined "
                "with an angle that is not a simple multiple of pi"
            )
        active_limits().check("field_degree", needs.degree, _DEGREE)
        return reduce(self.adjoin, needs.generators, reduce(self.join, needs.fields, self.base))

    def join(self, left: Extension, right: Extension) -> Extension:
        if len(left.images) < len(right.images):
            left, right = right, left
        return reduce(self.adjoin, right.images, left)

    def adjoin(self, base: Extension, generator: Generator) -> Extension:
        if generator in base.images:
            return base
        if (base, generator) not in self._adjoined:
            self._adjoined[base, generator] = self._nested(base, generator) or self._extend(base, generator)
        return self._adjoined[base, generator]

    def roots(self, polynomial: Polynomial) -> list[RealRoot]:
        """The real roots of an irreducible polynomial, in increasing order."""
        if polynomial not in self._roots:
            self.calls["algebraic"] += 1
            self._roots[polynomial] = self.algebraic.roots(polynomial)
        return self._roots[polynomial]

    def index_of(self, root: RealRoot) -> int:
        return next(k for k, other in enumerate(self.roots(root.polynomial)) if self.algebraic.equal(root, other))

    def solve(
        self, columns: Sequence[Sequence[Fraction]], wanted: Sequence[Sequence[Fraction]]
    ) -> list[RealElement] | None:
        """Each wanted vector as a rational combination of independent columns, or `None`."""
        every, size = [*columns, *wanted], len(columns)
        entries = [(column[r], Fraction(0)) for r in range(len(every[0])) for column in every]
        reduced, pivots = self.field.matrix(GAUSSIAN, len(every[0]), len(every), entries).rref()
        if pivots != list(range(size)):
            return None
        values = reduced.entries()
        return [tuple(values[r * len(every) + c][0] for r in range(size)) for c in range(size, len(every))]

    def real_roots(self, coefficients: Sequence[Exact]) -> list[Exact]:
        """The distinct real roots of a monic polynomial with real coefficients, constant term first."""
        base = self.holding(coefficients)
        elements = [base.embed(c)[: base.degree] for c in coefficients]
        found: list[Exact] = []
        for factor in self.field.factor(self._norm(base, elements)):
            for root in self.roots(factor):
                # The norm also has the roots of the polynomial's conjugates.
                if base.degree > 1 and self._clearly_misses(base, elements, root):
                    continue
                value = self.number(root, base)
                rest = coefficients[-1]
                for coefficient in coefficients[-2::-1]:
                    rest = rest * value + coefficient
                if not rest:
                    found.append(value)
        return found

    def number(self, root: RealRoot, base: Extension) -> Exact:
        """A root as a number of `base`, or of the extension that it generates."""
        if len(root.polynomial) == 2:
            return self.base.value((root.low, Fraction(0)))
        larger = self.adjoin(base, root)
        field = base if larger.degree == base.degree else larger
        return field.value(larger.images[root] + field.zero)

    def _norm(self, base: Extension, elements: list[RealElement]) -> Polynomial:
        if base.degree == 1:
            return primitive([element[0] for element in elements])
        n, size = base.degree, base.degree * (len(elements) - 1)
        rows = [[Fraction(r + n == c) for c in range(size)] for r in range(size - n)]
        blocks = [base.multiples(element) for element in elements[:-1]]
        rows += [[-c for block in blocks for c in block[r]] for r in range(n)]
        return primitive(self.field.charpoly(rows))

    def _clearly_misses(self, base: Extension, elements: list[RealElement], root: RealRoot) -> bool:
        for bits in (32, 256):
            root = self.algebraic.refine(root, bits)
            low = high = Fraction(0)
            for element in reversed(elements):
                ends = [a * b for a in (low, high) for b in (root.low, root.high)]
                least, most = base.bounds(element, bits)
                low, high = min(ends) + least, max(ends) + most
            if low > 0 or high < 0:
                return True
        return False

    def _nested(self, base: Extension, generator: Generator) -> Extension | None:
        """The extension by a cosine whose order divides that of one in the base, or is a multiple of it."""
        if not isinstance(generator, Known) or generator.function != "cos":
            return None
        orders = [g.number for g in base.images if isinstance(g, Known) and g.function == "cos"]
        if finer := next((order for order in orders if order % generator.number == 0), None):
            image = combine([2], base.cosines(base.images[Known("cos", finer)], finer // generator.number + 1)[-1:])
            return Extension(self, base.root, base.recipe, {**base.images, generator: image})
        if any(generator.number % order == 0 for order in orders):
            return reduce(self.adjoin, [generator, *base.images], self.base)
        return None

    def _root_of(self, generator: Generator) -> RealRoot:
        if isinstance(generator, RealRoot):
            return generator
        if generator.function == "sqrt":
            return self.roots((-generator.number, 0, 1))[-1]
        # 2cos(2π/n) is the largest root of the polynomial that gives 2cos(nx/4) from 2cos(x).
        before, chebyshev = [2], [0, 1]
        for _ in range(generator.number // 4 - 1):
            before, chebyshev = (
                chebyshev,
                [a - b for a, b in zip([0, *chebyshev], [*before, 0, 0], strict=True)],
            )
        largest = (self.algebraic.refine(self.roots(f)[-1], 64) for f in self.field.factor(tuple(chebyshev)))
        return max(largest, key=lambda root: root.low)

    def _extend(self, base: Extension, generator: Generator) -> Extension:
        """Find a primitive element θ + k·α, and write θ and α in terms of it."""
        root, limits = self._root_of(generator), active_limits()
        degree = len(root.polynomial) - 1
        limits.check("field_degree", max(2 * degree, base.degree * degree // 2), _DEGREE)
        if base.degree == 1:
            theta = tuple(Fraction(k == 1) for k in range(degree))
            return Extension(self, root, {generator: 1}, {generator: theta})
        for k in count(1):
            if (solution := self._primitive(base, root.polynomial, k)) is not None:
                break
        self.calls["algebraic"] += 1
        joint = self.algebraic.add(base.root, self.algebraic.multiply(RealRoot.rational(k), root))
        larger = Extension(self, joint, {**base.recipe, generator: k}, {})
        limits.check("field_degree", 2 * larger.degree, _DEGREE)
        assert solution is not None
        theta, alpha = (larger.times(value, larger.one) for value in solution)
        powers = larger.powers(theta, base.degree)
        if larger.degree == base.degree:
            inside = self.solve(powers, [alpha])
            assert inside is not None
            return Extension(self, base.root, base.recipe, {**base.images, generator: inside[0]})
        larger.images = {g: combine(image, powers) for g, image in base.images.items()} | {generator: alpha}
        return larger

    def _primitive(self, base: Extension, polynomial: Polynomial, k: int) -> list[RealElement] | None:
        """θ and y as polynomials in θ + k·y, in Q(θ)[y] modulo the polynomial, if that generates it all."""
        degree, theta = len(polynomial) - 1, base.multiples(base.one)[1]
        power = [base.one] + [base.zero] * (degree - 1)
        columns = []
        for _ in range(base.degree * degree):
            columns.append([c for part in power for c in part])
            power = [
                combine(
                    (1, k, Fraction(-k * polynomial[j], polynomial[-1])),
                    (base.times(power[j], theta), power[j - 1] if j else base.zero, power[-1]),
                )
                for j in range(degree)
            ]
        units = [[Fraction(r == place) for r in range(len(columns))] for place in (1, base.degree)]
        return self.solve(columns, units)


def is_small_field(values: Iterable[Exact]) -> bool:
    """Whether these numbers lie in a field of low degree, by a guess that builds none."""
    needs = _needs(values)
    return needs is not None and needs.degree * max((f.degree for f in needs.fields), default=1) <= _SMALL_DEGREE


class _Needs(NamedTuple):
    """The `fields` that some numbers lie in, and `generators` for the others, with a bound on their `degree`."""

    fields: list[Extension]
    generators: list[Known]
    degree: int


def _needs(values: Iterable[Exact]) -> _Needs | None:
    """What a field needs to hold these numbers, or `None` if one is not known to be algebraic."""
    fields: dict[Extension, None] = {}
    orders, radicands = set[int](), set[int]()
    for value in values:
        if isinstance(value, AlgebraicNumber):
            fields[value.extension] = None
        elif isinstance(value, PhaseSum) and not any(m[2] for m in value.terms):
            orders.update(m[1] for m in value.terms)
            radicands.update(m[4] for m in value.terms)
        else:
            return None
    return _Needs(list(fields), *_generators(orders - {1, 2, 4}, radicands - {1}))


def _generators(orders: set[int], radicands: set[int]) -> tuple[list[Known], int]:
    """The generators for roots of unity of these orders and for these square roots, and a bound on their degree."""
    highest: dict[int, int] = {}
    degree = 2 << len(radicands)
    for order in orders:
        powers, rest = prime_powers(order)
        degree = max(degree, rest)
        for prime, power in powers:
            highest[prime] = max(power, highest.get(prime, 0))
    degree *= prod(max(power // 4, 1) if p == 2 else power - power // p for p, power in highest.items())
    cosines = [Known("cos", power if p == 2 else 4 * power) for p, power in sorted(highest.items()) if 4 % power]
    return cosines + [Known("sqrt", radicand) for radicand in sorted(radicands)], degree

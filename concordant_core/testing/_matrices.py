"""The contracts of fields and finders."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import prod
from operator import add
from typing import Any

from concordant_core._algebra.algebra import Algebra
from concordant_core._algebra.extensions import combine
from concordant_core._algebra.matrices import Matrix
from concordant_core._algebra.polynomials import multiply_mod
from concordant_core._api.generating import random_unitary
from concordant_core._base.errors import UndecidedError
from concordant_core._config.config import Config
from concordant_core._config.hooks import Backend
from concordant_core._labels.digits import all_labels
from concordant_core._numbers.gaussian.rationals import from_parts
from concordant_core._numbers.sums.phases import ZERO, I
from concordant_core._numbers.vectors import Basis, dense, inner
from concordant_core._states.columns import product_state
from concordant_core.interfaces.fields import GAUSSIAN, Element, Gaussians, NumberField, Polynomial
from concordant_core.testing._contract import Subject

_FACTORS: list[list[Polynomial]] = [
    [(-3, 2), (5, 1), (0, 1)],
    [(-2, 0, 1), (1, 3)],
    [(1, -3, 0, 1), (1, 0, 1), (-7, 10**20)],
]


def check_field(backend: str | Backend, config: Config | None = None) -> None:
    """Check the field laws against schoolbook arithmetic, and elimination, `charpoly` and `factor`.

    The field may raise `UndecidedError` for anything beyond Gaussian rationals and linear factors. The
    optional method `gaussian` is checked if it is there.
    """
    subject, rng = Subject("field", backend, config), random.Random(0)
    field = subject.create()
    _check_matrices(subject, field.matrix, GAUSSIAN, rng)
    if hasattr(field, "gaussian"):
        _check_integers(subject, field, rng)
    for polynomial in ((-2, 0, 1), (1, -6, 0, 2)):
        with suppress(UndecidedError):
            _check_matrices(subject, field.matrix, NumberField(polynomial), rng)
    rows = [[Fraction(x, 2) for x in row] for row in ((1, 2, 0), (3, 4, 1), (0, -2, 6))]
    wanted = [Fraction(5, 4), Fraction(15, 2), Fraction(-11, 2), Fraction(1)]
    subject.require(list(field.charpoly(rows)) == wanted, "charpoly must be monic, with its constant term first", rows)
    for factors in _FACTORS:
        product = reduce(_convolve, [*factors, factors[0], (-6,)])
        try:
            found = field.factor(product)
        except UndecidedError:
            subject.require(any(len(f) > 2 for f in factors), "factor must find linear factors", product)
        else:
            subject.require(
                sorted(found) == sorted(factors), "factor must give each primitive factor once", product, found
            )


def _convolve(left: Polynomial, right: Polynomial) -> Polynomial:
    powers = range(len(left) + len(right) - 1)
    return tuple(sum(a * right[k - j] for j, a in enumerate(left) if 0 <= k - j < len(right)) for k in powers)


def _check_integers(subject: Subject, field: Any, rng: random.Random) -> None:
    def make(_: NumberField, rows: int, columns: int, entries: Sequence[Element]) -> Any:
        return field.gaussian(rows, columns, from_parts(entries))

    _check_matrices(subject, make, GAUSSIAN, rng)
    left = field.gaussian(2, 3, Gaussians([2, 0, 4, 0, 10**30, -6], [0, 0, 2, -8, 0, 0], 6))
    right = field.gaussian(2, 3, Gaussians([1, 0, 2, 3, 4, 5], [0] * 6, 5))
    minus = (Fraction(-1), Fraction(0))
    for rule, found, wanted in (
        ("- must subtract", left - right, left + right.scale(minus)),
        ("times must multiply by a rational", left.times(-9, 4), left.scale((Fraction(-9, 4), Fraction(0)))),
        ("adjoint must transpose and conjugate", left.adjoint(), left.take([0, 3, 1, 4, 2, 5], 3, 2).conjugate()),
    ):
        subject.require(list(found.entries()) == list(wanted.entries()), rule, found.entries())
    real, imag, denominator = (difference := left - right).integers()
    values = [(Fraction(a, denominator), Fraction(b, denominator)) for a, b in zip(real, imag, strict=True)]
    subject.require(denominator > 0 and values == list(difference.entries()), "integers must give the entries", values)
    subject.require(list(left.support()) == [0, 2, 3, 4, 5], "support must list the entries that are not zero")


def _check_matrices(subject: Subject, make: Any, numbers: NumberField, rng: random.Random) -> None:
    n = numbers.degree
    zero, one = (Fraction(0),) * 2 * n, (Fraction(1),) + (Fraction(0),) * (2 * n - 1)

    def element() -> Element:
        return tuple(Fraction(rng.randint(-9, 9) * rng.choice([0, 1, 10**20 + 1]), rng.randint(1, 7)) for _ in zero)

    def times(x: Element, y: Element) -> Element:
        rr, ri, ir, ii = (multiply_mod(a, b, numbers.polynomial) for a in (x[:n], x[n:]) for b in (y[:n], y[n:]))
        return combine((1, -1), (rr, ii)) + combine((1, 1), (ri, ir))

    def product(a: list[Element], b: list[Element]) -> list[Element]:
        return [
            combine((1, 1, 1), [times(a[3 * r + k], b[4 * k + c]) for k in range(3)])
            for r in range(3)
            for c in range(4)
        ]

    def same(store: Any, wanted: Sequence[Element], rule: str) -> None:
        subject.require(
            list(map(tuple, store.entries())) == list(wanted),
            rule,
            numbers,
            f"expected {wanted}",
            f"found {store.entries()}",
        )

    for _ in range(4):
        a, b, c, factor = (
            [element() for _ in range(9)],
            [element() for _ in range(12)],
            [element() for _ in range(12)],
            element(),
        )
        left, right = make(numbers, 3, 3, a), make(numbers, 3, 4, b)
        same(right, b, "entries must give back what matrix was given")
        same(
            right + make(numbers, 3, 4, c),
            [combine((1, 1), pair) for pair in zip(b, c, strict=True)],
            "+ must add",
        )
        same(left @ right, product(a, b), "@ must be the matrix product")
        same(right.scale(factor), [times(x, factor) for x in b], "scale must multiply each entry")
        same(
            right.conjugate(),
            [x[:n] + tuple(-y for y in x[n:]) for x in b],
            "conjugate must negate the imaginary parts",
        )
        same(
            right.take([11, -1, 0, 0], 2, 2), [b[11], zero, b[0], b[0]], "take must pick entries, and give zero for -1"
        )
        same(right, b, "operations must leave their operands unchanged")
        subject.require(
            right.scale(zero).is_zero() and not right.is_zero(), "is_zero must tell whether every entry is zero"
        )
        reduced = [zero, one, c[0], zero, zero, zero, zero, one, zero, zero, zero, zero]
        mixer = [zero, one, a[0], a[1], a[2], a[3], combine((2,), (one,)), a[4], a[5]]
        found, pivots = make(numbers, 3, 4, product(mixer, reduced)).rref()
        same(found, reduced, "rref must give the reduced row echelon form")
        subject.require(list(pivots) == [1, 3], "rref must list the pivot columns", pivots)


def check_finder(backend: str | Backend, config: Config | None = None) -> None:
    """Check that the finder gives just the X_k-unique projectors of hidden bases, and no basis where none is."""
    subject, rng = Subject("finder", backend, config), random.Random(0)
    finder, algebra = subject.create(), Algebra(subject.config)
    for dims in [(2, 2), (2, 2), (2, 3), (3, 2), (2, 2, 2), (4, 2)] * 2:
        bases = [random_unitary(rng, dimension) for dimension in dims]
        merged = [[rng.choice([k, k, k, 0]) for k in range(d)] for d in dims]
        colours = rng.choice([3, 1000])
        palette = {x: rng.randrange(colours) for x in all_labels(dims)}
        colour = {x: palette[tuple(m[k] for m, k in zip(merged, x, strict=True))] for x in all_labels(dims)}
        classes = [[x for x in colour if colour[x] == c] for c in sorted(set(colour.values()))]
        given = [_projector(algebra, bases, members) for members in classes]
        if getattr(finder, "hermitian", False) and rng.random() < 0.5:
            given = [reduce(add, [projector * weight for weight, projector in enumerate(given, 1)])]
        found = finder.find(given, dims, algebra)
        subject.require(found is not None, "it must find a product basis where there is one", dims, classes)
        for qudit, basis in enumerate(bases):
            groups: dict[object, list[tuple[int, ...]]] = {}
            for label in range(len(basis)):
                groups.setdefault(tuple(c for x, c in colour.items() if x[qudit] == label), []).append((label,))
            wanted = [_projector(algebra, [basis], members) for members in groups.values()]
            spaces = found[qudit]
            fits = len(spaces) == len(wanted) and all(any((a - b).is_zero() for b in spaces) for a in wanted)
            subject.require(fits, f"qudit {qudit} must get the projectors common to all its bases", dims, classes)
    half = Fraction(1, 2)
    bell = algebra.matrix([[half, 0, 0, half], [0] * 4, [0] * 4, [half, 0, 0, half]])
    steered = algebra.matrix([[1, 0, 0, 0], [0] * 4, [0, 0, half, half], [0, 0, half, half]])
    for projector, what in ((bell, "a Bell state"), (steered, "|00><00| + |1+><1+|")):
        subject.require(finder.find([projector], (2, 2), algebra) is None, f"it must find no basis for {what}")
    # (1 + (X + Z) ⊗ (X + Y) / 2) / 2 is rational, but both its bases need the square root of 2.
    first, second = [[1, 1], [1, -1]], [[ZERO, 1 - I], [1 + I, ZERO]]
    surd = (
        algebra.matrix([[b * a for a in x for b in y] for x in first for y in second]) * half + algebra.identity(4)
    ) * half
    found = finder.find([surd], (2, 2), algebra)
    for spaces, axis in zip(found or [[], []], (algebra.matrix(first), algebra.matrix(second)), strict=True):
        fits = len(spaces) == 2 and all(p.commutes(axis) and p.trace() == 1 and (p @ p - p).is_zero() for p in spaces)
        subject.require(fits, "it must extend the field where a basis is irrational")


def _projector(algebra: Algebra, bases: Sequence[Basis], members: Sequence[tuple[int, ...]]) -> Matrix:
    size = prod(map(len, bases))
    projector = algebra.identity(size) * 0
    for labels in members:
        vector = dense(product_state(bases, labels), size)
        column = algebra.matrix([[x] for x in vector])
        projector += column @ column.adjoint() * (1 / inner(vector, vector))
    return projector

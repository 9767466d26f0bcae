"""The law of a linear image of independent digits, modulo a prime."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from concordant_core.interfaces.counters import Labels, Real


def linear_law(prime: int, size: int, terms: Iterable[tuple[Labels, Sequence[Real]]]) -> dict[Labels, Real]:
    """The law of `sum(x * column)`, where each term has a column of `size` entries and the law of its x."""
    law: dict[Labels, Real] = {(0,) * size: Fraction(1)}
    # Inputs with the same column are added up first, so the large table is passed over once for each.
    merged: dict[Labels, Sequence[Real]] = {}
    for column, distribution in terms:
        if any(column):
            old = merged.get(column, [Fraction(k == 0) for k in range(prime)])
            merged[column] = [
                sum((p * old[k - j] for j, p in enumerate(distribution) if p), Fraction(0)) for k in range(prime)
            ]
    for column, distribution in merged.items():
        longer: dict[Labels, Real] = {}
        for point, p in law.items():
            for x, q in enumerate(distribution):
                if q:
                    key = tuple([(a + x * b) % prime for a, b in zip(point, column, strict=True)])
                    longer[key] = longer[key] + p * q if key in longer else p * q
        law = longer
    return law
